use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::error::{ForecastError, check_range};

/// Positive values for consecutive years, in any unit. Serialised as `(year, value)` pairs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<(i32, f64)>", into = "Vec<(i32, f64)>")]
pub struct History {
    first_year: i32,
    values: Vec<f64>,
}

impl History {
    /// Fewest years accepted: eight to train on and four to backtest.
    pub const MIN_YEARS: usize = 12;
    /// Most years accepted.
    pub const MAX_YEARS: usize = 500;
    /// Wide enough for any unit, and narrow enough that no squared ratio overflows.
    pub(crate) const VALUES: RangeInclusive<f64> = 1e-30..=1e30;

    /// Checks `(year, value)` pairs, given in any order.
    ///
    /// # Errors
    /// Too few or too many years, a gap, a repeated year, a year outside 0 to 9999, or a value that
    /// is not positive and finite.
    pub fn new(points: impl IntoIterator<Item = (i32, f64)>) -> Result<Self, ForecastError> {
        let mut points: Vec<_> = points.into_iter().take(Self::MAX_YEARS + 1).collect();
        if points.len() > Self::MAX_YEARS {
            return Err(ForecastError::TooLong);
        }
        points.sort_by_key(|&(year, _)| year);
        for &(year, value) in &points {
            check_range("a year of the history", year, 0..=9999)?;
            if !Self::VALUES.contains(&value) {
                return Err(ForecastError::InvalidValue { year, value });
            }
        }
        for (&(before, _), &(after, _)) in points.iter().zip(points.iter().skip(1)) {
            match after - before {
                0 => return Err(ForecastError::DuplicateYear { year: after }),
                1 => {}
                _ => return Err(ForecastError::Gap { before, after }),
            }
        }
        if points.len() < Self::MIN_YEARS {
            return Err(ForecastError::TooShort { years: points.len(), needed: Self::MIN_YEARS });
        }
        Ok(Self { first_year: points[0].0, values: points.into_iter().map(|(_, value)| value).collect() })
    }

    /// The values, oldest first.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The `(year, value)` pairs, oldest first.
    pub fn points(&self) -> impl Iterator<Item = (i32, f64)> + '_ {
        (self.first_year..).zip(self.values.iter().copied())
    }

    /// The earliest year.
    pub fn first_year(&self) -> i32 {
        self.first_year
    }

    /// The latest year.
    pub fn last_year(&self) -> i32 {
        self.first_year + self.values.len() as i32 - 1
    }

    /// The latest year's value.
    pub fn last_value(&self) -> f64 {
        self.values[self.values.len() - 1]
    }

    /// What was known after the first `years` years.
    pub(crate) fn prefix(&self, years: usize) -> Self {
        Self { first_year: self.first_year, values: self.values[..years].to_vec() }
    }
}

impl TryFrom<Vec<(i32, f64)>> for History {
    type Error = ForecastError;

    fn try_from(points: Vec<(i32, f64)>) -> Result<Self, ForecastError> {
        Self::new(points)
    }
}

impl From<History> for Vec<(i32, f64)> {
    fn from(history: History) -> Self {
        history.points().collect()
    }
}
