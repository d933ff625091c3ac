use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use stormgrid_forecast::{Accuracy, Forecast, History, Model};

/// Flat, calm and wildly erratic histories.
fn histories() -> impl Strategy<Value = History> {
    let decades = select(&[0.0, 0.05, 1.0, 29.9]);
    (decades, vec(-1.0..1.0, 12..20)).prop_map(|(decades, positions)| {
        let values = positions.iter().map(|at| 10_f64.powf(decades * at));
        History::new((2000..).zip(values)).unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_history_gives_positive_finite_forecasts_in_widening_intervals(
        history in histories(),
        model in select(Model::ALL),
        years in 1..=100_usize,
        seed: u64,
    ) {
        let forecast = Forecast::new(&*model.forecaster(seed), &history, years)?;
        prop_assert_eq!(forecast.years.len(), years);
        let mut width = 1.0;
        for year in forecast.years {
            prop_assert!(0.0 < year.lower && year.lower <= year.value && year.value <= year.upper);
            prop_assert!(year.upper.is_finite() && year.baseline > 0.0);
            prop_assert!(year.upper / year.lower >= width * (1.0 - 1e-12));
            width = year.upper / year.lower;
        }
    }

    #[test]
    fn rmse_lies_between_mae_and_mae_times_root_count(
        pairs in vec((1.0..1e6, 1.0..1e6), 2..30),
    ) {
        let (actual, predicted): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
        let Accuracy { mae, rmse, .. } = Accuracy::new(&actual, &predicted)?;
        prop_assert!(mae <= rmse && rmse <= mae * (actual.len() as f64).sqrt());
    }
}
