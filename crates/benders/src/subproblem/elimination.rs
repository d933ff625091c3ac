//! Equations that define some of a subproblem's columns, so that a solver need see neither.

use std::fmt;
use std::sync::Arc;

use stormgrid_solver::{Column, Row};

type Inverse = dyn Fn(&[f64]) -> Vec<f64> + Send + Sync;

/// Blocks of consecutive equality rows that determine as many consecutive free columns, as bus balances do the
/// angles of a network. On those columns, every block has the same symmetric matrix.
///
/// The columns are substituted out, which makes every other row on them dense. So it pays where nearly all such rows
/// are [lazy](crate::Subproblem::lazy_rows). The results are checked against the rows themselves.
#[derive(Clone)]
#[must_use]
pub struct Elimination {
    pub(super) is_defined: Vec<bool>,
    pub(super) inverse: Arc<Inverse>,
    pub(super) blocks: Vec<(Row, Column)>,
}

impl Elimination {
    /// `is_defined` says for each position in a block whether its row and column take part. Given a value for each
    /// position, `inverse` multiplies them by the inverse of that matrix, and leaves zeros at the other positions.
    pub fn new(is_defined: Vec<bool>, inverse: impl Fn(&[f64]) -> Vec<f64> + Send + Sync + 'static) -> Self {
        Self { is_defined, inverse: Arc::new(inverse), blocks: Vec::new() }
    }

    /// Adds blocks, each by its first row and its first column.
    pub fn blocks(mut self, blocks: impl IntoIterator<Item = (Row, Column)>) -> Self {
        self.blocks.extend(blocks);
        self
    }
}

impl fmt::Debug for Elimination {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Elimination").field("blocks", &self.blocks).finish_non_exhaustive()
    }
}

/// The inverse follows from the rows.
impl PartialEq for Elimination {
    fn eq(&self, other: &Self) -> bool {
        self.is_defined == other.is_defined && self.blocks == other.blocks
    }
}
