use approx::assert_abs_diff_eq;
use proptest::{collection::vec, prelude::*};
use stormgrid_fragility::{Hazard, Reduction, Speeds};

use crate::support::{WEIBULL, seeded};

/// The Kantorovich distance when every speed moves to the nearest kept one.
fn distance_mps(points: &[(f64, f64)], kept_mps: &[f64]) -> f64 {
    let gap = |speed: f64| kept_mps.iter().map(|kept| (kept - speed).abs()).fold(f64::INFINITY, f64::min);
    let total: f64 = points.iter().map(|point| point.1).sum();
    points.iter().map(|&(speed, weight)| weight * gap(speed) / total).sum()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn reduction_equals_the_best_of_all_subsets(
        points in vec((prop_oneof![0.0..80.0, Just(30.0)], prop_oneof![0.01..5.0, Just(1.0)]), 1..12),
        scenarios in 1..7_u32,
    ) {
        let subset = |mask: u32| -> Vec<f64> {
            (0..points.len()).filter(|index| mask >> index & 1 == 1).map(|index| points[index].0).collect()
        };
        let best = (1..1_u32 << points.len())
            .filter(|mask| mask.count_ones() <= scenarios)
            .map(|mask| distance_mps(&points, &subset(mask)))
            .fold(f64::INFINITY, f64::min);
        let reduction = Reduction::new(&points, scenarios as usize)?;
        prop_assert!(reduction.speeds_mps.len() <= scenarios as usize);
        assert_abs_diff_eq!(reduction.distance_mps, best, epsilon = 1e-9);
        assert_abs_diff_eq!(distance_mps(&points, &reduction.speeds_mps), best, epsilon = 1e-9);
        assert_abs_diff_eq!(reduction.probabilities.iter().sum::<f64>(), 1.0, epsilon = 1e-12);
    }
}

#[test]
fn a_uniform_distribution_reduces_to_the_closed_form() {
    let hazard = Hazard::builder(Speeds::custom(|share| 100.0 * share)).samples(100_000).build().unwrap();
    let reduction = hazard.reduction().unwrap();
    assert_abs_diff_eq!(reduction.speeds_mps[..], [10.0, 30.0, 50.0, 70.0, 90.0], epsilon = 2.0);
    assert_abs_diff_eq!(reduction.probabilities[..], [0.2; 5], epsilon = 0.02);
    assert_abs_diff_eq!(reduction.distance_mps, 5.0, epsilon = 0.05);
}

#[test]
fn a_short_table_is_used_exactly() {
    let speeds = Speeds::Table { mps: vec![36.0, 50.0, 30.5], probability: vec![0.3, 0.0, 0.7] };
    let hazard = Hazard::builder(speeds).samples(1).build().unwrap();
    let Reduction { speeds_mps, probabilities, distance_mps, .. } = hazard.reduction().unwrap().clone();
    assert_eq!((speeds_mps, probabilities, distance_mps), (vec![30.5, 36.0], vec![0.7, 0.3], 0.0));
}

#[test]
fn the_seed_fixes_the_scenarios() {
    let reduce = |seed| Hazard::builder(WEIBULL).seed(seed).build().unwrap().reduction().cloned();
    assert_eq!(reduce(1), reduce(1));
    assert_ne!(reduce(1), reduce(2));
}
