//! Figures from separate implementations, on the reference year.

use approx::assert_abs_diff_eq;
use stormgrid_ctpc::{ClusterError, Clustering, Method};

use crate::year::{column, load_and_wind, with_both_peaks};

#[test]
fn chronological_methods_match_the_reference_error_criteria_and_peaks() -> Result<(), ClusterError> {
    let references = [
        (Method::TwoLevel, [0.006857, 0.009837, 0.778303]),
        (Method::Chronological, [0.011179, 0.008439, 0.725712]),
    ];
    for (method, expected) in references {
        let accuracy = Clustering::new(method).days(120).steps(96).run(&load_and_wind())?.accuracy;
        let found = [accuracy[0].error_criterion, accuracy[1].error_criterion, accuracy[0].kept_max];
        assert_abs_diff_eq!(found[..], expected[..], epsilon = 5e-7);
    }
    Ok(())
}

#[test]
fn two_level_matches_the_hours_of_the_published_study() -> Result<(), ClusterError> {
    let steps = Clustering::new(Method::TwoLevel).run(&load_and_wind())?.steps;
    assert_eq!(steps.len(), 96);
    // The year is stored to four decimals, so its means can be half of the last one off.
    let columns = [0, 1, 2, 3, 4].map(|index| column("rts24-published/hours.csv", index));
    for (row, step) in steps.iter().enumerate() {
        let found =
            [step.period as f64 + 1.0, step.duration_h, step.weight_h, step.values[0], step.values[1]];
        assert_abs_diff_eq!(found[..], columns.each_ref().map(|column| column[row])[..], epsilon = 5e-5);
    }
    Ok(())
}

#[test]
fn typical_days_keep_the_peak_and_beat_tsams_default_and_mean_based_errors() -> Result<(), ClusterError> {
    let accuracy = with_both_peaks().days(12).steps(96).run(&load_and_wind())?.accuracy;
    assert_eq!(accuracy[0].kept_max, 1.0);
    for (load_rmse, wind_rmse) in [(0.0584, 0.1993), (0.0514, 0.1758)] {
        assert!(accuracy[0].rmse < load_rmse && accuracy[1].rmse < wind_rmse, "{accuracy:?}");
    }
    Ok(())
}
