//! The paper's own Benders scheme, (36)-(53).

use stormgrid_grid_model::Grid;
use stormgrid_milp_model::WholeModel;
use stormgrid_results::Solution;

use super::conclusion::{conclude, record_work};
use super::monolithic::{audited, check_size};
use crate::run::{PlanError, Run};

pub(crate) fn solve(Run { settings, watch }: Run, grid: &Grid) -> Result<Solution, PlanError> {
    check_size(grid)?;
    let model = WholeModel::new(grid);
    let benders = settings.gap.with_margin().benders().backend(settings.solver).monitor(watch);
    let outcome = benders.solve_classic(model.program(), &model.blocks())?;
    watch.observer.on_message(&format!(
        "classic Benders made {} optimality cuts and {} feasibility cuts",
        outcome.optimality_cuts, outcome.feasibility_cuts
    ));
    let best = outcome.values.map(|values| audited(grid, &model, &values, settings.solver)).transpose()?;
    let mut solution = conclude(best, outcome.bounds.lower, settings.gap)?;
    record_work(&mut solution, &outcome.statistics);
    Ok(solution)
}
