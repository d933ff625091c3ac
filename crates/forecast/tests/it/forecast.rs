use approx::{assert_abs_diff_eq, assert_relative_eq};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stormgrid_forecast::{Drift, Forecast, History, Model, Network};

use crate::{Custom, NO_CHANGE, compound, line, message, series};

#[test]
fn stages_use_the_even_years_of_the_papers_table_iii() {
    let table_iii = Custom(|_, _| {
        let peaks = [58254, 60259, 62030, 63555, 64841, 65906, 66773, 67470];
        peaks.map(f64::from).to_vec()
    });
    let forecast = Forecast::new(&table_iii, &series(31, |_| 57635.0), 8).unwrap();
    let growth = forecast.stage_growth(4, 2).unwrap();
    let expected = [0.04553, 0.10272, 0.14351, 0.17064];
    assert_abs_diff_eq!(growth[..], expected[..], epsilon = 1e-5);
    for (stages, years) in [(0, 2), (4, 0), (3, 3), (usize::MAX, usize::MAX)] {
        assert!(forecast.stage_growth(stages, years).is_err());
    }
}

#[test]
fn the_report_says_when_the_baseline_wins() {
    let history = series(30, line);
    let beaten = Forecast::new(&NO_CHANGE, &history, 3).unwrap();
    assert!(beaten.baseline_wins);
    assert!((beaten.verdict()).ends_with("0.00% for the drift baseline; the baseline wins."));
    let last = beaten.years[2];
    assert_eq!((last.year, last.value, last.baseline), (2022, 390.0, 420.0));

    let tied = Forecast::new(&Network::default(), &history, 3).unwrap();
    assert!(!tied.baseline_wins && !tied.verdict().contains("wins"));
}

#[test]
fn the_interval_matches_the_tabulated_t_quantile() {
    // Every log error is ln 1.05, and the 95% point of t with nine degrees of freedom is 1.8331.
    let year = Forecast::new(&NO_CHANGE, &series(30, compound), 1).unwrap().years[0];
    let factor = 1.05_f64.powf(1.8331);
    assert_relative_eq!(year.upper, year.value * factor, max_relative = 1e-5);
    assert_relative_eq!(year.lower, year.value / factor, max_relative = 1e-5);
}

#[test]
fn intervals_cover_nine_in_ten_simulated_random_walks() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut covered = [0; 8];
    for _ in 0..1000 {
        let mut level = 1000.0;
        let mut next = || {
            level *= 1.0 + (0..4).map(|_| rng.random_range(-0.01..0.01)).sum::<f64>();
            level
        };
        let history = History::new((1990..2030).map(|year| (year, next()))).unwrap();
        let forecast = Forecast::new(&Drift, &history, 8).unwrap();
        for (count, year) in covered.iter_mut().zip(forecast.years) {
            *count += usize::from((year.lower..year.upper).contains(&next()));
        }
    }
    let near_nominal = |count| (870..=950).contains(count);
    assert!(covered.iter().all(near_nominal), "{covered:?}");
}

#[test]
fn the_thread_count_changes_nothing() {
    let [single, several] = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let forecast = || Forecast::new(&Network::default(), &series(16, compound), 3).unwrap();
        pool.build().unwrap().install(forecast)
    });
    assert_eq!(single, several);
}

#[test]
fn horizon_and_coverage_are_bounded() {
    let history = series(12, line);
    for model in Model::ALL.iter().map(|model| model.forecaster(1)) {
        for years in [0, 101, usize::MAX] {
            assert!(message(Forecast::new(&*model, &history, years)).ends_with("from 1 to 100"));
            assert!(model.predict(&history, years).is_err());
        }
    }
    for coverage in [0.0, 1.0, 90.0, f64::NAN] {
        assert!(Forecast::with_coverage(&Drift, &history, 1, coverage).is_err());
    }
}

#[test]
fn models_are_chosen_by_the_names_that_they_print_and_serialise() {
    for &model in Model::ALL {
        assert_eq!(model.to_string().to_uppercase().parse(), Ok(model));
        assert_eq!(serde_json::to_value(model).unwrap(), model.to_string());
    }
    assert!(message("arima".parse::<Model>()).ends_with("one of b-lstm, lstm, mlp, drift"));
}
