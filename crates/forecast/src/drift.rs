use serde::{Deserialize, Serialize};

use crate::forecaster::{FLOOR_SHARE, check_horizon};
use crate::{ForecastError, Forecaster, History};

/// The baseline: the straight line through the first and last observations, continued.
/// A falling line stops at 1% of the last value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Drift;

impl Forecaster for Drift {
    fn name(&self) -> &str {
        "drift"
    }

    fn predict(&self, history: &History, years: usize) -> Result<Vec<f64>, ForecastError> {
        check_horizon(years)?;
        let values = history.values();
        let last = history.last_value();
        let slope = (last - values[0]) / (values.len() - 1) as f64;
        Ok((1..=years).map(|lead| (last + slope * lead as f64).max(FLOOR_SHARE * last)).collect())
    }
}
