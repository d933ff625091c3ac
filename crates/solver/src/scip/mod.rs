//! The SCIP backend: MILPs go to SCIP itself, LPs straight to its simplex solver.

mod basis;
mod interval;
mod model;
mod search;
mod simplex;
mod watchdog;

use std::sync::Once;

use russcip::{Retcode, ffi};

use crate::backend::Engine;
use crate::{Backend, Basis, Column, Options, Program, Progress, Solution, SolverError, Status};
use simplex::Simplex;

/// The same as in HiGHS, so that both call the same programs feasible.
const TOLERANCE: f64 = 1e-7;

pub(crate) struct Scip {
    program: Program,
    objective_scale: f64,
    /// The LP solver, which a MILP does not have.
    simplex: Option<Simplex>,
}

impl Scip {
    pub fn load(program: &Program, objective_scale: f64) -> Result<Self, SolverError> {
        silence_errors();
        let is_integer = program.integer.contains(&true);
        let simplex = if is_integer { None } else { Some(Simplex::new(program, objective_scale)?) };
        Ok(Self { program: program.clone(), objective_scale, simplex })
    }
}

impl Engine for Scip {
    fn add_row(&mut self, (lower, upper): (f64, f64), terms: &[(Column, f64)]) {
        self.program.add_row("", lower..=upper, terms.iter().copied());
    }

    fn set_bounds(&mut self, column: Column, (lower, upper): (f64, f64)) {
        self.program.set_bounds(column, lower..=upper);
        if let Some(simplex) = &mut self.simplex {
            simplex.mark_changed(column);
        }
    }

    fn set_basis(&mut self, basis: &Basis) {
        if let Some(simplex) = &mut self.simplex {
            simplex.hint(basis);
        }
    }

    fn basis(&mut self) -> Option<Basis> {
        self.simplex.as_ref()?.basis()
    }

    fn solve(&mut self, options: &Options) -> Result<Solution, SolverError> {
        let program = &self.program;
        if !interval::all_can_hold(program) {
            let cutoff = options.cutoff.filter(|_| self.simplex.is_none());
            return Ok(Solution::without_values(Status::Infeasible, cutoff.unwrap_or(f64::INFINITY)));
        }
        if program.costs.is_empty() {
            let (objective, row_duals) = (program.constant_cost, vec![0.0; program.rows().len()]);
            let values = Vec::new();
            return Ok(Solution { status: Status::Optimal, objective, bound: objective, values, row_duals });
        }
        if options.time_limit_s == Some(0.0) || options.interrupt.is_some_and(|stop| stop(Progress::UNKNOWN))
        {
            return Ok(Solution::without_values(Status::Limit, f64::NEG_INFINITY));
        }
        match &mut self.simplex {
            Some(simplex) => match simplex.solve(program, options) {
                Ok(solution) if solution.status != Status::Unbounded => Ok(solution),
                // SCIP's simplex calls some badly scaled programs unbounded, so HiGHS has the last word.
                Ok(_) | Err(SolverError::Failed(_)) => {
                    Backend::Highs.engine(program, self.objective_scale)?.solve(options)
                }
                Err(error) => Err(error),
            },
            None => search::solve(program, self.objective_scale, options),
        }
    }
}

/// SCIP prints errors even when told to be quiet; their codes reach the caller anyway.
#[allow(unsafe_code)]
fn silence_errors() {
    static SILENCED: Once = Once::new();
    // SAFETY: no printer is a valid setting, and `Once` orders this write before our other calls into SCIP.
    SILENCED.call_once(|| unsafe { ffi::SCIPmessageSetErrorPrinting(None, std::ptr::null_mut()) });
}

fn check(code: ffi::SCIP_RETCODE) -> Result<(), SolverError> {
    match Retcode::from(code) {
        Retcode::Okay => Ok(()),
        code => Err(SolverError::Failed(format!("SCIP returned {code:?}"))),
    }
}
