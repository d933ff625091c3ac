use approx::assert_relative_eq;
use stormgrid_ctpc::{ClusterError, Clustering, Method, RepresentativeHours};

use crate::invariants::*;
use crate::year::{load_and_wind, with_both_peaks};

const METHODS: [Method; 3] = [Method::TypicalDays, Method::TwoLevel, Method::Chronological];

fn first_hours(hours: usize) -> [Vec<f64>; 2] {
    load_and_wind().map(|series| series[..hours].to_vec())
}

#[test]
fn every_sensible_size_keeps_peaks_energy_and_range() -> Result<(), ClusterError> {
    let year = [(12, 96), (12, 101), (1, 8), (1, 24), (2, 4), (12, 12), (12, 288), (366, 366), (366, 8784)];
    let short =
        [(8761, 12, 96), (1000, 42, 1000), (1000, 41, 984), (1000, 1, 6), (30, 1, 8), (17, 1, 5), (1, 1, 1)];
    let full_year = load_and_wind();
    for (hours, days, steps) in year.map(|(days, steps)| (8784, days, steps)).into_iter().chain(short) {
        let series = full_year.each_ref().map(|series| series[..hours].to_vec());
        let result = with_both_peaks().keep_peak([1.0, 0.3]).days(days).steps(steps).run(&series)?;
        assert_eq!((result.periods().count(), result.steps.len()), (days, steps));
        assert_energy_and_range_kept(&result, &series);
        assert_periods_are_days(&result);
        for wind_factor in [0.0, -0.2, 0.3] {
            assert_peak_kept(&result, &series, &[1.0, wind_factor]);
        }
    }
    Ok(())
}

#[test]
fn a_peak_is_one_hour_of_the_year_in_a_day_of_its_own() -> Result<(), ClusterError> {
    let result = with_both_peaks().run(&load_and_wind())?;
    let peak = result.steps.iter().find(|step| step.values[0] == 1.0).expect("the peak is kept");
    assert_eq!((peak.duration_h, peak.weight_h), (1.0, 1.0));
    assert!(result.steps.iter().filter(|step| step.period == peak.period).count() >= 8);
    Ok(())
}

#[test]
fn colliding_peaks_get_a_step_each() -> Result<(), ClusterError> {
    // Hours 36 and 60 share an hour of the day; 36 and 40 share a day.
    for (second_peak, days, steps) in [(60, 1, 6), (40, 4, 4)] {
        let series = [36, second_peak].map(|peak| {
            (0..240)
                .map(|hour| if hour == peak { 1.0 } else { f64::from(hour % 7) / 10.0 })
                .collect::<Vec<_>>()
        });
        let peaks = Clustering::default().keep_peak([1.0, 0.0]).keep_peak([0.0, 1.0]);
        let result = peaks.days(days).steps(steps).run(&series)?;
        assert_peak_kept(&result, &series, &[1.0, 0.0]);
        assert_peak_kept(&result, &series, &[0.0, 1.0]);
        assert_energy_and_range_kept(&result, &series);
        assert_weights_count_hours(&result);
    }
    Ok(())
}

#[test]
fn constant_and_zero_series_are_exact() -> Result<(), ClusterError> {
    for (days, steps) in [(1, 1), (3, 10), (11, 250)] {
        let result = with_both_peaks().days(days).steps(steps).run(&[[0.1; 250], [0.0; 250]])?;
        assert_eq!((result.periods().count(), result.steps.len()), (days, steps));
        assert!(result.steps.iter().all(|step| step.values == [0.1, 0.0]));
        assert_eq!(result.worst_nrmse(), 0.0);
    }
    Ok(())
}

#[test]
fn units_do_not_change_the_steps() -> Result<(), ClusterError> {
    let [load, wind] = first_hours(2400);
    let load_mw = load.iter().map(|load| load * 2850.0).collect();
    let per_unit = Clustering::default().run(&[&load, &wind])?;
    let in_mw = Clustering::default().run(&[load_mw, wind])?;
    assert_eq!(per_unit.step_of_hour, in_mw.step_of_hour);
    assert_relative_eq!(per_unit.accuracy[0].nrmse, in_mw.accuracy[0].nrmse, max_relative = 1e-9);
    Ok(())
}

#[test]
fn whole_days_come_on_top_with_their_true_hours() -> Result<(), ClusterError> {
    let series = first_hours(2400);
    for method in METHODS {
        let result = Clustering::new(method).days(5).steps(40).whole_days([70, 3, 70]).run(&series)?;
        assert_eq!(result.steps.len(), 40 + 48);
        assert_eq!(result.periods().count(), if method == Method::TypicalDays { 7 } else { 3 });
        for (step, hour) in result.steps[40..].iter().zip((72..96).chain(1680..1704)) {
            assert_eq!((step.duration_h, step.weight_h), (1.0, 1.0));
            assert_eq!(step.values, [series[0][hour], series[1][hour]]);
        }
        assert_energy_and_range_kept(&result, &series);
    }
    Ok(())
}

#[test]
fn an_nrmse_target_is_met_and_one_step_fewer_misses_it() -> Result<(), ClusterError> {
    let series = first_hours(1200);
    let fixed_days = with_both_peaks().days(20);
    for settings in METHODS.map(Clustering::new).into_iter().chain([fixed_days]) {
        let result = settings.clone().nrmse_target(0.15).run(&series)?;
        assert!(result.worst_nrmse() <= 0.15);
        assert!(settings.steps(result.steps.len() - 1).run(&series)?.worst_nrmse() > 0.15);
    }
    assert_eq!(with_both_peaks().nrmse_target(0.0).run(&first_hours(100))?.worst_nrmse(), 0.0);
    Ok(())
}

#[test]
fn settings_and_results_survive_json() -> Result<(), Box<dyn std::error::Error>> {
    let settings = with_both_peaks().steps(30).whole_days([2]);
    assert_eq!(serde_json::from_str::<Clustering>(&serde_json::to_string(&settings)?)?, settings);
    assert_eq!(serde_json::to_string(&METHODS)?, r#"["typical-days","two-level","chronological"]"#);
    let result = settings.run(&first_hours(240))?;
    assert_eq!(serde_json::from_str::<RepresentativeHours>(&serde_json::to_string(&result)?)?, result);
    Ok(())
}
