//! Why a grid has no plan, in the planner's words.
//!
//! Every statement rests on a relaxation of the study in which all investments are still open, so it holds
//! for every plan. Building everything proves nothing: a further line can overload another.

mod conflict;
mod diagnosis;
mod elastic;
mod investments;
mod levers;
mod shifters;
mod stretch;
mod wording;

use std::time::Instant;

use stormgrid_benders::{BendersError, Monitor};
use stormgrid_grid_model::Grid;
use stormgrid_results::Shortfall;
use stormgrid_solver::{Backend, Options, Program, Solution, Status};

use crate::run::{Run, Watch};

/// The search for a cause gives up after this long.
const PATIENCE_S: f64 = 120.0;
/// A MILP's bound is valid at any node, so none is searched further than this.
const NODE_LIMIT: u32 = 2000;

type Result<T> = std::result::Result<T, BendersError>;

/// At least one reason why `grid`, which is known to be infeasible, has no plan.
pub(crate) fn explain(Run { settings, watch }: Run, grid: &Grid) -> Vec<Shortfall> {
    watch.observer.on_message("no plan exists; looking for the cause");
    let inquiry = Inquiry { backend: settings.solver, watch, start: Instant::now() };
    // The verdict stands even where a limit or a solver's failure hides its cause.
    let shortfalls = inquiry.shortfalls(grid).unwrap_or_default();
    if !shortfalls.is_empty() {
        return shortfalls;
    }
    vec![grid.risk.max_unserved_mwh_per_year.map_or_else(unexplained, unserved_cap)]
}

/// Load may always be shed in a storm, so where nothing else conflicts, the cap on that does.
fn unserved_cap(most_mwh: f64) -> Shortfall {
    let mut shortfall = Shortfall::default();
    shortfall.message = format!(
        "No plan keeps the energy that storms are expected to leave unserved within {most_mwh} MWh a year; no other conflict was found."
    );
    shortfall.remedies = vec![
        "raise risk.max_unserved_mwh_per_year".into(),
        "offer more hardenings, lines or batteries".into(),
    ];
    shortfall
}

fn unexplained() -> Shortfall {
    let mut shortfall = Shortfall::default();
    shortfall.message =
        "No plan meets all rules together; the search for the cause ended without finding it.".into();
    shortfall.remedies = vec!["plan with fewer contingencies, stages or steps to narrow it down".into()];
    shortfall
}

/// The solver and the clock of one explanation.
struct Inquiry<'a> {
    backend: Backend,
    watch: &'a Watch,
    start: Instant,
}

impl Inquiry<'_> {
    fn shortfalls(&self, grid: &Grid) -> Result<Vec<Shortfall>> {
        let shortfalls = investments::shortfalls(self, grid)?;
        if !shortfalls.is_empty() {
            return Ok(shortfalls);
        }
        Ok(conflict::find(self, grid)?
            .iter()
            .map(|conflict| diagnosis::shortfall(self, grid, conflict))
            .collect())
    }

    fn solve(&self, program: &Program, relative_gap: f64) -> Result<Solution> {
        let interrupt = |_| self.should_stop();
        let options = Options::new().relative_gap(relative_gap).node_limit(NODE_LIMIT).interrupt(&interrupt);
        if self.should_stop() {
            return Err(BendersError::Stopped);
        }
        Ok(self.backend.load(program)?.solve(&options)?)
    }

    /// Whether a program without costs is proven to have no solution.
    fn refutes(&self, program: &Program) -> Result<bool> {
        Ok(is_refuted(&self.solve(program, 0.0)?))
    }
}

impl Monitor for Inquiry<'_> {
    fn should_stop(&self) -> bool {
        self.watch.should_stop() || self.start.elapsed().as_secs_f64() > PATIENCE_S
    }
}

/// Every objective here has a floor, so a solver that cannot tell the two apart means infeasible.
fn is_refuted(solution: &Solution) -> bool {
    matches!(solution.status, Status::Infeasible | Status::Unbounded)
}

/// Drops what it can from `items`, which conflict, so that the rest still do.
fn irreducible<T: Clone>(mut items: Vec<T>, conflicts: impl Fn(&[T]) -> Result<bool>) -> Result<Vec<T>> {
    let mut width = items.len();
    while width > 1 {
        width = width.div_ceil(2);
        let mut start = 0;
        while start < items.len() {
            let rest = [&items[..start], &items[items.len().min(start + width)..]].concat();
            if !rest.is_empty() && conflicts(&rest)? {
                items = rest;
            } else {
                start += width;
            }
        }
    }
    Ok(items)
}
