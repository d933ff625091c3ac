//! What every result must satisfy.

use approx::assert_relative_eq;
use stormgrid_ctpc::{RepresentativeHours, Step};

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

pub fn assert_energy_and_range_kept(result: &RepresentativeHours, series: &[Vec<f64>]) {
    let hours = series[0].len();
    assert_eq!(result.step_of_hour.len(), hours);
    assert_relative_eq!(
        result.steps.iter().map(|step| step.weight_h).sum::<f64>(),
        hours as f64,
        epsilon = 1e-8
    );
    for (index, values) in series.iter().enumerate() {
        let range = -largest(values.iter().map(|value| -value))..=largest(values.iter().copied());
        assert!(result.steps.iter().all(|step| range.contains(&step.values[index])));
        let energy: f64 = result.steps.iter().map(|step| step.weight_h * step.values[index]).sum();
        let epsilon = 1e-11 * values.iter().map(|value| value.abs()).sum::<f64>();
        assert_relative_eq!(energy, values.iter().sum(), epsilon = epsilon);
        assert!(result.accuracy[index].nrmse <= 1.0);
    }
}

pub fn assert_weights_count_hours(result: &RepresentativeHours) {
    let mut hours = vec![0.0; result.steps.len()];
    result.step_of_hour.iter().for_each(|&step| hours[step] += 1.0);
    assert_eq!(hours, result.steps.iter().map(|step| step.weight_h).collect::<Vec<_>>());
}

/// Each period is a day, or the unfinished last day, repeated a number of times.
pub fn assert_periods_are_days(result: &RepresentativeHours) {
    let repeats = |step: &Step| step.weight_h / step.duration_h;
    for (index, period) in result.periods().enumerate() {
        assert_eq!(period[0].period, index);
        let duration_h: f64 = period.iter().map(|step| step.duration_h).sum();
        assert!(duration_h == 24.0 || duration_h == (result.step_of_hour.len() % 24) as f64);
        for step in period {
            assert_relative_eq!(repeats(step), repeats(&period[0]), max_relative = 1e-14);
        }
    }
}

/// Some hour at which the combination peaks has its true values in its step.
pub fn assert_peak_kept(result: &RepresentativeHours, series: &[Vec<f64>], coefficients: &[f64]) {
    let row = |hour: usize| series.iter().map(|values| values[hour]).collect::<Vec<_>>();
    let combine =
        |row: &[f64]| row.iter().zip(coefficients).map(|(value, factor)| value * factor).sum::<f64>();
    let combined: Vec<f64> = (0..series[0].len()).map(|hour| combine(&row(hour))).collect();
    let peak = largest(combined.iter().copied());
    let is_kept =
        |hour: usize| combined[hour] == peak && result.steps[result.step_of_hour[hour]].values == row(hour);
    assert!(combined.iter().all(|&value| value == peak) || (0..combined.len()).any(is_kept));
}
