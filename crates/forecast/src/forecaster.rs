use crate::History;
use crate::error::{ForecastError, check_range};

/// The furthest that a forecast may reach, in years.
pub const MAX_HORIZON_YEARS: usize = 100;

/// A falling line would cross zero, so the built-in models stop at this share of the last value.
pub(crate) const FLOOR_SHARE: f64 = 0.01;

/// A forecasting method. Backtests call it once for each origin, from several threads.
pub trait Forecaster: Send + Sync {
    /// A short name for reports.
    fn name(&self) -> &str;

    /// Fits to `history` alone and gives one positive, finite value for each of the next `years`.
    /// In a backtest, `history` can be as short as eight years.
    ///
    /// # Errors
    /// The built-in models refuse `years` outside 1 to [`MAX_HORIZON_YEARS`], and bad settings.
    fn predict(&self, history: &History, years: usize) -> Result<Vec<f64>, ForecastError>;
}

pub(crate) fn check_horizon(years: usize) -> Result<(), ForecastError> {
    check_range("the number of years to forecast", years, 1..=MAX_HORIZON_YEARS)
}

/// Predicts, and holds the model to the contract of [`Forecaster::predict`].
pub(crate) fn checked_predict(
    model: &dyn Forecaster,
    history: &History,
    years: usize,
) -> Result<Vec<f64>, ForecastError> {
    let values = model.predict(history, years)?;
    let unusable = |value: &&f64| !(value.is_finite() && **value > 0.0);
    let cause = if values.len() != years {
        format!("it gave {} values for {years} years", values.len())
    } else if let Some(value) = values.iter().find(unusable) {
        format!("it gave {value:?}, and a forecast must be positive and finite")
    } else {
        return Ok(values);
    };
    Err(ForecastError::ModelFailed { model: model.name().to_owned(), cause })
}
