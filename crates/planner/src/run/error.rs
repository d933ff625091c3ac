//! Why planning can end without an outcome.

use stormgrid_benders::BendersError;
use stormgrid_grid_model::Problems;
use stormgrid_solver::SolverError;

/// A failure of the planner. An infeasible study or a limit is an outcome instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// A setting or an argument is unusable.
    #[error("{0}")]
    BadInput(String),
    /// The study, with what planning added to it, is invalid.
    #[error(transparent)]
    Study(#[from] Problems),
    /// The caller could not store a checkpoint.
    #[error("cannot store a checkpoint: {0}")]
    Checkpoint(String),
    /// A solver failed, or the audit rejected its result.
    #[error("internal failure: {0}")]
    Internal(String),
}

impl PlanError {
    pub(crate) fn damaged_checkpoint(cause: impl std::fmt::Display) -> Self {
        Self::BadInput(format!("the checkpoint is damaged: {cause}; start without it"))
    }
}

impl From<BendersError> for PlanError {
    fn from(error: BendersError) -> Self {
        Self::Internal(error.to_string())
    }
}

impl From<SolverError> for PlanError {
    fn from(error: SolverError) -> Self {
        Self::Internal(error.to_string())
    }
}
