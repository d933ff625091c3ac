use serde::{Deserialize, Serialize};

use crate::centroid::squared_distance;
use crate::table::Bounds;

/// How well the steps represent one series. All but `nrmse` are in the series' own unit.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// EC: the mean distance from an hour's value to the nearest value of any step. It ignores time.
    pub error_criterion: f64,
    /// The root mean square difference between each hour and its own step.
    pub rmse: f64,
    /// `rmse` over the range of the series; 0 for a constant series.
    pub nrmse: f64,
    /// The root mean square difference between the hours and their steps, each sorted by value.
    pub duration_curve_rmse: f64,
    /// The smallest value of the series.
    pub original_min: f64,
    /// The largest value of the series.
    pub original_max: f64,
    /// The smallest value of any step.
    pub kept_min: f64,
    /// The largest value of any step.
    pub kept_max: f64,
}

impl Accuracy {
    pub(crate) fn measure(original: &[f64], step_values: &[f64], step_of_hour: &[usize]) -> Self {
        let represented: Vec<f64> = step_of_hour.iter().map(|&step| step_values[step]).collect();
        let (bounds, kept) = (Bounds::of(original), Bounds::of(step_values));
        let rmse = root_mean_square_difference(original, &represented);
        let original_curve = sorted(original.to_vec());
        Self {
            error_criterion: mean_distance_to_nearest(&original_curve, &sorted(step_values.to_vec())),
            rmse,
            nrmse: bounds.share(rmse),
            duration_curve_rmse: root_mean_square_difference(
                &original_curve,
                &duration_curve(step_values, step_of_hour),
            ),
            original_min: bounds.min,
            original_max: bounds.max,
            kept_min: kept.min,
            kept_max: kept.max,
        }
    }
}

fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Each step's value once for every hour it has, ascending. Sorting steps is cheaper than sorting hours.
fn duration_curve(step_values: &[f64], step_of_hour: &[usize]) -> Vec<f64> {
    let mut levels: Vec<(f64, usize)> = step_values.iter().map(|&value| (value, 0)).collect();
    step_of_hour.iter().for_each(|&step| levels[step].1 += 1);
    levels.sort_unstable_by(|first, second| first.0.total_cmp(&second.0));
    levels.into_iter().flat_map(|(value, hours)| std::iter::repeat_n(value, hours)).collect()
}

fn root_mean_square_difference(first: &[f64], second: &[f64]) -> f64 {
    (squared_distance(first, second) / first.len() as f64).sqrt()
}

/// Walks both lists once, which needs them sorted.
fn mean_distance_to_nearest(values: &[f64], levels: &[f64]) -> f64 {
    let mut nearest = 0;
    let distance = |value: &f64| {
        while levels.get(nearest + 1).is_some_and(|next| next - value <= value - levels[nearest]) {
            nearest += 1;
        }
        (value - levels[nearest]).abs()
    };
    values.iter().map(distance).sum::<f64>() / values.len() as f64
}
