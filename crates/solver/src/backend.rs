//! The interface that hides which solver runs.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::highs::Highs;
use crate::integer::IntegerProgram;
use crate::simplex::Simplex;
use crate::supervision::{self, SharedEngine, locked};
use crate::{Basis, Column, Options, Program, Solution, scaling};

/// An LP with fewer rows is presolved in a moment, and the backends listen during the rest.
const SUPERVISED_FROM_ROWS: usize = 10_000;
/// The backends recurse deeply, and are written for the stack of a main thread.
const STACK_BYTES: usize = 16 << 20;

/// A solver library. Each runs on one thread.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Backend {
    /// HiGHS, always compiled in.
    #[default]
    Highs,
    /// SCIP, with the `scip` feature.
    Scip,
}

/// Why a program could not be solved at all. Infeasibility and limits are a [`Status`](crate::Status) instead.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {
    /// The backend is not compiled in.
    #[error("this build has no SCIP; build it with the `scip` feature")]
    Unavailable,
    /// The program holds something that no solver accepts.
    #[error("the program is malformed: {0}")]
    Malformed(String),
    /// The backend gave up.
    #[error("the solver failed: {0}")]
    Failed(String),
}

/// What each backend implements. Arguments are already checked against the program's size.
pub(crate) trait Engine: Send {
    fn add_row(&mut self, sides: (f64, f64), terms: &[(Column, f64)]);
    fn set_bounds(&mut self, column: Column, bounds: (f64, f64));
    fn set_basis(&mut self, basis: &Basis);
    fn basis(&mut self) -> Option<Basis>;
    fn solve(&mut self, options: &Options) -> Result<Solution, SolverError>;
}

impl Backend {
    /// Whether this build holds the backend.
    pub fn is_available(self) -> bool {
        self == Self::Highs || cfg!(feature = "scip")
    }

    /// Hands a copy of `program` to the backend.
    pub fn load(self, program: &Program) -> Result<Solver, SolverError> {
        self.check(program)?;
        let is_integer = program.integer.contains(&true);
        let engine = if is_integer {
            Box::new(IntegerProgram { backend: self, program: program.clone() })
        } else {
            scaling::load(self, program)?
        };
        let (columns, rows) = (program.columns().len(), program.rows().len());
        Ok(Solver { engine: Arc::new(Mutex::new(engine)), is_integer, columns, rows })
    }

    /// The same for an LP that is solved from a good basis, or many times with small changes.
    ///
    /// With HiGHS, a light simplex method of this crate's own comes first, since HiGHS would spend most of its time on
    /// setting up. Its answers are checked against the program, and HiGHS takes over where one does not hold up.
    pub fn load_for_warm_solves(self, program: Program) -> Result<Solver, SolverError> {
        if self != Self::Highs || !Simplex::suits(&program) {
            return self.load(&program);
        }
        self.check(&program)?;
        let (columns, rows) = (program.columns().len(), program.rows().len());
        Ok(Solver {
            engine: Arc::new(Mutex::new(Box::new(Simplex::new(program)))),
            is_integer: false,
            columns,
            rows,
        })
    }

    fn check(self, program: &Program) -> Result<(), SolverError> {
        let (columns, rows) = (program.costs.len(), program.row_starts.len());
        check_terms(&program.terms, columns)?;
        let sides = [&program.column_lower, &program.column_upper, &program.row_lower, &program.row_upper];
        if sides.into_iter().flatten().any(|side| side.is_nan()) {
            return Err(SolverError::Malformed("a bound is NaN".into()));
        }
        if !program.costs.iter().chain([&program.constant_cost]).all(|cost| cost.is_finite()) {
            return Err(SolverError::Malformed("a cost is not finite".into()));
        }
        if i32::try_from(program.terms.len().max(columns).max(rows)).is_err() {
            return Err(SolverError::Malformed("it has over 2^31 entries".into()));
        }
        if self.is_available() { Ok(()) } else { Err(SolverError::Unavailable) }
    }

    /// The library itself, holding `program` with its costs multiplied by `objective_scale`.
    pub(crate) fn engine(
        self,
        program: &Program,
        objective_scale: f64,
    ) -> Result<Box<dyn Engine>, SolverError> {
        match self {
            Self::Highs => Ok(Box::new(Highs::load(program, objective_scale)?)),
            #[cfg(feature = "scip")]
            Self::Scip => Ok(Box::new(crate::scip::Scip::load(program, objective_scale)?)),
            #[cfg(not(feature = "scip"))]
            Self::Scip => Err(SolverError::Unavailable),
        }
    }
}

pub(crate) fn solver_thread() -> std::thread::Builder {
    std::thread::Builder::new().name("solver".into()).stack_size(STACK_BYTES)
}

fn check_terms(terms: &[(Column, f64)], columns: usize) -> Result<(), SolverError> {
    match terms.iter().find(|(column, coefficient)| column.index() >= columns || !coefficient.is_finite()) {
        Some((column, coefficient)) => Err(SolverError::Malformed(format!(
            "a row has coefficient {coefficient} on column {} of {columns}",
            column.index()
        ))),
        None => Ok(()),
    }
}

/// A loaded program, which can be changed and solved again.
pub struct Solver {
    engine: SharedEngine,
    is_integer: bool,
    columns: usize,
    rows: usize,
}

impl Solver {
    /// Appends a constraint whose terms are in rising order of column.
    pub fn add_row(
        &mut self,
        sides: RangeInclusive<f64>,
        terms: &[(Column, f64)],
    ) -> Result<(), SolverError> {
        check_terms(terms, self.columns)?;
        if !terms.is_sorted_by(|left, right| left.0 < right.0)
            || sides.start().is_nan()
            || sides.end().is_nan()
        {
            return Err(SolverError::Malformed("a row's columns do not rise, or a side is NaN".into()));
        }
        locked(&self.engine).add_row(sides.into_inner(), terms);
        self.rows += 1;
        Ok(())
    }

    /// Replaces a variable's bounds.
    pub fn set_bounds(&mut self, column: Column, bounds: RangeInclusive<f64>) -> Result<(), SolverError> {
        if column.index() >= self.columns || bounds.is_empty() {
            return Err(SolverError::Malformed(format!("bounds {bounds:?} on column {}", column.index())));
        }
        locked(&self.engine).set_bounds(column, bounds.into_inner());
        Ok(())
    }

    /// Starts the next LP solve from `basis`. It is only a hint: it may be singular, and one of the wrong
    /// size is ignored.
    pub fn set_basis(&mut self, basis: &Basis) {
        if basis.columns.len() == self.columns && basis.rows.len() == self.rows {
            locked(&self.engine).set_basis(basis);
        }
    }

    /// The basis at which the last LP solve ended.
    pub fn basis(&mut self) -> Option<Basis> {
        locked(&self.engine).basis()
    }

    /// Solves the program as it now stands.
    pub fn solve(&mut self, options: &Options) -> Result<Solution, SolverError> {
        let start = options.start.filter(|values| values.len() == self.columns);
        let options = Options { start, ..*options };
        let may_stop = options.interrupt.is_some() || options.time_limit_s.is_some();
        if may_stop && (self.is_integer || self.rows >= SUPERVISED_FROM_ROWS) {
            return supervision::solve(&self.engine, &options);
        }
        locked(&self.engine).solve(&options)
    }
}
