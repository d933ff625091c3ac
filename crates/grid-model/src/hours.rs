//! The representative steps that stand for a year.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A stretch of time with constant load and wind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// Neighbouring steps with the same number form a period, within which ramps and storage connect them.
    pub period: u32,
    /// How long it lasts, for storage and ramps.
    pub duration_h: f64,
    /// How many hours of the year it stands for, for costs.
    pub weight_h: f64,
    /// Load as a share of each bus's peak.
    pub load: f64,
    /// Wind as a share of each site's capacity.
    pub wind: f64,
}

impl Step {
    /// A step of one hour in period 1.
    pub fn new(weight_h: f64, load: f64, wind: f64) -> Self {
        Self { period: 1, duration_h: 1.0, weight_h, load, wind }
    }
}

setters!(Step { period: u32, duration_h: f64 });

/// The steps of one year, in time order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hours {
    /// The steps, with the common load and wind profiles.
    pub steps: Vec<Step>,
    /// Further profiles that a bus or wind site may name, with one value for each step.
    pub profiles: BTreeMap<String, Vec<f64>>,
}

impl Hours {
    /// Steps with the common profiles only.
    pub fn new(steps: Vec<Step>) -> Self {
        Self { steps, profiles: BTreeMap::new() }
    }

    /// Adds a named profile.
    #[must_use]
    pub fn profile(mut self, name: impl Into<String>, values: Vec<f64>) -> Self {
        self.profiles.insert(name.into(), values);
        self
    }

    /// The steps of each period.
    pub fn periods(&self) -> Vec<Range<usize>> {
        let mut start = 0;
        let periods = self.steps.chunk_by(|earlier, later| earlier.period == later.period);
        periods
            .map(|steps| {
                start += steps.len();
                start - steps.len()..start
            })
            .collect()
    }

    /// The hours of the year that all steps stand for.
    pub fn total_weight_h(&self) -> f64 {
        self.steps.iter().map(|step| step.weight_h).sum()
    }

    pub(crate) fn named_value(&self, profile: Option<&String>, step: usize) -> Option<f64> {
        self.profiles.get(profile?)?.get(step).copied()
    }
}
