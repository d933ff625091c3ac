//! Solves one grid after another by the chosen method, keeping what stays valid in between.

use stormgrid_benders::{Benders, Memory, Monitor, Statistics};
use stormgrid_grid_model::{Grid, GridData};
use stormgrid_results::{OperatedPlan, Solution, Status};

use crate::explain::explain;
use crate::split::Split;
use crate::watch::Watch;
use crate::{Method, PlanError, Planner, classic, monolithic};

pub(crate) struct Engine<'a> {
    planner: &'a Planner,
    watch: &'a Watch,
    monitor: &'a dyn Monitor,
    /// The last grid solved by decomposition, with its cuts.
    last: Option<(Grid, Memory)>,
}

impl<'a> Engine<'a> {
    /// `monitor` follows the decomposition on behalf of `watch`.
    pub fn new(planner: &'a Planner, watch: &'a Watch, monitor: &'a dyn Monitor) -> Self {
        Self { planner, watch, monitor, last: None }
    }

    /// What has been learned that holds for `grid`.
    pub fn memory(&self, grid: &Grid) -> Option<&Memory> {
        self.last.as_ref().filter(|(last, _)| only_adds_contingencies(last, grid)).map(|(_, memory)| memory)
    }

    /// Takes over what an earlier run learned about `grid`.
    pub fn remember(&mut self, grid: &Grid, memory: Memory) {
        self.last = Some((grid.clone(), memory));
    }

    /// Plans against the grid's listed contingencies and priced outages.
    ///
    /// Decomposition stops at `gap`. If that is wider than the planner's, the status may be a limit.
    pub fn solve(&mut self, grid: &Grid, gap: f64) -> Result<Solution, PlanError> {
        let start_s = self.watch.elapsed_s();
        let mut solution = match self.planner.method {
            Method::Benders => self.decompose(grid, gap)?,
            Method::Monolithic => monolithic::solve(self.planner, self.watch, grid)?,
            Method::Classic => classic::solve(self.planner, self.watch, grid)?,
        };
        if solution.status == Status::Infeasible {
            self.watch.observer.on_message("no plan exists; looking for the cause");
            solution.shortfalls = explain(grid, self.planner.solver, self.watch);
        }
        self.watch.record(
            solution.lower_bound_musd.unwrap_or(f64::NAN),
            solution.total_cost_musd().unwrap_or(f64::NAN),
        );
        solution.history = self.watch.take_history();
        solution.timing.total_s = self.watch.elapsed_s() - start_s;
        Ok(solution)
    }

    fn decompose(&mut self, grid: &Grid, gap: f64) -> Result<Solution, PlanError> {
        let memory = self.memory(grid).cloned();
        let split = Split::new(grid).executor(self.planner.executor.clone());
        let benders = Benders::new().gap(gap).backend(self.planner.solver).monitor(self.monitor);
        let outcome = benders.resume(memory.unwrap_or_default()).solve(&split)?;
        self.remember(grid, outcome.memory);

        let mut solution = conclude(split.into_best(), outcome.lower_bound, self.planner.gap);
        record_work(&mut solution, &outcome.statistics);
        Ok(solution)
    }
}

pub(crate) fn record_work(solution: &mut Solution, statistics: &Statistics) {
    let timing = &mut solution.timing;
    timing.master_s = statistics.master_s;
    timing.subproblems_s = statistics.subproblems_s;
    timing.commitment_s = statistics.integer_s;
    timing.subproblem_solves = statistics.subproblem_solves;
}

fn only_adds_contingencies(earlier: &Grid, later: &Grid) -> bool {
    let mut trimmed = GridData::clone(later);
    trimmed.contingencies.truncate(earlier.contingencies.len());
    trimmed == **earlier
}

/// The solution that an audited plan and a proven bound amount to. An infinite bound proves infeasibility.
pub(crate) fn conclude(best: Option<OperatedPlan>, lower_bound_musd: f64, gap: f64) -> Solution {
    let mut solution = Solution::new(Status::Limit);
    solution.best = best;
    let cost_musd = solution.total_cost_musd().unwrap_or(f64::INFINITY);
    solution.lower_bound_musd = Some(lower_bound_musd.min(cost_musd)).filter(|bound| bound.is_finite());
    if solution.gap().is_some_and(|reached| reached <= gap.max(Benders::SMALLEST_GAP)) {
        solution.status = Status::Optimal;
    } else if solution.best.is_none() && lower_bound_musd == f64::INFINITY {
        solution.status = Status::Infeasible;
    }
    solution
}

/// Why the audit rejects a plan, if it does.
pub(crate) fn objection(operated: &OperatedPlan) -> Option<String> {
    let violation = operated.audit.violations.first()?;
    Some(format!("the audit rejects a solver's result: {} (by {})", violation.description, violation.amount))
}
