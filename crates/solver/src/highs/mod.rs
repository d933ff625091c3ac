//! The HiGHS backend.

mod handle;

use std::ffi::{CStr, c_int};

use crate::backend::Engine;
use crate::{Basis, BasisStatus, Column, Options, Program, Progress, Solution, SolverError, Status};
use handle::{Handle, Listeners, Rows};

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
const DUAL_SIMPLEX: c_int = 1;
const PRIMAL_SIMPLEX: c_int = 4;
/// The presolving, method, scaling and kind of simplex that are tried in turn after a failure.
const ROUTES: [(&CStr, &CStr, c_int, c_int); 5] = [
    (c"on", c"choose", EQUILIBRATION, DUAL_SIMPLEX),
    (c"off", c"choose", EQUILIBRATION, DUAL_SIMPLEX),
    (c"on", c"ipm", EQUILIBRATION, DUAL_SIMPLEX),
    (c"off", c"choose", 0, DUAL_SIMPLEX),
    (c"off", c"choose", EQUILIBRATION, PRIMAL_SIMPLEX),
];
const DEVEX_PRICING: c_int = 1;
const UNBOUNDED_OR_INFEASIBLE: c_int = 9;
/// The method needs dozens; beyond this many it has stalled.
const INTERIOR_POINT_ITERATIONS: c_int = 1000;

const TOLERANCE: f64 = 1e-7;
/// The least that HiGHS accepts.
const FINEST_TOLERANCE: f64 = 1e-10;
/// An LP is solved on where its tolerances may have moved the objective by this share.
const HARMLESS_SHARE: f64 = 1e-8;

pub(crate) struct Highs {
    handle: Handle,
    /// Rows wait here, because HiGHS takes many at once far faster than one by one.
    pending_rows: Rows,
    is_integer: bool,
    objective_scale: f64,
    scaled_costs: Vec<f64>,
    /// The largest finite bound or side at loading.
    extent: f64,
}

impl Highs {
    pub fn load(program: &Program, objective_scale: f64) -> Result<Self, SolverError> {
        let is_integer = program.integer.contains(&true);
        let mut handle = Handle::new();
        handle.set_bool(c"output_flag", false);
        handle.set_int(c"threads", 1);
        handle.set_int(c"ipm_iteration_limit", INTERIOR_POINT_ITERATIONS);
        // By default HiGHS drops coefficients below 1e-9, and refuses those above 1e15.
        handle.set_double(c"small_matrix_value", 1e-12);
        handle.set_double(c"large_matrix_value", 1e20);
        if !is_integer && program.rows().len() < PRESOLVE_FROM_ROWS {
            handle.set_string(c"presolve", c"off");
        }
        let mut padded = None;
        if program.costs.is_empty() {
            // HiGHS does not look at the rows or the constant of a program without columns.
            padded.insert(program.clone()).add_column("", 0.0..=0.0, 0.0);
        }
        if !handle.pass(padded.as_ref().unwrap_or(program), objective_scale) {
            return Err(SolverError::Malformed("HiGHS refuses its bounds or coefficients".into()));
        }
        let scaled_costs = program.costs.iter().map(|cost| cost * objective_scale).collect();
        let sides = [&program.column_lower, &program.column_upper, &program.row_lower, &program.row_upper];
        let extent = sides
            .into_iter()
            .flatten()
            .map(|side| side.abs())
            .filter(|side| side.is_finite())
            .fold(1.0, f64::max);
        let mut highs =
            Self { handle, pending_rows: Rows::default(), is_integer, objective_scale, scaled_costs, extent };
        highs.set_warm(false);
        Ok(highs)
    }

    /// From a given basis few pivots follow, so exact edge weights, scaling and perturbed costs do not pay.
    fn set_warm(&mut self, is_warm: bool) {
        self.handle.set_int(c"simplex_dual_edge_weight_strategy", if is_warm { DEVEX_PRICING } else { -1 });
        self.handle.set_int(c"simplex_scale_strategy", if is_warm { 0 } else { EQUILIBRATION });
        self.handle.set_double(c"dual_simplex_cost_perturbation_multiplier", if is_warm { 0.0 } else { 1.0 });
        // The method can stall, above all without perturbation; the limit then leads to a retry.
        let (columns, rows) = self.handle.size();
        self.limit_iterations(if is_warm { 1000 + 3 * rows } else { 2000 + 3 * (columns + rows) });
    }

    fn limit_iterations(&mut self, iterations: usize) {
        let iterations = c_int::try_from(iterations).ok().filter(|_| !self.is_integer);
        self.handle.set_int(c"simplex_iteration_limit", iterations.unwrap_or(c_int::MAX));
    }

    fn apply(&mut self, options: &Options) {
        let (handle, scale) = (&mut self.handle, self.objective_scale);
        handle.set_double(c"time_limit", options.time_limit_s.unwrap_or(f64::INFINITY));
        let method = if options.interior_point { c"ipm" } else { c"choose" };
        if !self.is_integer {
            return handle.set_string(c"solver", method);
        }
        handle.set_string(c"mip_lp_solver", method);
        handle.set_double(c"mip_feasibility_tolerance", TOLERANCE);
        handle.set_string(c"presolve", if options.skips_presolve { c"off" } else { c"choose" });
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
        let found = |values: &[f64], cost: f64| {
            options.on_solution.iter().for_each(|tell| tell(values, cost / scale))
        };
        let listeners = Listeners {
            interrupt: options.interrupt.and(Some(&unscaled)),
            on_solution: options.on_solution.and(Some(&found)),
        };
        // The codes are those of `HighsModelStatus`.
        match self.handle.run(listeners) {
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
        for (presolve, method, scaling, simplex) in ROUTES {
            if matches!(outcome, Err(_) | Ok(Status::Unbounded)) {
                self.handle.restart();
                self.set_warm(false);
                let (columns, rows) = self.handle.size();
                self.limit_iterations(100_000 + 100 * (columns + rows));
                self.handle.set_string(c"presolve", presolve);
                self.handle.set_int(c"simplex_scale_strategy", scaling);
                self.handle.set_int(c"simplex_strategy", simplex);
                self.handle.set_string(if self.is_integer { c"mip_lp_solver" } else { c"solver" }, method);
                outcome = self.run(options);
                self.handle.set_int(c"simplex_strategy", DUAL_SIMPLEX);
            }
        }
        match outcome {
            Err(UNBOUNDED_OR_INFEASIBLE) if self.has_costs() => self.unbounded_if_feasible(options),
            _ => outcome.map_err(|code| SolverError::Failed(format!("HiGHS ended with model status {code}"))),
        }
    }

    /// Whether what an LP's optimum leaves within the tolerances can matter, at its largest cost or over its widest range.
    fn is_rough(&self, solution: &Solution) -> bool {
        let left =
            |name| self.handle.double_info(name).filter(|&left| left > FINEST_TOLERANCE).unwrap_or(0.0);
        let largest_cost = self.scaled_costs.iter().fold(0.0, |largest, cost| cost.abs().max(largest));
        let doubt =
            left(c"max_primal_infeasibility") * largest_cost + left(c"max_dual_infeasibility") * self.extent;
        doubt > HARMLESS_SHARE * (solution.objective * self.objective_scale).abs().max(1.0)
    }

    /// The optimum to the finest tolerances, if HiGHS reaches it.
    fn polished(&mut self, options: &Options) -> Option<Solution> {
        // At these tolerances it may circle for minutes.
        self.limit_iterations(1000 + self.handle.size().1);
        self.set_tolerances(FINEST_TOLERANCE);
        let status = self.run(options);
        self.set_tolerances(TOLERANCE);
        self.limit_iterations(1000 + 3 * self.handle.size().1);
        (status == Ok(Status::Optimal)).then(|| self.read(Status::Optimal, f64::INFINITY))
    }

    fn set_tolerances(&mut self, tolerance: f64) {
        self.handle.set_double(c"primal_feasibility_tolerance", tolerance);
        self.handle.set_double(c"dual_feasibility_tolerance", tolerance);
    }

    fn has_costs(&self) -> bool {
        self.scaled_costs.iter().any(|&cost| cost != 0.0)
    }

    /// HiGHS may find an improving ray before it knows whether there is any solution; without costs it must decide.
    fn unbounded_if_feasible(&mut self, options: &Options) -> Result<Status, SolverError> {
        let costs = std::mem::take(&mut self.scaled_costs);
        self.handle.set_costs(&vec![0.0; costs.len()]);
        self.handle.set_double(c"objective_bound", f64::INFINITY);
        let stop = |_| options.interrupt.is_some_and(|interrupt| interrupt(Progress::UNKNOWN));
        let status = self.run_with_retries(&Options { interrupt: Some(&stop), ..options.limits() });
        // This also discards the costless solution and its bound.
        self.handle.set_costs(&costs);
        self.handle.restart();
        self.scaled_costs = costs;
        Ok(match status? {
            Status::Optimal => Status::Unbounded,
            status => status,
        })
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
        let solution = self.read(status, options.cutoff.unwrap_or(f64::INFINITY));
        let is_rough = status == Status::Optimal && !self.is_integer && self.is_rough(&solution);
        Ok(is_rough.then(|| self.polished(options)).flatten().unwrap_or(solution))
    }
}
