//! Fragility curves: the chance that a conductor or a tower fails at a wind speed.

use std::{f64::consts::SQRT_2, sync::Arc};

use serde::{Deserialize, Serialize};
use statrs::function::erf::erfc;

use crate::error::{check_above, check_probability, check_range, check_speed, check_table};
use crate::limits::MAX_SPEED_MPS;
use crate::{Custom, Error, Preset, speeds::check_lognormal};

/// The user's own fragility curve. Any `Fn(f64) -> f64` is one.
pub trait FragilityCurve: Send + Sync {
    /// The chance of failure, from 0 to 1, in a storm that peaks at this speed.
    fn failure_probability(&self, speed_mps: f64) -> f64;
}

impl<F: Fn(f64) -> f64 + Send + Sync> FragilityCurve for F {
    fn failure_probability(&self, speed_mps: f64) -> f64 {
        self(speed_mps)
    }
}

/// The chance of failure against a storm's peak speed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "curve", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Curve {
    /// Flat, then a straight rise to certain failure.
    Linear {
        /// Where the rise begins.
        critical_mps: f64,
        /// Where failure becomes certain.
        collapse_mps: f64,
        /// The chance of failure up to `critical_mps`. Default 0.01.
        #[serde(default = "fair_weather_probability")]
        base_probability: f64,
    },
    /// The lognormal distribution function.
    Lognormal {
        /// The speed at which half fail.
        median_mps: f64,
        /// Standard deviation of the natural logarithm of the failure speed, often called beta.
        #[serde(alias = "beta")]
        log_std: f64,
    },
    /// Points joined by straight lines, and flat beyond the first and the last.
    Table {
        /// Rising speeds.
        mps: Vec<f64>,
        /// The chance of failure at each. It never falls.
        probability: Vec<f64>,
    },
    /// The user's own: see [`Curve::custom`].
    #[serde(skip)]
    Custom(Custom<dyn FragilityCurve>),
    /// A published curve.
    Preset {
        /// Which one.
        name: Preset,
    },
}

pub(crate) const fn fair_weather_probability() -> f64 {
    0.01
}

impl Curve {
    /// The assumed conductor curve: 0.01 up to 30 m/s, then rising to 1 at 60 m/s.
    pub const DEFAULT_LINE: Self =
        Self::Linear { critical_mps: 30.0, collapse_mps: 60.0, base_probability: fair_weather_probability() };
    /// The assumed tower curve: lognormal with median 81.7 m/s and logarithmic deviation 0.25.
    pub const DEFAULT_TOWER: Self = Self::Lognormal { median_mps: 81.7, log_std: 0.25 };

    /// Wraps the user's own curve.
    pub fn custom(curve: impl FragilityCurve + 'static) -> Self {
        Self::Custom(Custom(Arc::new(curve)))
    }

    /// Checks the parameters.
    pub fn validate(&self) -> Result<(), Error> {
        match self {
            Self::Linear { critical_mps, collapse_mps, base_probability } => {
                check_speed("critical_mps", *critical_mps)?;
                check_above("collapse_mps", *collapse_mps, *critical_mps, 1e9)?;
                check_probability("base_probability", *base_probability)
            }
            Self::Lognormal { median_mps, log_std } => check_lognormal(*median_mps, *log_std),
            Self::Table { mps, probability } => {
                check_table(mps, probability)?;
                for (speeds, chances) in mps.windows(2).zip(probability.windows(2)) {
                    check_above("the next entry of mps", speeds[1], speeds[0], MAX_SPEED_MPS)?;
                    check_range("the next entry of probability", chances[1], chances[0]..=1.0)?;
                }
                Ok(())
            }
            Self::Custom(_) | Self::Preset { .. } => Ok(()),
        }
    }

    /// The chance of failure at a speed.
    pub fn failure_probability(&self, speed_mps: f64) -> Result<f64, Error> {
        self.validate()?;
        check_speed("speed_mps", speed_mps)?;
        self.evaluate(speed_mps)
    }

    /// As [`Curve::failure_probability`], for a curve and a speed known to be valid.
    pub(crate) fn evaluate(&self, speed_mps: f64) -> Result<f64, Error> {
        let probability = match self {
            Self::Linear { critical_mps, collapse_mps, base_probability } => {
                interpolate(&[*critical_mps, *collapse_mps], &[*base_probability, 1.0], speed_mps)
            }
            Self::Lognormal { median_mps, log_std } => lognormal(*median_mps, *log_std, speed_mps),
            Self::Preset { name } => name.evaluate(speed_mps)?,
            Self::Table { mps, probability } => interpolate(mps, probability, speed_mps),
            Self::Custom(curve) => curve.failure_probability(speed_mps),
        };
        check_probability("the curve's failure probability", probability)?;
        Ok(probability)
    }
}

/// The complementary error function keeps its digits far into the lower tail.
pub(crate) fn lognormal(median_mps: f64, log_std: f64, speed_mps: f64) -> f64 {
    0.5 * erfc(-(speed_mps / median_mps).ln() / (log_std * SQRT_2))
}

fn interpolate(mps: &[f64], probability: &[f64], speed_mps: f64) -> f64 {
    let above = mps.partition_point(|&point| point <= speed_mps);
    let below = above.saturating_sub(1);
    if above == 0 || above == mps.len() {
        return probability[below];
    }
    let share = (speed_mps - mps[below]) / (mps[above] - mps[below]);
    (probability[below] + share * (probability[above] - probability[below])).min(1.0)
}
