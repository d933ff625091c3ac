use stormgrid_forecast::{Backtest, Drift, ForecastError, Forecaster, History, Network};

use crate::{Custom, NO_CHANGE, compound, line, message, series};

#[test]
fn no_change_on_a_line_misses_by_the_slope_times_the_lead() {
    let backtest = Backtest::new(&NO_CHANGE, &series(30, line), 9, 8).unwrap();
    assert_eq!(backtest.first_target_year, 2011);
    for years_ahead in 1..=8 {
        let accuracy = backtest.accuracy(years_ahead).unwrap();
        let miss = 10.0 * years_ahead as f64;
        assert_eq!((accuracy.mae, accuracy.rmse), (miss, miss));
    }
    assert_eq!((backtest.accuracy(0), backtest.accuracy(9)), (None, None));
}

#[test]
fn every_forecast_equals_a_separate_fit_to_the_years_before_its_origin() {
    let (history, model) = (series(20, compound), Network::default().members(1));
    for lead in Backtest::new(&model, &history, 3, 2).unwrap().leads {
        assert_eq!(lead.predicted.len(), 3);
        for (target, &predicted) in (18..).zip(&lead.predicted) {
            let past = History::new(history.points().take(target - lead.years_ahead)).unwrap();
            let path = model.predict(&past, lead.years_ahead).unwrap();
            assert_eq!(path.last(), Some(&predicted));
        }
    }
}

#[test]
fn a_backtest_that_does_not_fit_is_refused() {
    let history = series(23, line);
    let too_short = ForecastError::TooShort { years: 23, needed: 24 };
    assert_eq!(Backtest::new(&Drift, &history, 9, 8), Err(too_short));
    for (targets, leads) in [(0, 1), (1, 0), (usize::MAX, 1), (1, usize::MAX)] {
        assert!(Backtest::new(&Drift, &history, targets, leads).is_err());
    }
}

#[test]
fn a_model_that_breaks_the_contract_is_named() {
    for model in [
        Custom(|_, _| Vec::new()),
        Custom(|_, years| vec![f64::NAN; years]),
        Custom(|_, years| vec![-1.0; years]),
    ] {
        let error = message(Backtest::new(&model, &series(20, line), 3, 2));
        assert!(error.starts_with("the model custom failed: it gave"));
    }
}
