//! What a solve returns, and what it can resume from.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::cut::Cut;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The bounds are within the gap.
    Optimal,
    /// The solve stopped before they were.
    Limit,
    /// No point is feasible.
    Infeasible,
}

/// What a solve has learned: its cuts, its best point and its bound.
///
/// It stays valid for the same problem, and for one that only appends parts without value columns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Memory {
    pub(crate) cuts: Vec<Cut>,
    pub(crate) binding_parts: Vec<usize>,
    pub(crate) best_point: Option<Vec<f64>>,
    pub(crate) lower_bound: Option<f64>,
}

/// How much work a solve did. Seconds are summed over threads, except for certification.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// Nodes of all search trees.
    pub nodes: u64,
    /// Relaxed subproblems solved for cuts.
    pub subproblem_solves: u64,
    /// Time in the master's linear programs and trees.
    pub master_s: f64,
    /// Time in relaxed subproblems.
    pub subproblems_s: f64,
    /// Wall-clock time in certification and in exact solves over the subproblems' integer variables.
    pub integer_s: f64,
}

impl AddAssign<&Self> for Statistics {
    fn add_assign(&mut self, other: &Self) {
        self.nodes += other.nodes;
        self.subproblem_solves += other.subproblem_solves;
        self.master_s += other.master_s;
        self.subproblems_s += other.subproblems_s;
        self.integer_s += other.integer_s;
    }
}

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// The best certified point, with a value for each master column. Value columns hold only estimates.
    pub point: Option<Vec<f64>>,
    /// That point's true cost; infinite if there is none.
    pub upper_bound: f64,
    /// Nothing costs less.
    pub lower_bound: f64,
    /// What a later solve can start from.
    pub memory: Memory,
    /// The work done.
    pub statistics: Statistics,
}
