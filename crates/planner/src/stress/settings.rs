//! What a stress test covers.

use serde::{Deserialize, Serialize};
use stormgrid_fragility::Track;
use stormgrid_grid_model::{Commitment, Grid};

use crate::run::PlanError;

/// The default number of storms is this over the number of buses, so that the effort stays about the same.
const BUS_STORMS: usize = 400_000;
/// Likewise for the steps of a repair period.
const BUS_STEPS: usize = 8_000;

/// The settings of [`Planner::stress`](crate::Planner::stress).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct StressSettings {
    pub(super) full_year: bool,
    pub(super) commitment: Commitment,
    pub(super) storms: Option<usize>,
    pub(super) tracks: Vec<Track>,
    pub(super) track_samples: usize,
    pub(super) seed: u64,
    stage: Option<usize>,
    repair_h: Option<f64>,
    repair_steps: Option<usize>,
}

impl Default for StressSettings {
    fn default() -> Self {
        Self {
            full_year: true,
            commitment: Commitment::Relaxed,
            storms: None,
            tracks: Vec::new(),
            track_samples: 200,
            seed: 0,
            stage: None,
            repair_h: None,
            repair_steps: None,
        }
    }
}

impl StressSettings {
    /// The most storms, and the most samples of one track.
    pub const MAX_SAMPLES: usize = 10_000_000;
    /// The longest repair time: a leap year.
    pub const MAX_REPAIR_H: f64 = 8784.0;

    /// The full year, the study's storms, and the tracks of its hazard.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to operate the intact grid through the year. Default: yes.
    pub fn full_year(self, full_year: bool) -> Self {
        Self { full_year, ..self }
    }

    /// Whether units and battery modes are on/off decisions in the full year. Default: relaxed.
    pub fn commitment(self, commitment: Commitment) -> Self {
        Self { commitment, ..self }
    }

    /// How many storms to draw from the study's hazard; 0 for none. Default: 10,000 up to 40 buses, falling
    /// to 200 at 2,000 buses; or `validation_storms` where the study samples its storms.
    pub fn storms(self, storms: usize) -> Self {
        Self { storms: Some(storms), ..self }
    }

    /// The tracks to replay, with the study's curves. Default: those of the study's hazard.
    pub fn tracks(self, tracks: impl IntoIterator<Item = Track>) -> Self {
        Self { tracks: tracks.into_iter().collect(), ..self }
    }

    /// How often each track is replayed; 0 for never. Default: 200.
    pub fn track_samples(self, track_samples: usize) -> Self {
        Self { track_samples, ..self }
    }

    /// Decides the storms, their failures and their hours. Default: 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The stage that storms strike, counted from 1 as in reports. Default: the last.
    pub fn stage(self, stage: usize) -> Self {
        Self { stage: Some(stage), ..self }
    }

    /// How long failed lines stay out. Default: the study's outage duration, which is 72 h unless set.
    pub fn repair_h(self, repair_h: f64) -> Self {
        Self { repair_h: Some(repair_h), ..self }
    }

    /// In an hourly year, similar neighbouring hours of the repair period are merged down to this many steps.
    /// Default: 8,000 over the number of buses, and at least 4; so 72 hours stay exact up to 111 buses.
    pub fn repair_steps(self, repair_steps: usize) -> Self {
        Self { repair_steps: Some(repair_steps), ..self }
    }

    pub(super) fn storm_count(&self, grid: &Grid) -> usize {
        self.storms.unwrap_or((BUS_STORMS / grid.buses.len().max(1)).clamp(200, 10_000))
    }

    /// From 0.
    pub(super) fn struck_stage(&self, grid: &Grid) -> usize {
        self.stage.unwrap_or(grid.horizon.stages) - 1
    }

    pub(super) fn repair_time_h(&self, grid: &Grid) -> f64 {
        self.repair_h.unwrap_or(grid.risk.outage_duration_h.min(Self::MAX_REPAIR_H))
    }

    pub(super) fn most_repair_steps(&self, grid: &Grid) -> usize {
        self.repair_steps.unwrap_or((BUS_STEPS / grid.buses.len().max(1)).max(4))
    }

    pub(super) fn check(&self, grid: &Grid) -> Result<(), PlanError> {
        let refuse = |cause: String| Err(PlanError::BadInput(cause));
        let (stages, most, longest_h) = (grid.horizon.stages, Self::MAX_SAMPLES, Self::MAX_REPAIR_H);
        for (what, count) in [("storms", self.storm_count(grid)), ("track samples", self.track_samples)] {
            if count == 1 || count > most {
                return refuse(format!("the number of {what} is {count}, but must be 0 or from 2 to {most}"));
            }
        }
        if let Some(stage) = self.stage.filter(|stage| !(1..=stages).contains(stage)) {
            return refuse(format!("the stage is {stage}, but must be from 1 to {stages}"));
        }
        if let Some(hours) = self.repair_h.filter(|&hours| !(hours > 0.0 && hours <= longest_h)) {
            return refuse(format!(
                "the repair time is {hours} h, but must be above 0 and at most {longest_h}"
            ));
        }
        if self.repair_steps == Some(0) {
            return refuse("the number of repair steps is 0, but must be at least 1".into());
        }
        Ok(())
    }
}
