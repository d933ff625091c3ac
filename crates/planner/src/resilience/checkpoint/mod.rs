//! The state of a run, from which a later one continues.

mod journal;

use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, de};
use stormgrid_benders::{Decomposition, Master, Memory};
use stormgrid_grid_model::{Generator, Grid};
use stormgrid_results::BoundsPoint;
use stormgrid_study::Study;

use super::Progress;
use crate::run::PlanError;
use crate::solve::{Engine, Split};
pub(crate) use journal::Journal;

/// Cuts name the master's columns and parts. A change in their order must raise this and renumber old cuts;
/// those of an unknown layout are not used.
const CUT_LAYOUT: u32 = 1;

/// What a run has learned: its cuts, best plan and bounds, and the contingencies and days that it has added.
///
/// Store it with `serde`, in a format that keeps every digit. It belongs to one study, but any gap, method,
/// solver and number of threads may continue from it. Reading refuses a newer format, and resuming refuses one
/// that has been changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    #[serde(deserialize_with = "known_format")]
    format: u32,
    cut_layout: u32,
    name: String,
    fingerprint: String,
    bounds: BoundsPoint,
    progress: Progress,
    memory: Option<Memory>,
    /// Absent from the checkpoints of the first release.
    #[serde(default)]
    checksum: Option<String>,
}

impl Checkpoint {
    /// The format that this version writes, and the newest that it reads.
    pub const FORMAT: u32 = 1;

    /// Whether it comes from a study with this content, and so can be resumed with it.
    pub fn belongs_to(&self, study: &Study) -> bool {
        self.fingerprint == study.fingerprint()
    }

    /// The round that was in hand, from 1.
    pub fn round(&self) -> usize {
        self.progress.round()
    }

    /// The bounds of that round, and how long the run had lasted.
    pub fn bounds(&self) -> BoundsPoint {
        self.bounds
    }

    /// The master of the round that was in hand and its cuts, for the benchmarks.
    #[doc(hidden)]
    pub fn recorded_master(&self, study: &Study) -> Result<(Master, Memory), PlanError> {
        let split = Split::new(self.progress_of(study)?.applied_to(study)?.grid());
        Ok((split.master().clone(), self.memory.clone().unwrap_or_default()))
    }

    pub(crate) fn progress_of(&self, study: &Study) -> Result<Progress, PlanError> {
        if !self.belongs_to(study) {
            return Err(PlanError::BadInput(format!(
                "the checkpoint belongs to another study, or to `{}` before its data or settings changed; \
                 start without it",
                self.name
            )));
        }
        let model = self.progress.applied_to(study).map_err(PlanError::damaged_checkpoint)?;
        if self
            .checksum
            .as_ref()
            .is_some_and(|stored| *stored != checksum(&model.fingerprint(), self.memory.as_ref()))
        {
            return Err(PlanError::damaged_checkpoint("its content does not match its checksum"));
        }
        Ok(self.progress.clone())
    }

    /// Gives the engine what still holds for `grid`, the model of the round that was in hand.
    pub(crate) fn hand_to(&self, engine: &mut Engine, grid: &Grid) {
        let Some(memory) = self.memory.as_ref().filter(|_| self.cut_layout == CUT_LAYOUT) else { return };
        match self.checksum {
            Some(_) => engine.resume(grid, memory.clone(), memory.lower_bound()),
            None if was_stricter_in_first_release(grid) => engine.resume(grid, memory.without_proofs(), None),
            None => engine.resume(grid, memory.without_bound(), memory.lower_bound()),
        }
    }
}

/// Whether the first release forbade or charged what is now allowed, so that its cuts may hide the best plan: it
/// operated storms like any other day, and never started a unit that ramps by less than its minimum.
fn was_stricter_in_first_release(grid: &Grid) -> bool {
    let steps = (0..grid.horizon.stages).flat_map(|stage| &grid.stage_hours(stage).steps);
    let shortest_h = steps.map(|step| step.duration_h).fold(f64::INFINITY, f64::min);
    let starts_by_a_leap = |unit: &Generator| {
        let mut ramps = unit.ramp_up_mw_per_h.into_iter().chain(unit.ramp_down_mw_per_h);
        ramps.any(|mw_per_h| mw_per_h * shortest_h < grid.start_step_mw(unit))
    };
    !grid.priced_outages.is_empty() || grid.generators.iter().any(starts_by_a_leap)
}

/// Covers the cuts and the bound, and the model of the round for which they were proven. A false cut need not
/// contradict anything: it can simply hide the best plan.
fn checksum(model_fingerprint: &str, memory: Option<&Memory>) -> String {
    format!("{model_fingerprint}-{:016x}", memory.map_or(0, Memory::checksum))
}

fn known_format<'de, Source: Deserializer<'de>>(source: Source) -> Result<u32, Source::Error> {
    match u32::deserialize(source)? {
        format @ 1..=Checkpoint::FORMAT => Ok(format),
        format => Err(de::Error::custom(format!(
            "the checkpoint has format {format}, but this version of stormgrid reads format {}",
            Checkpoint::FORMAT
        ))),
    }
}

type Store = dyn Fn(&Checkpoint) -> Result<(), String> + Send + Sync;

/// Where checkpoints go, and how often.
#[derive(Clone)]
pub(crate) struct Sink {
    store: Arc<Store>,
    interval: Duration,
}

/// Where a run's checkpoints go, and the one that it continues from.
#[derive(Clone, Default)]
pub(crate) struct Checkpointing {
    pub sink: Option<Sink>,
    pub resume: Option<Arc<Checkpoint>>,
}

impl Checkpointing {
    pub fn store_with<Error: Display>(
        &mut self,
        interval: Duration,
        store: impl Fn(&Checkpoint) -> Result<(), Error> + Send + Sync + 'static,
    ) {
        let store = move |checkpoint: &Checkpoint| store(checkpoint).map_err(|error| error.to_string());
        self.sink = Some(Sink { store: Arc::new(store), interval });
    }
}
