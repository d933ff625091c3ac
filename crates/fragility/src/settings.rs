//! Every threshold of a hazard, with its default.

use serde::{Deserialize, Serialize};

use crate::curve::fair_weather_probability;
use crate::error::{Checked, check_count, check_probability, check_range, require};
use crate::limits::{MAX_PATTERNS, MAX_SAMPLES, MAX_SCENARIOS};
use crate::{Curve, WindSettings};

pub(crate) const TOWER_SPACING_KM: f64 = 0.5;

/// Which outage patterns to keep. The pattern without an outage is never one of them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PatternRule {
    /// Those above this share of the most probable pattern of any scenario.
    AboveShare(f64),
    /// This many pairs of a scenario and a pattern, the most probable over all scenarios.
    MostProbable(usize),
}

/// The settings of a [`Hazard`](crate::Hazard).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// Monte Carlo draws from a distribution of speeds. Default 10,000.
    pub samples: usize,
    /// Most scenarios that the speeds are reduced to. Default 5.
    pub scenarios: usize,
    /// Seed of those draws. Default 1.
    pub seed: u64,
    /// Distance between towers. Default 0.5.
    pub tower_spacing_km: f64,
    /// Conductor curve. Default [`Curve::DEFAULT_LINE`].
    pub line_curve: Curve,
    /// Tower curve. Default [`Curve::DEFAULT_TOWER`].
    pub tower_curve: Curve,
    /// A line's chance of failing without a storm. Default 0.01.
    pub fair_weather_probability: f64,
    /// How far an element must exceed fair weather to be vulnerable. Default 0.00001.
    pub vulnerability_margin: f64,
    /// Which patterns to keep. Default: those above 20% of the most probable.
    pub patterns: PatternRule,
    /// Where [`PatternRule::AboveShare`] is cut short. Default 10,000.
    pub max_patterns: usize,
    /// Rank patterns by their probability times their scenario's, instead of by the first alone. Default false.
    pub weigh_by_scenario: bool,
    /// How tracks become winds.
    pub wind: WindSettings,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            samples: 10_000,
            scenarios: 5,
            seed: 1,
            tower_spacing_km: TOWER_SPACING_KM,
            line_curve: Curve::DEFAULT_LINE,
            tower_curve: Curve::DEFAULT_TOWER,
            fair_weather_probability: fair_weather_probability(),
            vulnerability_margin: 1e-5,
            patterns: PatternRule::AboveShare(0.2),
            max_patterns: 10_000,
            weigh_by_scenario: false,
            wind: WindSettings::default(),
        }
    }
}

impl Settings {
    pub(crate) fn validate(&self) -> Checked {
        check_count("samples", self.samples, MAX_SAMPLES)?;
        check_count("scenarios", self.scenarios, MAX_SCENARIOS)?;
        check_structure(&self.line_curve, &self.tower_curve, self.tower_spacing_km)?;
        check_probability("fair_weather_probability", self.fair_weather_probability)?;
        check_probability("vulnerability_margin", self.vulnerability_margin)?;
        check_count("max_patterns", self.max_patterns, MAX_PATTERNS)?;
        match self.patterns {
            PatternRule::AboveShare(share) => {
                require((0.0..1.0).contains(&share), "above_share", share, || {
                    "at least 0 and below 1".into()
                })?;
            }
            PatternRule::MostProbable(count) => check_count("most_probable", count, MAX_PATTERNS)?,
        }
        self.wind.validate()
    }

    /// The indices of the failure probabilities that exceed fair weather.
    pub(crate) fn vulnerable(&self, failure_probabilities: &[f64]) -> Vec<usize> {
        (0..failure_probabilities.len())
            .filter(|&index| self.is_vulnerable(failure_probabilities[index]))
            .collect()
    }

    pub(crate) fn is_vulnerable(&self, failure_probability: f64) -> bool {
        failure_probability > self.fair_weather_probability + self.vulnerability_margin
    }
}

pub(crate) fn check_structure(line_curve: &Curve, tower_curve: &Curve, tower_spacing_km: f64) -> Checked {
    line_curve.validate().map_err(|error| error.in_curve("line_curve"))?;
    tower_curve.validate().map_err(|error| error.in_curve("tower_curve"))?;
    check_range("tower_spacing_km", tower_spacing_km, 0.001..=1_000.0)
}
