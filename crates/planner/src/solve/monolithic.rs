//! The whole model as one MILP.

use stormgrid_audit::audit;
use stormgrid_benders::{BendersError, Bounds, Effort, Monitor};
use stormgrid_grid_model::Grid;
use stormgrid_milp_model::{Case, WholeModel};
use stormgrid_results::{OperatedPlan, Solution};
use stormgrid_solver::{Backend, Options, Program, Progress, Status};

use super::conclusion::{conclude, objection};
use crate::operation::storm::StormDispatches;
use crate::run::{PlanError, Run};

/// Elements times steps times copies of the operation. A model of this size takes over 10 GB.
const MAX_MODEL_SIZE: usize = 20_000_000;
/// From this many rows, an interior point method solves the root faster than the simplex method.
const INTERIOR_POINT_FROM_ROWS: usize = 100_000;
const HUGE_SWITCH_MW: f64 = 1e7;

/// `decompose` is asked for a second opinion where a MILP solver's own is not to be relied on.
pub(crate) fn solve(
    run: Run,
    grid: &Grid,
    decompose: impl FnOnce() -> Result<Solution, BendersError>,
) -> Result<Solution, PlanError> {
    check_size(grid)?;
    let model = WholeModel::new(grid);
    if !has_huge_switch(model.program()) {
        return solve_model(run, grid, &model, true);
    }
    let first = solve_model(run, grid, &model, false);
    run.watch
        .observer
        .on_message("limits this large can mislead a MILP solver, so decomposition checks its answer");
    let second = decompose()?;
    let Ok(first) = first else { return Ok(second) };
    let bound_musd = |solution: &Solution| match solution.status {
        stormgrid_results::Status::Infeasible => f64::INFINITY,
        _ => solution.lower_bound_musd.unwrap_or(f64::NEG_INFINITY),
    };
    let agreed_musd = bound_musd(&first).min(bound_musd(&second));
    let plans = first.best.into_iter().chain(second.best);
    let best = plans.min_by(|left, right| left.costs.total_musd().total_cmp(&right.costs.total_musd()));
    Ok(conclude(best, agreed_musd, run.settings.gap)?)
}

/// Whether a yes/no decision switches more than a solver can tell from rounding. That takes several placeholders
/// for "no limit" in a row, such as a unit, a line and a battery.
fn has_huge_switch(program: &Program) -> bool {
    let mut terms = program.rows().flat_map(|row| program.terms(row));
    terms.any(|&(column, coefficient)| program.is_integer(column) && coefficient.abs() >= HUGE_SWITCH_MW)
}

fn solve_model(
    Run { settings, watch }: Run,
    grid: &Grid,
    model: &WholeModel,
    shows_bounds: bool,
) -> Result<Solution, PlanError> {
    let interrupt = |progress: Progress| {
        // A bound that contradicts the cost is not shown, and fails the run once the solver returns it.
        if let Ok(bounds) = Bounds::checked(progress.bound, progress.objective)
            && bounds.lower.is_finite()
            && shows_bounds
        {
            watch.on_bounds(bounds);
        }
        watch.should_stop()
    };
    let gap = settings.gap.with_margin();
    let options = Options::new()
        .relative_gap(gap.share())
        .absolute_gap(gap.musd())
        .time_limit_s(watch.remaining_s())
        .interior_point(model.program().rows().len() >= INTERIOR_POINT_FROM_ROWS)
        .interrupt(&interrupt);
    let solved = settings.solver.load(model.program())?.solve(&options)?;
    if solved.status == Status::Unbounded {
        return Err(PlanError::Internal(
            "the solver calls the model unbounded, but every cost has a floor".into(),
        ));
    }
    let best =
        solved.is_feasible().then(|| audited(grid, model, &solved.values, settings.solver)).transpose()?;
    Ok(conclude(best, solved.bound, settings.gap)?)
}

/// The plan in a solution of the whole model, once the audit has accepted it.
pub(crate) fn audited(
    grid: &Grid,
    model: &WholeModel,
    values: &[f64],
    backend: Backend,
) -> Result<OperatedPlan, PlanError> {
    let (plan, mut dispatches) = (model.plan(values), model.dispatches(values));
    let intact = dispatches.next().unwrap_or_default();
    // Within its gap a solver may shed more in a storm than it must. This is quick, so no limit interrupts it.
    let effort = Effort::exact(backend, &());
    let mut storms = StormDispatches::new(grid, &plan, &effort)?;
    let operated = audit(grid, plan, intact, dispatches.take(grid.contingencies.len()).chain(&mut storms));
    storms.finish()?;
    objection(&operated).map_or(Ok(operated), |objection| Err(PlanError::Internal(objection)))
}

/// Refuses a grid whose whole model would exhaust the machine.
pub(crate) fn check_size(grid: &Grid) -> Result<(), PlanError> {
    let elements = grid.buses.len() + grid.lines.len() + grid.generators.len() + grid.offers().len();
    let steps =
        |view: Grid| (0..grid.horizon.stages).map(|stage| view.stage_hours(stage).steps.len()).sum::<usize>();
    let size = elements * Case::all(grid).map(|case| steps(case.view(grid))).sum::<usize>();
    if size <= MAX_MODEL_SIZE {
        return Ok(());
    }
    Err(PlanError::BadInput(format!(
        "as one model this study has {size} element-steps, above the limit of {MAX_MODEL_SIZE}; use the benders method"
    )))
}
