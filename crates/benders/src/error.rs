//! Why a solve can end without an outcome.

use serde::{Deserialize, Serialize};
use stormgrid_solver::SolverError;

/// A failure of the decomposition. Infeasibility and limits are a [`Status`](crate::Status) instead.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[non_exhaustive]
pub enum BendersError {
    /// The master, a subproblem or a memory breaks a rule stated in its documentation.
    #[error("the decomposition is malformed: {0}")]
    Malformed(String),
    /// The backend failed.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// Rounding errors, or a lost worker, stopped the algorithm.
    #[error("the decomposition failed: {0}")]
    Failed(String),
    /// A bound lies above the cost of a feasible point, so a cut or a solver's answer is false.
    #[error("{0}")]
    Contradiction(String),
    /// The monitor asked to stop. Callbacks pass this on; [`Benders::solve`](crate::Benders::solve) turns
    /// it into [`Status::Limit`](crate::Status::Limit).
    #[error("stopped on request")]
    Stopped,
}

pub(crate) type Result<T> = std::result::Result<T, BendersError>;
