//! Solves one grid after another by the chosen method, keeping what stays valid in between.

use stormgrid_benders::{BendersError, Bounds, Memory, Monitor};
use stormgrid_grid_model::{Grid, GridData};
use stormgrid_results::Solution;

use super::conclusion::{conclude, record_work};
use super::split::Split;
use super::{classic, monolithic};
use crate::run::{Gap, Method, PlanError, Run};

pub(crate) struct Engine<'a> {
    run: Run<'a>,
    monitor: &'a dyn Monitor,
    /// The last grid solved by decomposition, with its cuts.
    last: Option<(Grid, Memory)>,
    /// Until the first solve after a checkpoint, the bound that the checkpoint claims.
    resumed_bound_musd: Option<f64>,
}

impl<'a> Engine<'a> {
    /// `monitor` follows the decomposition on behalf of the run's watch.
    pub fn new(run: Run<'a>, monitor: &'a dyn Monitor) -> Self {
        Self { run, monitor, last: None, resumed_bound_musd: None }
    }

    /// What has been learned that holds for `grid`.
    pub fn memory(&self, grid: &Grid) -> Option<&Memory> {
        self.last.as_ref().filter(|(last, _)| only_adds_contingencies(last, grid)).map(|(_, memory)| memory)
    }

    /// Takes over what a checkpoint holds about `grid`. A plan below the bound that it claims shows it damaged.
    pub fn resume(&mut self, grid: &Grid, memory: Memory, claimed_bound_musd: Option<f64>) {
        self.resumed_bound_musd = Some(claimed_bound_musd.unwrap_or(f64::NEG_INFINITY));
        self.last = Some((grid.clone(), memory));
    }

    /// Plans against the grid's listed contingencies and priced outages.
    ///
    /// Decomposition stops at `gap`. If that is wider than the planner's, the status may be a limit.
    pub fn solve(&mut self, grid: &Grid, gap: Gap) -> Result<Solution, PlanError> {
        let start_s = self.run.watch.elapsed_s();
        let mut solution = match self.run.settings.method {
            Method::Benders => self.decompose_resumed(grid, gap)?,
            Method::Monolithic => monolithic::solve(self.run, grid, || self.decompose(grid, gap))?,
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

    /// Blames a checkpoint for the first solve's contradictions.
    fn decompose_resumed(&mut self, grid: &Grid, gap: Gap) -> Result<Solution, PlanError> {
        let Some(bound_musd) = self.resumed_bound_musd.take() else { return Ok(self.decompose(grid, gap)?) };
        let solution = self.decompose(grid, gap).and_then(|solution| {
            Bounds::checked(bound_musd, solution.total_cost_musd().unwrap_or(f64::INFINITY)).map(|_| solution)
        });
        solution.map_err(|error| match error {
            BendersError::Contradiction(cause) | BendersError::Malformed(cause) => {
                PlanError::damaged_checkpoint(cause)
            }
            error => error.into(),
        })
    }

    fn decompose(&mut self, grid: &Grid, gap: Gap) -> Result<Solution, BendersError> {
        let memory = self.memory(grid).cloned();
        let split = Split::new(grid).executor(self.run.settings.executor.clone());
        let benders = gap.benders().backend(self.run.settings.solver).monitor(self.monitor);
        let outcome = benders.resume(memory.unwrap_or_default()).solve(&split)?;
        self.last = Some((grid.clone(), outcome.memory));

        let mut solution = conclude(split.into_best(), outcome.lower_bound, self.run.settings.gap)?;
        record_work(&mut solution, &outcome.statistics);
        Ok(solution)
    }
}

fn only_adds_contingencies(earlier: &Grid, later: &Grid) -> bool {
    let mut trimmed = GridData::clone(later);
    trimmed.contingencies.truncate(earlier.contingencies.len());
    trimmed == **earlier
}
