//! A subproblem's relaxation in a solver: with its defined columns substituted out where it has any, or else whole.

use std::ops::RangeInclusive;

use stormgrid_solver::{Backend, Basis, Column, Options, Row, Solution, Solver, SolverError};

use super::Term;
use super::layout::Layout;
use super::reduced::Reduced;

pub(super) enum LinearProgram {
    Whole(Solver),
    Reduced(Box<Reduced>, Backend),
}

impl LinearProgram {
    pub fn load(layout: &Layout, rows: &[Row], backend: Backend) -> Result<Self, SolverError> {
        Ok(match Reduced::new(layout, rows, layout.program_with(rows), backend) {
            Ok(reduced) => Self::Reduced(Box::new(reduced), backend),
            Err(program) => Self::Whole(backend.load_for_warm_solves(*program)?),
        })
    }

    /// If a row on these columns is dense, the block that makes it so.
    pub fn dense_block(&self, columns: impl Iterator<Item = Column>) -> Option<usize> {
        match self {
            Self::Whole(_) => None,
            Self::Reduced(reduced, _) => reduced.block_of(columns),
        }
    }

    pub fn add_row(&mut self, sides: RangeInclusive<f64>, terms: &[Term]) -> Result<(), SolverError> {
        match self {
            Self::Whole(solver) => solver.add_row(sides, terms).map(drop),
            Self::Reduced(reduced, _) => reduced.add_row(sides, terms),
        }
    }

    pub fn set_bounds(&mut self, column: Column, bounds: RangeInclusive<f64>) -> Result<(), SolverError> {
        match self {
            Self::Whole(solver) => solver.set_bounds(column, bounds),
            Self::Reduced(reduced, _) => reduced.set_bounds(column, bounds),
        }
    }

    pub fn set_basis(&mut self, basis: Basis) {
        match self {
            Self::Whole(solver) => solver.set_basis(&basis),
            Self::Reduced(reduced, _) => reduced.set_basis(basis),
        }
    }

    pub fn basis(&mut self) -> Option<Basis> {
        match self {
            Self::Whole(solver) => solver.basis(),
            Self::Reduced(reduced, _) => reduced.basis(),
        }
    }

    /// Where the reduced form fails, the whole one takes over for good.
    pub fn solve(&mut self, options: &Options) -> Result<Solution, SolverError> {
        match self {
            Self::Whole(solver) => solver.solve(options),
            Self::Reduced(reduced, backend) => match reduced.solve(options) {
                Err(_) => {
                    *self = Self::Whole(backend.load(&reduced.program)?);
                    self.solve(options)
                }
                solution => solution,
            },
        }
    }
}
