//! What one solve of a subproblem leaves for the next.

use serde::{Deserialize, Serialize};
use stormgrid_solver::{BasisStatus, Column, Program, Row};

/// A lazy row stays in the solver for this many solves after it last bound.
const PATIENCE: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct RowState {
    status: BasisStatus,
    /// Solves until a lazy row is left out again.
    life: u8,
    slack_is_basic: bool,
}

/// The last basis of a subproblem, with the lazy rows that it needed.
///
/// It only affects speed, and helps any subproblem with as many rows and columns.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct WarmStart {
    columns: Vec<BasisStatus>,
    rows: Vec<RowState>,
}

impl WarmStart {
    pub(super) fn fits(&self, program: &Program) -> bool {
        self.columns.len() == program.columns().len() && self.rows.len() == program.rows().len()
    }

    pub(super) fn column(&self, column: Column) -> BasisStatus {
        self.columns[column.index()]
    }

    pub(super) fn row(&self, row: Row) -> BasisStatus {
        self.rows[row.index()].status
    }

    /// Whether the basis stays square without a row and these columns.
    pub(super) fn can_spare(&self, row: Row, terms: &[(Column, f64)]) -> bool {
        let basic = terms.iter().filter(|term| self.column(term.0) == BasisStatus::Basic).count();
        basic + usize::from(self.row(row) == BasisStatus::Basic) <= 1
    }

    pub(super) fn needs(&self, row: Row) -> bool {
        self.rows[row.index()].life > 0
    }

    pub(super) fn slack_is_basic(&self, row: Row) -> bool {
        self.rows[row.index()].slack_is_basic
    }

    /// Begins a new record, in which everything not set afterwards was outside the solver.
    pub(super) fn age(&mut self, program: &Program) {
        if !self.fits(program) {
            self.rows = vec![
                RowState { status: BasisStatus::Basic, life: 0, slack_is_basic: false };
                program.rows().len()
            ];
        }
        self.columns = vec![BasisStatus::Lower; program.columns().len()];
        for row in &mut self.rows {
            *row = RowState {
                status: BasisStatus::Basic,
                life: row.life.saturating_sub(1),
                slack_is_basic: false,
            };
        }
    }

    pub(super) fn set_column(&mut self, column: Column, status: BasisStatus) {
        self.columns[column.index()] = status;
    }

    pub(super) fn set_row(
        &mut self,
        row: Row,
        status: BasisStatus,
        slack_is_basic: bool,
        was_violated: bool,
    ) {
        let state = &mut self.rows[row.index()];
        let life = if was_violated || status != BasisStatus::Basic { PATIENCE } else { state.life };
        *state = RowState { status, life, slack_is_basic };
    }
}
