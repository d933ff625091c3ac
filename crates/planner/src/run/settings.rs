//! The plain settings of a run.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use stormgrid_solver::{Backend, SolverError};

use super::{Executor, Gap, Observer, PlanError};

pub(crate) const MAX_THREADS: usize = 1024;

/// How the model is solved. Every method is exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Parallel Benders decomposition; by far the fastest.
    #[default]
    Benders,
    /// The whole model as one MILP, for small studies.
    Monolithic,
    /// The paper's own decomposition, with every binary in the master; for reference and for tiny studies.
    Classic,
}

#[derive(Clone)]
pub(crate) struct Settings {
    pub method: Method,
    pub solver: Backend,
    pub gap: Gap,
    pub time_limit: Option<Duration>,
    pub threads: Option<usize>,
    pub observer: Arc<dyn Observer>,
    pub executor: Executor,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            solver: Backend::default(),
            gap: Gap::default(),
            time_limit: None,
            threads: None,
            observer: Arc::new(()),
            executor: Executor::Local,
        }
    }
}

impl Settings {
    pub(super) fn check(&self) -> Result<(), PlanError> {
        let refuse = |cause: String| Err(PlanError::BadInput(cause));
        if let Some(problem) = self.gap.problem() {
            return refuse(problem);
        }
        if !self.solver.is_available() {
            return refuse(SolverError::Unavailable.to_string());
        }
        match self.threads.filter(|threads| !(1..=MAX_THREADS).contains(threads)) {
            Some(threads) => {
                refuse(format!("{threads} threads were asked for, but there must be from 1 to {MAX_THREADS}"))
            }
            None => Ok(()),
        }
    }
}
