//! Distributions of a hurricane's speed.

use std::{f64::consts::SQRT_2, sync::Arc};

use serde::{Deserialize, Serialize};
use statrs::function::erf::erfc_inv;

use crate::error::{check_above, check_range, check_speed, check_sums_to_one, check_table, require};
use crate::limits::MAX_SPEED_MPS;
use crate::{Custom, Error, random::pick};

/// The user's own distribution of speeds. Any `Fn(f64) -> f64` is one.
pub trait SpeedDistribution: Send + Sync {
    /// The speed that this share of storms stays below. The share lies strictly between 0 and 1.
    fn quantile_mps(&self, share: f64) -> f64;
}

impl<F: Fn(f64) -> f64 + Send + Sync> SpeedDistribution for F {
    fn quantile_mps(&self, share: f64) -> f64 {
        self(share)
    }
}

/// How fast a hurricane blows, given that one comes. All exposed elements feel the same speed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "distribution", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Speeds {
    /// The Weibull distribution.
    Weibull {
        /// Larger is narrower.
        shape: f64,
        /// The speed that 63% of storms stay below.
        scale_mps: f64,
    },
    /// The lognormal distribution.
    Lognormal {
        /// The speed that half of the storms stay below.
        median_mps: f64,
        /// Standard deviation of the speed's natural logarithm.
        #[serde(alias = "sigma")]
        log_std: f64,
    },
    /// The generalised extreme value distribution. Draws below zero count as calm.
    #[serde(alias = "gumbel", alias = "gev")]
    ExtremeValue {
        /// The speed that 37% of storms stay below.
        location_mps: f64,
        /// Larger is wider.
        scale_mps: f64,
        /// 0, the default, is Gumbel's distribution. Above 0 the tail is heavy; below 0 it is bounded.
        #[serde(default)]
        shape: f64,
    },
    /// Listed speeds. Its scenarios are found without sampling.
    Table {
        /// The speeds, in any order.
        mps: Vec<f64>,
        /// The probability of each. They sum to 1.
        probability: Vec<f64>,
    },
    /// The user's own: see [`Speeds::custom`].
    #[serde(skip)]
    Custom(Custom<dyn SpeedDistribution>),
}

impl Speeds {
    /// Wraps the user's own distribution.
    pub fn custom(distribution: impl SpeedDistribution + 'static) -> Self {
        Self::Custom(Custom(Arc::new(distribution)))
    }

    /// Checks the parameters.
    pub fn validate(&self) -> Result<(), Error> {
        match self {
            Self::Weibull { shape, scale_mps } => {
                check_above("shape", *shape, 0.0, 1e6)?;
                check_above("scale_mps", *scale_mps, 0.0, MAX_SPEED_MPS)
            }
            Self::Lognormal { median_mps, log_std } => check_lognormal(*median_mps, *log_std),
            Self::ExtremeValue { location_mps, scale_mps, shape } => {
                check_speed("location_mps", *location_mps)?;
                check_above("scale_mps", *scale_mps, 0.0, MAX_SPEED_MPS)?;
                check_range("shape", *shape, -5.0..=5.0)
            }
            Self::Table { mps, probability } => {
                check_table(mps, probability)?;
                check_sums_to_one("the sum of probability", probability.iter().sum())
            }
            Self::Custom(_) => Ok(()),
        }
    }

    /// Turns a uniform number into a speed. The parameters must be valid.
    pub(crate) fn draw_mps(&self, uniform: f64) -> Result<f64, Error> {
        let speed_mps = match self {
            Self::Weibull { shape, scale_mps } => scale_mps * (-(-uniform).ln_1p()).powf(shape.recip()),
            Self::Lognormal { median_mps, log_std } => {
                median_mps * (-log_std * SQRT_2 * erfc_inv(2.0 * uniform)).exp()
            }
            Self::ExtremeValue { location_mps, scale_mps, shape } => {
                let gumbel = -(-uniform.ln()).ln();
                let standard = if shape.is_normal() { (shape * gumbel).exp_m1() / shape } else { gumbel };
                location_mps + scale_mps * standard
            }
            Self::Table { mps, probability } => mps[pick(probability.iter().copied(), uniform)],
            Self::Custom(distribution) => distribution.quantile_mps(uniform),
        };
        require(!speed_mps.is_nan(), "a drawn speed", speed_mps, || "a number".into())?;
        Ok(speed_mps.clamp(0.0, MAX_SPEED_MPS))
    }
}

pub(crate) fn check_lognormal(median_mps: f64, log_std: f64) -> Result<(), Error> {
    // A median far above any wind is how users say that a tower never falls.
    check_above("median_mps", median_mps, 0.0, 1e9)?;
    check_above("log_std", log_std, 0.0, 10.0)
}
