//! Linear programs through SCIP's LP interface, which keeps its basis between solves.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::ptr::{null, null_mut};
use std::time::Instant;

use russcip::ffi;

use super::interval::{HUGE, normalised};
use super::watchdog::{Remote, watched};
use super::{TOLERANCE, basis, check};
use crate::{Basis, Column, Options, Program, Progress, Solution, SolverError, Status};

const WALL_CLOCK: c_int = 2;
/// Below this many rows, presolving costs more than it saves.
const PRESOLVE_FROM_ROWS: usize = 2000;

/// The ways to solve, tried in order: a singular basis or bad scaling can leave one undecided.
#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    Warm,
    Cold,
    UnscaledPrimal,
    Presolved,
}

/// Owns one LP solver. The pointer is valid from `new` until `drop`, which every call below relies on.
/// Changes to the program reach the solver together, at the next solve.
pub(super) struct Simplex {
    raw: *mut ffi::SCIP_LPI,
    objective_scale: f64,
    columns: usize,
    loaded_rows: usize,
    changed_columns: Vec<Column>,
    hint: Option<Basis>,
    has_basis: bool,
}

// SAFETY: the solver keeps no state in the thread that used it.
unsafe impl Send for Simplex {}

impl Simplex {
    pub fn new(program: &Program, objective_scale: f64) -> Result<Self, SolverError> {
        let mut raw = null_mut();
        // SAFETY: the name is a C string, and without a message handler nothing is printed.
        check(unsafe {
            ffi::SCIPlpiCreate(&mut raw, null_mut(), c"".as_ptr(), ffi::SCIP_ObjSen_SCIP_OBJSEN_MINIMIZE)
        })?;
        let mut simplex = Self {
            raw,
            objective_scale,
            columns: program.costs.len(),
            loaded_rows: 0,
            changed_columns: Vec::new(),
            hint: None,
            has_basis: false,
        };
        simplex.set_real(ffi::SCIP_LPParam_SCIP_LPPAR_FEASTOL, TOLERANCE)?;
        simplex.set_real(ffi::SCIP_LPParam_SCIP_LPPAR_DUALFEASTOL, TOLERANCE)?;
        simplex.set_int(ffi::SCIP_LPParam_SCIP_LPPAR_TIMING, WALL_CLOCK)?;
        simplex.load_columns(program)?;
        Ok(simplex)
    }

    pub fn mark_changed(&mut self, column: Column) {
        self.changed_columns.push(column);
    }

    pub fn hint(&mut self, basis: &Basis) {
        self.hint = Some(basis.clone());
    }

    pub fn basis(&self) -> Option<Basis> {
        let (mut columns, mut rows) =
            self.has_basis.then(|| (vec![0; self.columns], vec![0; self.loaded_rows]))?;
        // SAFETY: the arrays have the loaded size.
        check(unsafe { ffi::SCIPlpiGetBase(self.raw, columns.as_mut_ptr(), rows.as_mut_ptr()) }).ok()?;
        Some(Basis { columns: basis::decode(&columns), rows: basis::decode(&rows) })
    }

    pub fn solve(&mut self, program: &Program, options: &Options) -> Result<Solution, SolverError> {
        self.load_changed_bounds(program)?;
        self.load_new_rows(program)?;
        self.load_hint(program);
        let status = self.run_with_retries(program, options)?;
        self.has_basis = status == Status::Optimal;
        match status {
            Status::Optimal => self.read(program),
            Status::Infeasible => Ok(Solution::without_values(status, f64::INFINITY)),
            Status::Unbounded | Status::Limit => Ok(Solution::without_values(status, f64::NEG_INFINITY)),
        }
    }

    fn set_int(&mut self, parameter: ffi::SCIP_LPPARAM, value: c_int) -> Result<(), SolverError> {
        // SAFETY: only plain values are passed.
        check(unsafe { ffi::SCIPlpiSetIntpar(self.raw, parameter, value) })
    }

    fn set_real(&mut self, parameter: ffi::SCIP_LPPARAM, value: f64) -> Result<(), SolverError> {
        // SAFETY: only plain values are passed.
        check(unsafe { ffi::SCIPlpiSetRealpar(self.raw, parameter, value) })
    }

    fn ends(&self, intervals: impl Iterator<Item = (f64, f64)>) -> (Vec<f64>, Vec<f64>) {
        // SAFETY: this only reads the solver.
        let infinity = unsafe { ffi::SCIPlpiInfinity(self.raw) };
        intervals.map(|interval| normalised(interval, infinity)).unzip()
    }

    fn load_columns(&mut self, program: &Program) -> Result<(), SolverError> {
        let costs: Vec<f64> = program.costs.iter().map(|cost| cost * self.objective_scale).collect();
        let (lower, upper) = self.ends(program.columns().map(|column| program.bounds(column)));
        let (count, lower, upper) = (costs.len() as c_int, lower.as_ptr(), upper.as_ptr());
        // SAFETY: each array has `count` entries, and columns without terms need no matrix.
        check(unsafe {
            ffi::SCIPlpiAddCols(
                self.raw,
                count,
                costs.as_ptr(),
                lower,
                upper,
                null_mut(),
                0,
                null(),
                null(),
                null(),
            )
        })
    }

    fn load_changed_bounds(&mut self, program: &Program) -> Result<(), SolverError> {
        let changed = std::mem::take(&mut self.changed_columns);
        if changed.is_empty() {
            return Ok(());
        }
        let (lower, upper) = self.ends(changed.iter().map(|&column| program.bounds(column)));
        let indices: Vec<c_int> = changed.iter().map(|column| column.index() as c_int).collect();
        // SAFETY: the arrays are equally long, and the columns are the loaded program's.
        check(unsafe {
            ffi::SCIPlpiChgBounds(
                self.raw,
                indices.len() as c_int,
                indices.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
            )
        })
    }

    fn load_new_rows(&mut self, program: &Program) -> Result<(), SolverError> {
        let Some(&first_term) = program.row_starts.get(self.loaded_rows) else {
            return Ok(());
        };
        let (lower, upper) = self.ends(program.rows().skip(self.loaded_rows).map(|row| program.sides(row)));
        let starts: Vec<c_int> = program.row_starts[self.loaded_rows..]
            .iter()
            .map(|start| (start - first_term) as c_int)
            .collect();
        let (columns, values): (Vec<c_int>, Vec<f64>) = program.terms[first_term..]
            .iter()
            .map(|&(column, value)| (column.index() as c_int, value))
            .unzip();
        // SAFETY: each array has the length passed with it, and the columns are the loaded program's.
        check(unsafe {
            ffi::SCIPlpiAddRows(
                self.raw,
                starts.len() as c_int,
                lower.as_ptr(),
                upper.as_ptr(),
                null_mut(),
                values.len() as c_int,
                starts.as_ptr(),
                columns.as_ptr(),
                values.as_ptr(),
            )
        })?;
        self.loaded_rows += starts.len();
        Ok(())
    }

    fn load_hint(&mut self, program: &Program) {
        if let Some(hint) = self.hint.take() {
            let (columns, rows) = basis::encode(&hint, program);
            // SAFETY: there is a code for each of the program's columns and rows, all of which are loaded.
            self.has_basis =
                check(unsafe { ffi::SCIPlpiSetBase(self.raw, columns.as_ptr(), rows.as_ptr()) }).is_ok();
        }
    }

    fn run_with_retries(&mut self, program: &Program, options: &Options) -> Result<Status, SolverError> {
        let started = Instant::now();
        let is_large_and_cold = !self.has_basis && self.loaded_rows >= PRESOLVE_FROM_ROWS;
        let first = if is_large_and_cold { Attempt::Presolved } else { Attempt::Warm };
        self.has_basis = false;
        // The method can stall; the limit then leads to the next attempt.
        let iterations = c_int::try_from(100_000 + 100 * (self.columns + self.loaded_rows));
        self.set_int(ffi::SCIP_LPParam_SCIP_LPPAR_LPITLIM, iterations.unwrap_or(c_int::MAX))?;
        for attempt in [first, Attempt::Cold, Attempt::UnscaledPrimal, Attempt::Presolved] {
            let left_s = options.time_limit_s.unwrap_or(HUGE).min(HUGE) - started.elapsed().as_secs_f64();
            if left_s <= 0.0 {
                return Ok(Status::Limit);
            }
            self.set_real(ffi::SCIP_LPParam_SCIP_LPPAR_LPTILIM, left_s)?;
            self.set_int(ffi::SCIP_LPParam_SCIP_LPPAR_FROMSCRATCH, (attempt != Attempt::Warm).into())?;
            self.set_int(ffi::SCIP_LPParam_SCIP_LPPAR_PRESOLVING, (attempt == Attempt::Presolved).into())?;
            self.set_int(ffi::SCIP_LPParam_SCIP_LPPAR_SCALING, (attempt != Attempt::UnscaledPrimal).into())?;
            if let Some(status) = self.run(program, options, attempt).ok().and_then(|()| self.status()) {
                return Ok(status);
            }
        }
        Err(SolverError::Failed("SCIP's simplex ended undecided".into()))
    }

    fn run(&mut self, program: &Program, options: &Options, attempt: Attempt) -> Result<(), SolverError> {
        let remote = &Remote(self.raw);
        let poll = options.interrupt.map(|interrupt| {
            move || {
                if interrupt(Progress::UNKNOWN) {
                    // SAFETY: this sets a flag that is meant to be set during a solve, from outside it.
                    unsafe { ffi::SCIPlpiInterrupt(remote.address(), 1) };
                }
            }
        });
        let solve =
            if attempt == Attempt::UnscaledPrimal { ffi::SCIPlpiSolvePrimal } else { ffi::SCIPlpiSolveDual };
        // SAFETY: no arguments besides the solver, and the watchdog has not started when the flag is cleared.
        unsafe {
            check(ffi::SCIPlpiInterrupt(self.raw, 0))?;
            check(watched(program, poll, || solve(self.raw)))
        }
    }

    fn status(&self) -> Option<Status> {
        // SAFETY: these only read the solver.
        let holds = |test: unsafe extern "C" fn(*mut ffi::SCIP_LPI) -> u32| unsafe { test(self.raw) } != 0;
        // An interrupt is reported as a time limit.
        if holds(ffi::SCIPlpiIsTimelimExc) {
            Some(Status::Limit)
        } else if !holds(ffi::SCIPlpiIsStable) {
            None
        } else if holds(ffi::SCIPlpiIsOptimal) {
            Some(Status::Optimal)
        } else if holds(ffi::SCIPlpiIsPrimalInfeasible) {
            Some(Status::Infeasible)
        } else {
            holds(ffi::SCIPlpiExistsPrimalRay).then_some(Status::Unbounded)
        }
    }

    fn read(&self, program: &Program) -> Result<Solution, SolverError> {
        let (mut values, mut row_duals) = (vec![0.0; self.columns], vec![0.0; self.loaded_rows]);
        let skip = null_mut();
        // SAFETY: the arrays have the loaded size, and SCIP skips null ones.
        check(unsafe {
            ffi::SCIPlpiGetSol(self.raw, skip, values.as_mut_ptr(), row_duals.as_mut_ptr(), skip, skip)
        })?;
        row_duals.iter_mut().for_each(|dual| *dual /= self.objective_scale);
        let objective = program.objective(&values);
        Ok(Solution { status: Status::Optimal, objective, bound: objective, values, row_duals })
    }
}

impl Drop for Simplex {
    fn drop(&mut self) {
        // SAFETY: the solver is live, and is not used again.
        unsafe { ffi::SCIPlpiFree(&mut self.raw) };
    }
}
