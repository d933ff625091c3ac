use std::fmt::Debug;
use std::ops::RangeInclusive;

use crate::History;

/// Why a history, a setting or a model was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ForecastError {
    /// The history has too few years for what was asked.
    #[error("the history is too short: it has {years} years and needs at least {needed}")]
    TooShort {
        /// Years given.
        years: usize,
        /// Fewest years that would do.
        needed: usize,
    },
    /// The history has more than [`History::MAX_YEARS`] entries.
    #[error("the history has more than {} entries: give one value a year", History::MAX_YEARS)]
    TooLong,
    /// One or more years are missing.
    #[error("the history has a gap between {before} and {after}: every year needs a value")]
    Gap {
        /// Last year before the gap.
        before: i32,
        /// First year after it.
        after: i32,
    },
    /// A year has two values.
    #[error("the history has more than one value for {year}")]
    DuplicateYear {
        /// The repeated year.
        year: i32,
    },
    /// An observation is not a positive number of a usable size.
    #[error(
        "the value for {year} is {value:?}: it must be positive and finite, from {:?} to {:?}",
        History::VALUES.start(),
        History::VALUES.end()
    )]
    InvalidValue {
        /// Year of the observation.
        year: i32,
        /// The observation.
        value: f64,
    },
    /// An argument or setting is not among those allowed.
    #[error("{name} is {value}: it must be {allowed}")]
    OutOfRange {
        /// What was being set.
        name: &'static str,
        /// The value given.
        value: String,
        /// The values allowed.
        allowed: String,
    },
    /// A model gave no usable forecast. Your own [`Forecaster`](crate::Forecaster) can return this.
    #[error("the model {model} failed: {cause}")]
    ModelFailed {
        /// The model's name.
        model: String,
        /// What went wrong.
        cause: String,
    },
}

impl ForecastError {
    pub(crate) fn out_of_range(name: &'static str, value: impl Debug, allowed: impl Into<String>) -> Self {
        Self::OutOfRange { name, value: format!("{value:?}"), allowed: allowed.into() }
    }
}

/// Refuses a value outside `range`, and so also NaN.
pub(crate) fn check_range<Value: PartialOrd + Debug>(
    name: &'static str,
    value: Value,
    range: RangeInclusive<Value>,
) -> Result<(), ForecastError> {
    if range.contains(&value) {
        return Ok(());
    }
    let (lowest, highest) = range.into_inner();
    let allowed =
        if lowest == highest { format!("{lowest:?}") } else { format!("from {lowest:?} to {highest:?}") };
    Err(ForecastError::out_of_range(name, value, allowed))
}
