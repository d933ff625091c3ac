use crate::table::LARGEST_MAGNITUDE;

/// Why series could not be clustered. Series, hours and days are counted from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum ClusterError {
    /// There are no series, or they have no hours.
    #[error("nothing to cluster: give at least one series of at least one hour")]
    Empty,
    /// The series differ in length.
    #[error("series {series} has {hours} hours, but series 0 has {expected}")]
    UnequalLengths { series: usize, hours: usize, expected: usize },
    /// A value is NaN, infinite or too large to square.
    #[error(
        "series {series} is {value:?} at hour {hour}; values must be numbers within ±{LARGEST_MAGNITUDE:e}"
    )]
    BadValue { series: usize, hour: usize, value: f64 },
    /// A peak does not have one usable coefficient for each series.
    #[error(
        "a peak has the coefficients {coefficients:?}; it needs one number within ±{LARGEST_MAGNITUDE:e} \
         for each of the {series} series"
    )]
    BadPeak { coefficients: Vec<f64>, series: usize },
    /// The number of days is zero or more than the series hold.
    #[error("days is {days}; it must be from 1 to {max}, the days in the series")]
    DaysOutOfRange { days: usize, max: usize },
    /// The number of steps does not fit the days or the series.
    #[error("steps is {steps}; with these days and series it must be from {min} to {max}")]
    StepsOutOfRange { steps: usize, min: usize, max: usize },
    /// A day to keep whole lies outside the series.
    #[error("day {day} cannot be kept whole; the series hold the days 0 to {last}")]
    WholeDayOutOfRange { day: usize, last: usize },
    /// There is no room to give each peak hour a step.
    #[error("{peaks} peak hours do not fit into {steps} steps in {days} days; ask for more steps and days")]
    NoRoomForPeaks { peaks: usize, steps: usize, days: usize },
    /// The peak steps weigh so much that the other steps cannot make up a series' energy within its range.
    #[error(
        "{steps} steps in {days} days cannot keep both the peak hours and the energy of series {series}; \
         ask for more steps and days"
    )]
    NoRoomForEnergy { series: usize, steps: usize, days: usize },
    /// The NRMSE target is negative or not finite.
    #[error("the NRMSE target is {target}; it must be a finite number, 0 or more")]
    BadTarget { target: f64 },
    /// Even the most steps that the days allow miss the NRMSE target.
    #[error(
        "the NRMSE target {target} is out of reach: all {steps} steps give {nrmse:.4}; ask for more days"
    )]
    TargetOutOfReach { target: f64, nrmse: f64, steps: usize },
}
