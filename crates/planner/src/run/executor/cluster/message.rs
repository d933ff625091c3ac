//! What ranks say to each other, in a binary encoding that keeps every bit of a number.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use stormgrid_benders::{BendersError, Monitor};

use crate::run::Workload;

/// What the tasks of a [`Workload`] share, encoded.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Background {
    workload: String,
    bytes: Vec<u8>,
}

/// Turns an encoded task into its encoded answer.
pub(crate) type Solver = Arc<dyn Fn(&[u8], &dyn Monitor) -> Result<Vec<u8>, BendersError> + Send + Sync>;

/// Finds the solver of a background among the workloads that there are.
pub(crate) type Catalogue = fn(&Background) -> Option<Solver>;

impl Background {
    pub(super) fn of<Work: Workload>(work: &Work) -> Result<Self, BendersError> {
        Ok(Self { workload: Work::NAME.into(), bytes: encode(work.background())? })
    }

    /// `None` if this is the background of another workload.
    pub fn solver<Work: Workload + 'static>(&self) -> Option<Solver> {
        let work = (self.workload == Work::NAME).then(|| decode(&self.bytes).map(Work::rebuilt))?;
        Some(Arc::new(move |task, monitor| {
            encode(&work.as_ref().map_err(Clone::clone)?.answer(decode(task)?, monitor)?)
        }))
    }
}

/// Which task of which call.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Ticket {
    pub order: u64,
    pub index: usize,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum ToWorker {
    /// For the tasks that follow.
    Background(Background),
    Task(Ticket, Vec<u8>),
    /// Stop this order's tasks, and answer them all the same.
    Cancel(u64),
    /// Sent once every task is answered.
    Quit,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum ToRoot {
    Ready { threads: usize },
    Answer(Ticket, Result<Vec<u8>, BendersError>),
}

pub(super) fn encode(value: &impl Serialize) -> Result<Vec<u8>, BendersError> {
    postcard::to_stdvec(value)
        .map_err(|error| BendersError::Failed(format!("cannot encode a message: {error}")))
}

pub(super) fn decode<Value: DeserializeOwned>(bytes: &[u8]) -> Result<Value, BendersError> {
    postcard::from_bytes(bytes).map_err(|error| {
        BendersError::Failed(format!("cannot decode a message ({error}); all ranks must run the same build"))
    })
}
