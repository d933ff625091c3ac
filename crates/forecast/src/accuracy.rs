use serde::{Deserialize, Serialize};

use crate::History;
use crate::error::{ForecastError, check_range};

/// How far forecasts fell from what happened.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// Mean absolute error, in the series' unit.
    pub mae: f64,
    /// Mean absolute error relative to the actual value, in percent.
    pub mape_percent: f64,
    /// Root mean square error, in the series' unit.
    pub rmse: f64,
}

impl Accuracy {
    /// Compares forecasts with the actual values of the same years.
    ///
    /// # Errors
    /// Slices that are empty or differ in length, an actual value that is not positive, or a number
    /// that is not finite or beyond 1e100.
    pub fn new(actual: &[f64], predicted: &[f64]) -> Result<Self, ForecastError> {
        let count = actual.len();
        if count == 0 {
            let name = "the number of actual values";
            return Err(ForecastError::out_of_range(name, count, "at least 1"));
        }
        check_range("the number of forecasts", predicted.len(), count..=count)?;
        let (mut absolute, mut relative, mut squared) = (0.0, 0.0, 0.0);
        for (&actual, &predicted) in actual.iter().zip(predicted) {
            check_range("an actual value", actual, History::VALUES)?;
            check_range("a forecast", predicted, -1e100..=1e100)?;
            let error = (predicted - actual).abs();
            absolute += error;
            relative += error / actual;
            squared += error * error;
        }
        Ok(Self {
            mae: absolute / count as f64,
            mape_percent: 100.0 * relative / count as f64,
            rmse: (squared / count as f64).sqrt(),
        })
    }
}
