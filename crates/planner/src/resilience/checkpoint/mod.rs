//! The state of a run, from which a later one continues.

mod journal;

use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, de};
use stormgrid_benders::Memory;
use stormgrid_results::BoundsPoint;
use stormgrid_study::Study;

use super::Progress;
use crate::run::PlanError;
pub(crate) use journal::Journal;

/// Cuts name the master's columns and parts. A change in their order must raise this and renumber old cuts;
/// those of an unknown layout are not used.
const CUT_LAYOUT: u32 = 1;

/// What a run has learned: its cuts, best plan and bounds, and the contingencies and days that it has added.
///
/// Store it with `serde`, in a format that keeps every digit. It belongs to one study, but any gap, method,
/// solver and number of threads may continue from it. Reading refuses a newer format.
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

    pub(crate) fn progress_of(&self, study: &Study) -> Result<Progress, PlanError> {
        if !self.belongs_to(study) {
            return Err(PlanError::BadInput(format!(
                "the checkpoint belongs to another study, or to `{}` before its data or settings changed; \
                 start without it",
                self.name
            )));
        }
        let damaged = |error| PlanError::BadInput(format!("the checkpoint is damaged: {error}"));
        self.progress.applied_to(study).map_err(damaged)?;
        Ok(self.progress.clone())
    }

    pub(crate) fn memory(&self) -> Option<&Memory> {
        self.memory.as_ref().filter(|_| self.cut_layout == CUT_LAYOUT)
    }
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
