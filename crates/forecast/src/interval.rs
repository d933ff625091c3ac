use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::{Backtest, ForecastError};

/// Keeps the bounds finite and positive, however erratic the history.
const MAX_LOG_WIDTH: f64 = 100.0;

/// For each of the next `years`, the factor by which a forecast is divided and multiplied to give
/// its prediction interval.
pub(crate) fn interval_factors(
    backtest: &Backtest,
    years: usize,
    coverage: f64,
) -> Result<Vec<f64>, ForecastError> {
    let targets = backtest.actual.len();
    let quantile = StudentsT::new(0.0, 1.0, targets as f64)
        .map_err(|_| ForecastError::out_of_range("the number of target years", 0, "at least 1"))?
        .inverse_cdf(0.5 + coverage / 2.0);
    let measured: Vec<_> =
        (backtest.leads.iter()).map(|lead| rms_log_error(&backtest.actual, &lead.predicted)).collect();
    Ok(spreads(&measured, years).map(|spread| (quantile * spread).min(MAX_LOG_WIDTH).exp()).collect())
}

fn rms_log_error(actual: &[f64], predicted: &[f64]) -> f64 {
    let squares =
        (actual.iter().zip(predicted)).map(|(actual, predicted)| (predicted.ln() - actual.ln()).powi(2));
    (squares.sum::<f64>() / actual.len() as f64).sqrt()
}

/// Errors at long leads overlap, so a few of them can be small by luck. A spread therefore grows at
/// least as a random walk's does; past the measured leads it grows as a wrong slope's error does.
fn spreads(measured: &[f64], years: usize) -> impl Iterator<Item = f64> + '_ {
    (0..years).scan(0.0, |spread: &mut f64, index| {
        let lead_ratio = (index + 1) as f64 / index.max(1) as f64;
        *spread = match measured.get(index) {
            Some(&measured) => measured.max(*spread * lead_ratio.sqrt()),
            None => *spread * lead_ratio,
        };
        Some(*spread)
    })
}
