//! What a problem knows of itself beyond its subproblems.

use stormgrid_solver::Column;

use crate::{BendersError, Effort};

/// `value >= constant + slopes · point`, at every feasible point whose integer columns are whole.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueBound {
    pub(crate) value: Column,
    pub(crate) constant: f64,
    pub(crate) slopes: Vec<(Column, f64)>,
}

impl ValueBound {
    /// A bound on a value column, in terms of other master columns.
    pub fn new(value: Column, constant: f64, slopes: impl IntoIterator<Item = (Column, f64)>) -> Self {
        Self { value, constant, slopes: slopes.into_iter().collect() }
    }
}

/// A source of cuts and of good points that uses the problem's structure.
///
/// The search asks both questions in turn before it branches, until the gap is closed or neither has an answer.
/// Each answer should be a slice of work that does not depend on the clock.
pub trait Adviser: Sync {
    /// Cuts that are strong near this solution of the relaxed master; `None` once it has no better ones.
    ///
    /// The search trusts them: one that is not valid makes its bound false.
    fn cuts(&self, point: &[f64], effort: &Effort) -> Result<Option<Vec<ValueBound>>, BendersError>;

    /// A point that may beat the incumbent, or else the incumbent; `None` once it has given up.
    ///
    /// The search checks it against the master's rows, and certifies it. The effort's tolerance is
    /// the gain that would close the gap. Until some point is feasible, `incumbent` is the last that was tried.
    fn improve(&self, incumbent: &[f64], effort: &Effort) -> Result<Option<Vec<f64>>, BendersError>;

    /// Whether its points already try the neighbours of this integer column, so that the search need not.
    fn decides(&self, _column: Column) -> bool {
        false
    }
}
