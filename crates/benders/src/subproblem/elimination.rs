//! Equations that define some of a subproblem's columns, so that a solver need see neither.

use std::fmt;
use std::sync::Arc;

use stormgrid_solver::{Column, Program, Row};

use super::layout::Layout;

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
    blocks: Vec<(Row, Column)>,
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

/// One block within the program that a solver is given.
pub(super) struct Block {
    /// By position, the equation and the column that it defines.
    pub equations: Vec<Option<(Row, Column)>>,
    /// By position, the equation's side.
    pub needs: Vec<f64>,
    /// The equations' terms on other columns, each with its position, in the order of the columns.
    pub injections: Vec<(Column, u32, f64)>,
}

impl Block {
    /// `program` holds the layout's `rows`. `None` unless each equation is among them, on a free and costless column.
    pub fn locate(
        layout: &Layout,
        elimination: &Elimination,
        rows: &[Row],
        program: &Program,
    ) -> Option<Vec<Self>> {
        let mut loaded = vec![None; layout.subproblem.program.rows().len()];
        program.rows().zip(rows).for_each(|(inner, row)| loaded[row.index()] = Some(inner));
        let mut is_defined = vec![false; program.columns().len()];
        let blocks = elimination.blocks.iter().map(|(first_row, first_column)| {
            let mut equations = vec![None; elimination.is_defined.len()];
            for position in (0..equations.len()).filter(|&position| elimination.is_defined[position]) {
                let row = (*loaded.get(first_row.index() + position)?)?;
                let column = (*layout.solver_columns.get(first_column.index() + position)?)?;
                let is_free = program.bounds(column) == (f64::NEG_INFINITY, f64::INFINITY);
                let is_sound =
                    is_free && program.cost(column) == 0.0 && program.sides(row).0 == program.sides(row).1;
                (equations[position], is_defined[column.index()]) =
                    (Some(is_sound.then_some((row, column))?), true);
            }
            Some(Self::new(program, &is_defined, equations))
        });
        blocks.collect()
    }

    fn new(program: &Program, is_defined: &[bool], equations: Vec<Option<(Row, Column)>>) -> Self {
        let (mut needs, mut injections) = (vec![0.0; equations.len()], Vec::new());
        for (position, equation) in (0..).zip(&equations) {
            let Some((row, _)) = *equation else { continue };
            needs[position as usize] = program.sides(row).0;
            let others = program.terms(row).iter().filter(|term| !is_defined[term.0.index()]);
            injections.extend(others.map(|&(column, coefficient)| (column, position, coefficient)));
        }
        injections.sort_unstable_by_key(|&(column, position, _)| (column, position));
        Self { equations, needs, injections }
    }
}
