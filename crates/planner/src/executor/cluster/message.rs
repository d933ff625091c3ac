//! What ranks say to each other, in a binary encoding that keeps every bit of a number.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use stormgrid_benders::{BendersError, Monitor};
use stormgrid_grid_model::Grid;

use crate::executor::Workload;
use crate::split::Split;
use crate::stress::Aftermath;

/// What the tasks of a [`Workload`] share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Background {
    Subproblems(Grid),
    Storms(Box<Aftermath>),
}

/// Turns an encoded task into its encoded answer.
pub(super) type Solver = Arc<dyn Fn(&[u8], &dyn Monitor) -> Result<Vec<u8>, BendersError> + Send + Sync>;

impl Background {
    pub(super) fn solver(self) -> Solver {
        fn of(work: impl Workload + 'static) -> Solver {
            Arc::new(move |task, monitor| encode(&work.answer(decode(task)?, monitor)?))
        }
        match self {
            Self::Subproblems(grid) => of(Split::new(&grid)),
            Self::Storms(aftermath) => of(*aftermath),
        }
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
