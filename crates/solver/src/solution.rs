//! What a solve returns.

use serde::{Deserialize, Serialize};

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Status {
    /// Solved, within the gap.
    Optimal,
    /// There is no solution, or none below the cutoff.
    Infeasible,
    /// The objective has no lower bound.
    Unbounded,
    /// A limit or the interrupt stopped the solve.
    Limit,
}

/// The outcome of a solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// How it ended.
    pub status: Status,
    /// The cost of `values`; infinite where no solution was found.
    pub objective: f64,
    /// No solution costs less. Never above the cutoff.
    pub bound: f64,
    /// One for each column; empty where no solution was found.
    pub values: Vec<f64>,
    /// For a solved LP, how the objective moves with each row's binding side; otherwise empty.
    pub row_duals: Vec<f64>,
}

impl Solution {
    pub(crate) fn without_values(status: Status, bound: f64) -> Self {
        Self { status, objective: f64::INFINITY, bound, values: Vec::new(), row_duals: Vec::new() }
    }

    /// Whether a feasible solution was found.
    pub fn is_feasible(&self) -> bool {
        self.objective.is_finite()
    }
}

/// Where a column, or a row's activity, sits in a simplex basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BasisStatus {
    /// At its lower bound; at zero if it has no bound.
    Lower,
    /// In the basis.
    Basic,
    /// At its upper bound.
    Upper,
}

/// A simplex basis, from which a similar LP is solved quickly.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Basis {
    /// One for each column.
    pub columns: Vec<BasisStatus>,
    /// One for each row.
    pub rows: Vec<BasisStatus>,
}
