use serde::{Deserialize, Serialize};

use crate::backtest::MIN_TRAINING_YEARS;
use crate::error::{ForecastError, check_range};
use crate::forecaster::{check_horizon, checked_predict};
use crate::interval::interval_factors;
use crate::{Backtest, Drift, Forecaster, History, MAX_HORIZON_YEARS};

const DEFAULT_COVERAGE: f64 = 0.9;
const MIN_TARGET_YEARS: usize = History::MIN_YEARS - MIN_TRAINING_YEARS;
const MAX_TARGET_YEARS: usize = 9;
/// Each further lead costs one more fit.
const MAX_TESTED_LEAD: usize = 10;
/// A smaller difference in MAPE is rounding, and counts as a tie.
const TIE_PERCENT: f64 = 1e-9;

/// A forecast, with the evidence for how far to trust it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Forecast {
    /// The model's name.
    pub model: String,
    /// The observations.
    pub history: History,
    /// The years that follow them, in order.
    pub years: Vec<ForecastYear>,
    /// The probability that each interval is meant to cover.
    pub coverage: f64,
    /// The model's errors on the history's last years (at most nine).
    pub backtest: Backtest,
    /// Linear drift's errors on the same years.
    pub baseline_backtest: Backtest,
    /// Whether drift's MAPE, averaged over the leads, is below the model's.
    pub baseline_wins: bool,
}

/// One future year, in the history's unit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ForecastYear {
    /// The calendar year.
    pub year: i32,
    /// The model's forecast.
    pub value: f64,
    /// The prediction interval's lower end.
    pub lower: f64,
    /// The prediction interval's upper end.
    pub upper: f64,
    /// Linear drift's forecast.
    pub baseline: f64,
}

impl Forecast {
    /// Forecasts the next `years` with 90% intervals, and backtests the model against drift.
    ///
    /// # Errors
    /// `years` outside 1 to [`MAX_HORIZON_YEARS`], or a model that fails.
    pub fn new(model: &dyn Forecaster, history: &History, years: usize) -> Result<Self, ForecastError> {
        Self::with_coverage(model, history, years, DEFAULT_COVERAGE)
    }

    /// As [`Forecast::new`], with intervals meant to cover the given probability.
    ///
    /// # Errors
    /// Also a coverage outside 0.5 to 0.999.
    pub fn with_coverage(
        model: &dyn Forecaster,
        history: &History,
        years: usize,
        coverage: f64,
    ) -> Result<Self, ForecastError> {
        check_horizon(years)?;
        check_range("the intervals' coverage", coverage, 0.5..=0.999)?;
        let values = checked_predict(model, history, years)?;
        let baseline = Drift.predict(history, years)?;
        let backtest = fitting_backtest(model, history, years)?;
        let baseline_backtest = fitting_backtest(&Drift, history, years)?;
        let factors = interval_factors(&backtest, years, coverage)?;
        let year = |index: usize| ForecastYear {
            year: history.last_year() + 1 + index as i32,
            value: values[index],
            lower: values[index] / factors[index],
            upper: (values[index] * factors[index]).min(f64::MAX),
            baseline: baseline[index],
        };
        Ok(Self {
            model: model.name().to_owned(),
            history: history.clone(),
            years: (0..years).map(year).collect(),
            coverage,
            baseline_wins: baseline_backtest.mean_mape_percent() + TIE_PERCENT < backtest.mean_mape_percent(),
            backtest,
            baseline_backtest,
        })
    }

    /// Each stage's growth: its last year's forecast over the last observation, minus one.
    /// The first stage starts in the year after the history.
    ///
    /// # Errors
    /// A count of zero, or stages that reach past the forecast.
    pub fn stage_growth(&self, stages: usize, years_per_stage: usize) -> Result<Vec<f64>, ForecastError> {
        check_range("the number of stages", stages, 1..=MAX_HORIZON_YEARS)?;
        check_range("years per stage", years_per_stage, 1..=MAX_HORIZON_YEARS)?;
        check_range("the number of years in all stages", stages * years_per_stage, 1..=self.years.len())?;
        Ok((1..=stages)
            .map(|stage| self.years[stage * years_per_stage - 1].value)
            .map(|value| value / self.history.last_value() - 1.0)
            .collect())
    }

    /// One sentence that sets the model's error beside drift's, and says so if drift wins.
    pub fn verdict(&self) -> String {
        let leads = match self.backtest.leads.len() {
            1 => "1 year".to_owned(),
            count => format!("1 to {count} years"),
        };
        let warning = if self.baseline_wins { "; the baseline wins" } else { "" };
        format!(
            "Backtest on {}-{}, {leads} ahead: MAPE {:.2}% for {}, {:.2}% for the drift baseline{warning}.",
            self.backtest.first_target_year,
            self.history.last_year(),
            self.backtest.mean_mape_percent(),
            self.model,
            self.baseline_backtest.mean_mape_percent(),
        )
    }
}

/// Shares the years that training can spare between target years and leads.
fn fitting_backtest(
    model: &dyn Forecaster,
    history: &History,
    years: usize,
) -> Result<Backtest, ForecastError> {
    let spare_years = history.values().len().saturating_sub(MIN_TRAINING_YEARS);
    let target_years = (spare_years.div_ceil(2)).clamp(MIN_TARGET_YEARS, MAX_TARGET_YEARS);
    let leads = spare_years.saturating_sub(target_years) + 1;
    let leads = leads.min(years).min(MAX_TESTED_LEAD);
    Backtest::new(model, history, target_years, leads)
}
