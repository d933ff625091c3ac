//! A hazard before it is checked.

use serde::{Deserialize, Serialize};

use crate::{Curve, Error, Hazard, PatternRule, Settings, Source, WindSettings};

/// Collects a [`Hazard`]'s source and [`Settings`], where the defaults are documented.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct HazardBuilder {
    pub(crate) source: Source,
    #[serde(default)]
    pub(crate) settings: Settings,
}

macro_rules! setters {
    ($($name:ident: $kind:ty),* $(,)?) => {$(
        #[doc = concat!("Sets [`Settings::", stringify!($name), "`].")]
        pub fn $name(mut self, $name: $kind) -> Self {
            self.settings.$name = $name;
            self
        }
    )*};
}

impl HazardBuilder {
    setters! {
        samples: usize,
        scenarios: usize,
        seed: u64,
        tower_spacing_km: f64,
        line_curve: Curve,
        tower_curve: Curve,
        fair_weather_probability: f64,
        vulnerability_margin: f64,
        patterns: PatternRule,
        max_patterns: usize,
        weigh_by_scenario: bool,
        wind: WindSettings,
    }

    /// Replaces all settings at once.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Checks everything, and reduces a distribution of speeds to its scenarios.
    pub fn build(self) -> Result<Hazard, Error> {
        Hazard::try_from(self)
    }
}
