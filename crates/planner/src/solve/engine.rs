//! Solves one grid after another by the chosen method, keeping what stays valid in between.

use stormgrid_benders::{Benders, Memory, Monitor};
use stormgrid_grid_model::{Grid, GridData};
use stormgrid_results::Solution;

use super::conclusion::{conclude, record_work};
use super::split::Split;
use super::{classic, monolithic};
use crate::run::{Method, PlanError, Run};

pub(crate) struct Engine<'a> {
    run: Run<'a>,
    monitor: &'a dyn Monitor,
    /// The last grid solved by decomposition, with its cuts.
    last: Option<(Grid, Memory)>,
}

impl<'a> Engine<'a> {
    /// `monitor` follows the decomposition on behalf of the run's watch.
    pub fn new(run: Run<'a>, monitor: &'a dyn Monitor) -> Self {
        Self { run, monitor, last: None }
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
        let start_s = self.run.watch.elapsed_s();
        let mut solution = match self.run.settings.method {
            Method::Benders => self.decompose(grid, gap)?,
            Method::Monolithic => monolithic::solve(self.run, grid)?,
            Method::Classic => classic::solve(self.run, grid)?,
        };
        self.run.watch.record(
            solution.lower_bound_musd.unwrap_or(f64::NAN),
            solution.total_cost_musd().unwrap_or(f64::NAN),
        );
        solution.history = self.run.watch.take_history();
        solution.timing.total_s = self.run.watch.elapsed_s() - start_s;
        Ok(solution)
    }

    fn decompose(&mut self, grid: &Grid, gap: f64) -> Result<Solution, PlanError> {
        let memory = self.memory(grid).cloned();
        let split = Split::new(grid).executor(self.run.settings.executor.clone());
        let benders = Benders::new().gap(gap).backend(self.run.settings.solver).monitor(self.monitor);
        let outcome = benders.resume(memory.unwrap_or_default()).solve(&split)?;
        self.remember(grid, outcome.memory);

        let mut solution = conclude(split.into_best(), outcome.lower_bound, self.run.settings.gap);
        record_work(&mut solution, &outcome.statistics);
        Ok(solution)
    }
}

fn only_adds_contingencies(earlier: &Grid, later: &Grid) -> bool {
    let mut trimmed = GridData::clone(later);
    trimmed.contingencies.truncate(earlier.contingencies.len());
    trimmed == **earlier
}
