//! A linear program that is solved without its defined columns, and answers as if it had them.
//!
//! With `M θ + A x = b` as a block's equations, a row `g·θ + c·x` becomes `(c - Aᵀy)·x + y·b`, where `y = M⁻¹g` are
//! its shift factors. The equations' duals are minus the sum of each such row's dual times its factors.

use std::ops::RangeInclusive;

use stormgrid_solver::{
    Backend, Basis, BasisStatus, Column, Options, Program, Row, Solution, Solver, SolverError, Status,
};

use super::elimination::Block;
use super::layout::Layout;
use super::relaxation::violation;
use super::{Elimination, Term};

/// Smaller coefficients are what is left of a cancellation.
const LEAST_COEFFICIENT: f64 = 1e-11;
/// A solution that misses a row by more shows that the factors are not good enough.
const LARGEST_RESIDUAL: f64 = 1e-6;
/// A lazy column enters once it would earn this share more than it costs.
const LEAST_PROFIT: f64 = 1e-9;

/// A row that is no equation.
struct KeptRow {
    row: Row,
    /// For each block whose columns it has.
    factors: Vec<(usize, Vec<f64>)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// By its block and position.
    Defined(u32, u32),
    /// Held at zero, outside the solver.
    Waiting,
    Active,
}

pub(super) struct Reduced {
    /// With every row and column.
    pub program: Program,
    backend: Backend,
    elimination: Elimination,
    blocks: Vec<Block>,
    /// By column.
    roles: Vec<Role>,
    kept_rows: Vec<KeptRow>,
    /// By column, its place in the solver.
    inner_columns: Vec<Option<Column>>,
    /// `None` until it is needed, and again when columns have become active.
    solver: Option<Solver>,
    /// What the next solver starts from.
    start: Option<Basis>,
}

impl Reduced {
    /// `program` holds the layout's `rows`. It comes back if they do not include the equations.
    pub fn new(
        layout: &Layout,
        rows: &[Row],
        program: Program,
        backend: Backend,
    ) -> Result<Self, Box<Program>> {
        let located = layout.subproblem.elimination.as_ref().and_then(|elimination| {
            Some((elimination.clone(), Block::locate(layout, elimination, rows, &program)?))
        });
        let Some((elimination, blocks)) = located else { return Err(Box::new(program)) };
        let mut roles = vec![Role::Active; program.columns().len()];
        for column in layout.lazy_columns().filter(|&column| program.bounds(column).0 == 0.0) {
            roles[column.index()] = Role::Waiting;
        }
        let mut is_equation = vec![false; rows.len()];
        for (number, block) in (0..).zip(&blocks) {
            for (position, equation) in (0..).zip(&block.equations) {
                if let Some((row, column)) = equation {
                    (is_equation[row.index()], roles[column.index()]) =
                        (true, Role::Defined(number, position));
                }
            }
        }
        let (kept_rows, inner_columns, solver, start) = Default::default();
        let mut reduced =
            Self { program, backend, elimination, blocks, roles, kept_rows, inner_columns, solver, start };
        reduced.kept_rows = reduced
            .program
            .rows()
            .filter(|row| !is_equation[row.index()])
            .map(|row| reduced.kept(row))
            .collect();
        Ok(reduced)
    }

    fn kept(&self, row: Row) -> KeptRow {
        let mut weights: Vec<(usize, Vec<f64>)> = Vec::new();
        for &(column, coefficient) in self.program.terms(row) {
            if let Role::Defined(block, position) = self.roles[column.index()] {
                if weights.last().is_none_or(|last| last.0 != block as usize) {
                    weights.push((block as usize, vec![0.0; self.elimination.is_defined.len()]));
                }
                weights.last_mut().into_iter().for_each(|last| last.1[position as usize] = coefficient);
            }
        }
        let factors =
            weights.into_iter().map(|(block, weights)| (block, (self.elimination.inverse)(&weights)));
        KeptRow { row, factors: factors.collect() }
    }

    /// The first block whose columns these terms have.
    pub fn block_of(&self, mut columns: impl Iterator<Item = Column>) -> Option<usize> {
        columns.find_map(|column| match self.roles[column.index()] {
            Role::Defined(block, _) => Some(block as usize),
            _ => None,
        })
    }

    /// A row's sides and terms in the solver.
    fn substituted(&self, KeptRow { row, factors }: &KeptRow) -> (RangeInclusive<f64>, Vec<Term>) {
        let inner =
            |column: Column, coefficient: f64| Some((self.inner_columns[column.index()]?, coefficient));
        let (mut terms, mut shift) = (Vec::new(), 0.0);
        for (block, factors) in factors.iter().map(|(block, factors)| (&self.blocks[*block], factors)) {
            shift += block.needs.iter().zip(factors).map(|(need, factor)| need * factor).sum::<f64>();
            let injections = block.injections.iter();
            terms.extend(injections.filter_map(|&(column, position, coefficient)| {
                inner(column, -factors[position as usize] * coefficient)
            }));
        }
        terms.extend(
            self.program.terms(*row).iter().filter_map(|&(column, coefficient)| inner(column, coefficient)),
        );
        if !factors.is_empty() {
            terms.sort_by_key(|term| term.0);
            terms.dedup_by(|later, earlier| {
                earlier.1 += if later.0 == earlier.0 { later.1 } else { 0.0 };
                later.0 == earlier.0
            });
            terms.retain(|term| term.1.abs() > LEAST_COEFFICIENT);
        }
        let (lower, upper) = self.program.sides(*row);
        (lower - shift..=upper - shift, terms)
    }

    pub fn add_row(&mut self, sides: RangeInclusive<f64>, terms: &[Term]) -> Result<(), SolverError> {
        let row = self.program.add_row("", sides, terms.iter().copied());
        let kept = self.kept(row);
        let substituted = self.solver.is_some().then(|| self.substituted(&kept));
        self.kept_rows.push(kept);
        self.start.iter_mut().for_each(|start| start.rows.push(BasisStatus::Basic));
        self.solver
            .as_mut()
            .zip(substituted)
            .map_or(Ok(()), |(solver, (sides, terms))| solver.add_row(sides, &terms).map(drop))
    }

    pub fn set_bounds(&mut self, column: Column, bounds: RangeInclusive<f64>) -> Result<(), SolverError> {
        self.program.set_bounds(column, bounds.clone());
        self.activate(&[column]);
        match (&mut self.solver, self.inner_columns.get(column.index())) {
            (Some(solver), Some(&Some(inner))) => solver.set_bounds(inner, bounds),
            _ => Ok(()),
        }
    }

    pub fn set_basis(&mut self, basis: Basis) {
        let in_use =
            self.program.columns().filter(|column| basis.columns[column.index()] != BasisStatus::Lower);
        self.activate(&Vec::from_iter(in_use));
        (self.solver, self.start) = (None, Some(basis));
    }

    pub fn basis(&mut self) -> Option<Basis> {
        let Some(solver) = &mut self.solver else { return self.start.clone() };
        let (inner, mut rows) = (solver.basis()?, vec![BasisStatus::Lower; self.program.rows().len()]);
        for (index, kept) in self.kept_rows.iter().enumerate() {
            rows[kept.row.index()] = inner.rows.get(index).copied().unwrap_or(BasisStatus::Basic);
        }
        let columns = self.roles.iter().zip(&self.inner_columns).map(|(role, column)| match (role, column) {
            (Role::Defined(..), _) => BasisStatus::Basic,
            (_, column) => column.map_or(BasisStatus::Lower, |column| inner.columns[column.index()]),
        });
        Some(Basis { columns: columns.collect(), rows })
    }

    /// Returns whether any of them was waiting.
    fn activate(&mut self, columns: &[Column]) -> bool {
        let waiting: Vec<&Column> =
            columns.iter().filter(|column| self.roles[column.index()] == Role::Waiting).collect();
        if !waiting.is_empty() {
            self.start = self.basis();
            self.solver = None;
            waiting.iter().for_each(|column| self.roles[column.index()] = Role::Active);
        }
        !waiting.is_empty()
    }

    fn load(&mut self) -> Result<Solver, SolverError> {
        let (program, mut inner) = (&self.program, Program::new());
        let columns = program.columns().zip(&self.roles).map(|(column, role)| {
            let (lower, upper) = program.bounds(column);
            (*role == Role::Active).then(|| inner.add_column("", lower..=upper, program.cost(column)))
        });
        self.inner_columns = columns.collect();
        inner.add_constant_cost(program.constant_cost());
        for (sides, terms) in self.kept_rows.iter().map(|kept| self.substituted(kept)) {
            inner.add_row("", sides, terms);
        }
        let mut solver = self.backend.load_for_warm_solves(inner)?;
        if let Some(start) = self.start.take() {
            let columns = start
                .columns
                .iter()
                .zip(&self.inner_columns)
                .filter_map(|(&status, inner)| inner.and(Some(status)));
            let rows = self.kept_rows.iter().map(|kept| start.rows[kept.row.index()]);
            solver.set_basis(&Basis { columns: columns.collect(), rows: rows.collect() });
        }
        Ok(solver)
    }

    /// Fails where the solution does not hold up against the rows themselves.
    pub fn solve(&mut self, options: &Options) -> Result<Solution, SolverError> {
        loop {
            let solver = self.solver.take().map_or_else(|| self.load(), Ok)?;
            let mut solution = self.solver.insert(solver).solve(options)?;
            let entering: Vec<Column> = match solution.status {
                Status::Optimal => {
                    solution.row_duals = self.all_duals(&solution.row_duals);
                    self.profitable_columns(&solution.row_duals)
                }
                Status::Infeasible => self.program.columns().collect(),
                _ => Vec::new(),
            };
            if self.activate(&entering) {
                continue;
            }
            if solution.status == Status::Optimal {
                solution.values = self.all_values(&solution.values);
                if !self
                    .program
                    .rows()
                    .all(|row| violation(&self.program, row, &solution.values) <= LARGEST_RESIDUAL)
                {
                    return Err(SolverError::Failed("the shift factors are too inexact".into()));
                }
            }
            return Ok(solution);
        }
    }

    fn all_values(&self, inner: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = self
            .inner_columns
            .iter()
            .map(|column| column.map_or(0.0, |column| inner[column.index()]))
            .collect();
        for block in &self.blocks {
            let mut needs = block.needs.clone();
            block.injections.iter().for_each(|&(column, position, coefficient)| {
                needs[position as usize] -= coefficient * values[column.index()]
            });
            for (equation, value) in block.equations.iter().zip((self.elimination.inverse)(&needs)) {
                equation.iter().for_each(|(_, column)| values[column.index()] = value);
            }
        }
        values
    }

    fn all_duals(&self, inner: &[f64]) -> Vec<f64> {
        let mut duals = vec![0.0; self.program.rows().len()];
        for (kept, &dual) in self.kept_rows.iter().zip(inner).filter(|(_, dual)| **dual != 0.0) {
            duals[kept.row.index()] = dual;
            for (block, factors) in &kept.factors {
                for (equation, factor) in self.blocks[*block].equations.iter().zip(factors) {
                    equation.iter().for_each(|(row, _)| duals[row.index()] -= dual * factor);
                }
            }
        }
        duals
    }

    fn profitable_columns(&self, duals: &[f64]) -> Vec<Column> {
        let mut earnings = vec![0.0; self.roles.len()];
        for (row, dual) in self.program.rows().zip(duals).filter(|(_, dual)| **dual != 0.0) {
            self.program
                .terms(row)
                .iter()
                .for_each(|&(column, coefficient)| earnings[column.index()] += dual * coefficient);
        }
        let pays = |column: &Column| {
            let cost = self.program.cost(*column);
            self.roles[column.index()] == Role::Waiting
                && earnings[column.index()] - cost > LEAST_PROFIT * cost.abs()
        };
        self.program.columns().filter(pays).collect()
    }
}
