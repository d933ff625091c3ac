use serde::{Deserialize, Serialize};

use crate::Accuracy;

/// A few weighted steps that stand for every hour of the series.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RepresentativeHours {
    /// The steps, period by period and in time order within each. Their weights add up to the series' hours.
    pub steps: Vec<Step>,
    /// For each original hour, the index of its step.
    pub step_of_hour: Vec<usize>,
    /// For each series, how well the steps represent it.
    pub accuracy: Vec<Accuracy>,
}

impl RepresentativeHours {
    /// The steps of each period in turn.
    pub fn periods(&self) -> impl Iterator<Item = &[Step]> {
        self.steps.chunk_by(|earlier, later| earlier.period == later.period)
    }

    /// The largest NRMSE of any series, which is what an NRMSE target limits.
    pub fn worst_nrmse(&self) -> f64 {
        self.accuracy.iter().map(|series| series.nrmse).fold(0.0, f64::max)
    }
}

/// A stretch of time in which every series is constant.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The run of consecutive steps that this one belongs to, counted from 0.
    pub period: usize,
    /// How long the step lasts within its period, for storage and ramps.
    pub duration_h: f64,
    /// How many of the original hours the step stands for, for costs and energy.
    pub weight_h: f64,
    /// One value for each series, in the series' order and units.
    pub values: Vec<f64>,
}

/// Steps and the map onto them, before their accuracy is measured.
#[derive(Debug, Default)]
pub(crate) struct Reduction {
    pub steps: Vec<Step>,
    pub step_of_hour: Vec<usize>,
}
