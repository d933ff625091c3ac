//! Slow and plain second implementations.

use approx::assert_abs_diff_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use stormgrid_ctpc::{Clustering, Method};

use crate::properties::seeded;

fn squared_error(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean).powi(2)).sum()
}

fn least_error_of_all_cuts(values: &[f64], segments: usize) -> f64 {
    if segments == 1 {
        return squared_error(values);
    }
    let cut_at = |cut| squared_error(&values[..cut]) + least_error_of_all_cuts(&values[cut..], segments - 1);
    (1..values.len()).map(cut_at).fold(f64::INFINITY, f64::min)
}

/// The group sizes from trying every pair of neighbours before every merge.
fn ward_by_rescanning(values: &[f64], groups: usize) -> Vec<f64> {
    let mut edges: Vec<usize> = (0..=values.len()).collect();
    while edges.len() > groups + 1 {
        let error = |from: usize, to: usize| squared_error(&values[edges[from]..edges[to]]);
        let growth = |edge: usize| error(edge - 1, edge + 1) - error(edge - 1, edge) - error(edge, edge + 1);
        let closest = (1..edges.len() - 1).min_by(|&first, &second| growth(first).total_cmp(&growth(second)));
        edges.remove(closest.expect("two groups are left"));
    }
    edges.windows(2).map(|pair| (pair[1] - pair[0]) as f64).collect()
}

fn rmse(first: &[f64], second: &[f64]) -> f64 {
    (first.iter().zip(second).map(|(left, right)| (left - right).powi(2)).sum::<f64>() / first.len() as f64)
        .sqrt()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_days_cuts_match_exhaustive_search(day in vec(0.0..1.0, 24), steps in 1..5usize) {
        let result = Clustering::default().steps(steps).run(&[&day])?;
        let error = 24.0 * result.accuracy[0].rmse.powi(2);
        assert_abs_diff_eq!(error, least_error_of_all_cuts(&day, steps), epsilon = 1e-10);
    }

    #[test]
    fn the_heap_matches_rescanning(values in vec(0.0..1.0, 20..80), steps in 1..20usize) {
        let result = Clustering::new(Method::Chronological).steps(steps).run(&[&values])?;
        let weights: Vec<f64> = result.steps.iter().map(|step| step.weight_h).collect();
        assert_eq!(weights, ward_by_rescanning(&values, steps));
    }

    #[test]
    fn accuracy_matches_its_definitions(mut values in vec(-3.0..5.0f64, 60..200), steps in 4..30usize) {
        let result = Clustering::default().steps(steps).run(&[&values])?;
        let accuracy = result.accuracy[0];
        let nearest = |value: &f64| result.steps.iter().map(|step| (step.values[0] - value).abs()).fold(f64::MAX, f64::min);
        let error_criterion = values.iter().map(nearest).sum::<f64>() / values.len() as f64;
        assert_abs_diff_eq!(accuracy.error_criterion, error_criterion, epsilon = 1e-12);

        let mut kept: Vec<f64> = result.step_of_hour.iter().map(|&step| result.steps[step].values[0]).collect();
        assert_abs_diff_eq!(accuracy.rmse, rmse(&values, &kept), epsilon = 1e-12);

        values.sort_by(f64::total_cmp);
        kept.sort_by(f64::total_cmp);
        let last = values.len() - 1;
        assert_abs_diff_eq!(accuracy.duration_curve_rmse, rmse(&values, &kept), epsilon = 1e-12);
        assert_eq!(accuracy.nrmse, accuracy.rmse / (values[last] - values[0]));
        assert_eq!((accuracy.original_min, accuracy.original_max), (values[0], values[last]));
        assert_eq!((accuracy.kept_min, accuracy.kept_max), (kept[0], kept[last]));
    }
}
