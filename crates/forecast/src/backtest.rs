use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::error::{ForecastError, check_range};
use crate::forecaster::{check_horizon, checked_predict};
use crate::{Accuracy, Forecaster, History};

/// The shortest history that a backtest hands to a model.
pub(crate) const MIN_TRAINING_YEARS: usize = 8;

/// A rolling-origin test: each of a history's last years is forecast from one, two and more years
/// before it, by a model fitted afresh to what was known then.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Backtest {
    /// The model's name.
    pub model: String,
    /// The first target year; the last is the history's last.
    pub first_target_year: i32,
    /// The target years' actual values.
    pub actual: Vec<f64>,
    /// Results for each lead, starting with one year ahead.
    pub leads: Vec<BacktestLead>,
}

/// The forecasts of every target year that were made a fixed number of years ahead.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BacktestLead {
    /// Years from the last observation used to the target year.
    pub years_ahead: usize,
    /// One forecast for each target year.
    pub predicted: Vec<f64>,
    /// Their errors.
    pub accuracy: Accuracy,
}

impl Backtest {
    /// Tests `model` on the last `target_years` of `history`, from 1 to `max_years_ahead` ahead.
    ///
    /// # Errors
    /// A count of zero, a history that leaves under eight years before the earliest origin, or a
    /// model that fails.
    pub fn new(
        model: &dyn Forecaster,
        history: &History,
        target_years: usize,
        max_years_ahead: usize,
    ) -> Result<Self, ForecastError> {
        let years = history.values().len();
        let most_targets = History::MAX_YEARS - MIN_TRAINING_YEARS;
        check_range("the number of target years", target_years, 1..=most_targets)?;
        check_horizon(max_years_ahead)?;
        let origins = target_years + max_years_ahead - 1;
        let needed = MIN_TRAINING_YEARS + origins;
        if years < needed {
            return Err(ForecastError::TooShort { years, needed });
        }

        let paths = predict_from_last_origins(model, history, origins, max_years_ahead)?;
        let actual = history.values()[years - target_years..].to_vec();
        let lead = |years_ahead: usize| {
            let reaching_targets = &paths[max_years_ahead - years_ahead..][..target_years];
            let predicted: Vec<_> = reaching_targets.iter().map(|path| path[years_ahead - 1]).collect();
            Accuracy::new(&actual, &predicted).map(|accuracy| BacktestLead {
                years_ahead,
                predicted,
                accuracy,
            })
        };
        Ok(Self {
            model: model.name().to_owned(),
            first_target_year: history.last_year() + 1 - target_years as i32,
            leads: (1..=max_years_ahead).map(lead).collect::<Result<_, _>>()?,
            actual,
        })
    }

    /// The errors of the forecasts made `years_ahead` ahead, if that lead was tested.
    pub fn accuracy(&self, years_ahead: usize) -> Option<Accuracy> {
        let lead = self.leads.get(years_ahead.checked_sub(1)?)?;
        Some(lead.accuracy)
    }

    /// The MAPE averaged over all leads, in percent.
    pub fn mean_mape_percent(&self) -> f64 {
        let each = self.leads.iter().map(|lead| lead.accuracy.mape_percent);
        each.sum::<f64>() / self.leads.len().max(1) as f64
    }
}

fn predict_from_last_origins(
    model: &dyn Forecaster,
    history: &History,
    origins: usize,
    years_ahead: usize,
) -> Result<Vec<Vec<f64>>, ForecastError> {
    let years = history.values().len();
    let paths: Vec<_> = (years - origins..years)
        .into_par_iter()
        .map(|known| checked_predict(model, &history.prefix(known), years_ahead))
        .collect();
    // Collected in two steps, so that the error reported does not depend on thread timing.
    paths.into_iter().collect()
}
