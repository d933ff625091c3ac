//! The HiGHS backend.

mod handle;

use std::ffi::{CStr, c_int};

use crate::backend::Engine;
use crate::{Basis, BasisStatus, Column, Options, Program, Progress, Solution, SolverError, Status};
use handle::{Handle, Rows};

/// Below this many rows, presolving an LP costs more than it saves.
const PRESOLVE_FROM_ROWS: usize = 2000;
/// Below this many rows, a MILP is solved before the costlier heuristics and restarts pay off.
const HEURISTICS_FROM_ROWS: usize = 3000;
const COSTLY_HEURISTICS: [&CStr; 5] = [
    c"mip_heuristic_run_feasibility_jump",
    c"mip_heuristic_run_rins",
    c"mip_heuristic_run_rens",
    c"mip_heuristic_run_root_reduced_cost",
    c"mip_allow_restart",
];
const FEASIBLE_SOLUTION: c_int = 2;
const EQUILIBRATION: c_int = 2;
const DEVEX_PRICING: c_int = 1;

pub(crate) struct Highs {
    handle: Handle,
    /// Rows wait here, because HiGHS takes many at once far faster than one by one.
    pending_rows: Rows,
    is_integer: bool,
    objective_scale: f64,
}

impl Highs {
    pub fn load(program: &Program) -> Result<Self, SolverError> {
        let is_integer = program.integer.contains(&true);
        let mut handle = Handle::new();
        handle.set_bool(c"output_flag", false);
        handle.set_int(c"threads", 1);
        if is_integer {
            handle.set_double(c"mip_feasibility_tolerance", 1e-7);
        } else if program.rows().len() < PRESOLVE_FROM_ROWS {
            handle.set_string(c"presolve", c"off");
        }
        let mut padded = None;
        if program.costs.is_empty() {
            // HiGHS does not look at the rows or the constant of a program without columns.
            padded.insert(program.clone()).add_column("", 0.0..=0.0, 0.0);
        }
        let objective_scale = program.objective_scale();
        if !handle.pass(padded.as_ref().unwrap_or(program), objective_scale) {
            return Err(SolverError::Malformed("HiGHS refuses its bounds or coefficients".into()));
        }
        Ok(Self { handle, pending_rows: Rows::default(), is_integer, objective_scale })
    }

    /// From a given basis few pivots follow, so exact edge weights, scaling and perturbed costs do not pay.
    fn set_warm(&mut self, is_warm: bool) {
        self.handle.set_int(c"simplex_dual_edge_weight_strategy", if is_warm { DEVEX_PRICING } else { -1 });
        self.handle.set_int(c"simplex_scale_strategy", if is_warm { 0 } else { EQUILIBRATION });
        self.handle.set_double(c"dual_simplex_cost_perturbation_multiplier", if is_warm { 0.0 } else { 1.0 });
        // Without perturbation the method can stall; the limit then leads to a retry.
        self.handle.set_int(
            c"simplex_iteration_limit",
            if is_warm { 1000 + 3 * self.handle.size().1.min(1 << 28) as c_int } else { c_int::MAX },
        );
    }

    fn apply(&mut self, options: &Options) {
        let (handle, scale) = (&mut self.handle, self.objective_scale);
        handle.set_double(c"time_limit", options.time_limit_s.unwrap_or(f64::INFINITY));
        let method = if options.interior_point { c"ipm" } else { c"choose" };
        if !self.is_integer {
            return handle.set_string(c"solver", method);
        }
        handle.set_string(c"mip_lp_solver", method);
        handle.set_double(c"mip_rel_gap", options.relative_gap);
        handle.set_double(c"mip_abs_gap", (options.absolute_gap * scale).max(1e-6));
        handle.set_double(c"objective_bound", options.cutoff.map_or(f64::INFINITY, |cutoff| cutoff * scale));
        // With a cutoff or a start the proof is the work, and a small program is solved before they pay off.
        let seeks_solutions =
            options.cutoff.is_none() && options.start.is_none() && handle.size().1 >= HEURISTICS_FROM_ROWS;
        for option in COSTLY_HEURISTICS {
            handle.set_bool(option, seeks_solutions);
        }
        let nodes = options.node_limit.and_then(|nodes| c_int::try_from(nodes).ok());
        handle.set_int(c"mip_max_nodes", nodes.unwrap_or(c_int::MAX));
        if let Some(values) = options.start {
            handle.set_start(values);
        }
    }

    fn run(&mut self, options: &Options) -> Result<Status, c_int> {
        let scale = self.objective_scale;
        let unscaled = |progress: Progress| {
            let progress = Progress { bound: progress.bound / scale, objective: progress.objective / scale };
            options.interrupt.is_some_and(|interrupt| interrupt(progress))
        };
        // The codes are those of `HighsModelStatus`.
        match self.handle.run(options.interrupt.and(Some(&unscaled))) {
            7 => Ok(Status::Optimal),
            8 | 11 => Ok(Status::Infeasible),
            10 => Ok(Status::Unbounded),
            13 | 16 | 17 | 19 => Ok(Status::Limit),
            code => Err(code),
        }
    }

    /// A bad basis or presolve can leave HiGHS undecided; a fresh start by another route usually does not.
    fn run_with_retries(&mut self, options: &Options) -> Result<Status, SolverError> {
        let mut outcome = self.run(options);
        for (presolve, method) in [(c"on", c"choose"), (c"off", c"choose"), (c"on", c"ipm")] {
            if outcome.is_err() {
                self.handle.restart();
                self.set_warm(false);
                self.handle.set_string(c"presolve", presolve);
                self.handle.set_string(if self.is_integer { c"mip_lp_solver" } else { c"solver" }, method);
                outcome = self.run(options);
            }
        }
        match outcome {
            Err(9) => Ok(Status::Unbounded),
            _ => outcome.map_err(|code| SolverError::Failed(format!("HiGHS ended with model status {code}"))),
        }
    }

    fn read(&self, status: Status, cutoff: f64) -> Solution {
        let unscaled = |name| self.handle.double_info(name).map(|value| value / self.objective_scale);
        let objective = unscaled(c"objective_function_value").unwrap_or(f64::INFINITY);
        let bound = match status {
            Status::Infeasible if self.is_integer => cutoff,
            Status::Infeasible => f64::INFINITY,
            Status::Optimal if !self.is_integer => objective,
            Status::Optimal | Status::Limit if self.is_integer => {
                unscaled(c"mip_dual_bound").map_or(f64::NEG_INFINITY, |bound| bound.min(cutoff))
            }
            _ => f64::NEG_INFINITY,
        };
        let has_values = status == Status::Optimal
            || (status == Status::Limit
                && self.handle.int_info(c"primal_solution_status") == FEASIBLE_SOLUTION);
        if !has_values {
            return Solution::without_values(status, bound);
        }
        let (values, mut row_duals) = self.handle.solution();
        if self.is_integer || status != Status::Optimal {
            row_duals.clear();
        }
        row_duals.iter_mut().for_each(|dual| *dual /= self.objective_scale);
        Solution { status, objective, bound, values, row_duals }
    }

    fn flush_rows(&mut self) -> Result<(), SolverError> {
        let accepted = self.handle.add_rows(&std::mem::take(&mut self.pending_rows));
        if accepted { Ok(()) } else { Err(SolverError::Malformed("HiGHS refuses an added row".into())) }
    }
}

impl Engine for Highs {
    fn add_row(&mut self, sides: (f64, f64), terms: &[(Column, f64)]) {
        self.pending_rows.push(sides, terms);
    }

    fn set_bounds(&mut self, column: Column, bounds: (f64, f64)) {
        self.handle.set_bounds(column, bounds);
    }

    fn set_basis(&mut self, basis: &Basis) {
        let codes =
            |statuses: &[BasisStatus]| statuses.iter().map(|&status| status as c_int).collect::<Vec<_>>();
        self.set_warm(!self.is_integer);
        self.handle.set_basis(&codes(&basis.columns), &codes(&basis.rows));
    }

    fn basis(&mut self) -> Option<Basis> {
        let status = |code: c_int| match code {
            1 => BasisStatus::Basic,
            2 => BasisStatus::Upper,
            _ => BasisStatus::Lower,
        };
        let (columns, rows) = self.handle.basis()?;
        Some(Basis {
            columns: columns.into_iter().map(status).collect(),
            rows: rows.into_iter().map(status).collect(),
        })
    }

    fn solve(&mut self, options: &Options) -> Result<Solution, SolverError> {
        self.flush_rows()?;
        self.apply(options);
        let status = self.run_with_retries(options)?;
        Ok(self.read(status, options.cutoff.unwrap_or(f64::INFINITY)))
    }
}
