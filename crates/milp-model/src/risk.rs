//! The price of shedding under storms: its expectation, and its CVaR after Rockafellar and Uryasev.

use stormgrid_grid_model::Grid;
use stormgrid_solver::{Column, Program};

use crate::{Objective, at_least};

/// The objective under which a priced outage's operation costs what [`add_storm_losses`] calls its loss.
pub fn storm_loss_objective(grid: &Grid, stage: usize) -> Objective {
    let year_h = grid.stage_hours(stage).total_weight_h();
    Objective::Shedding(if year_h > 0.0 { musd_per_mean_mw(grid, stage) / year_h } else { 0.0 })
}

/// A stage's present loss if every storm left one MW unserved.
pub(crate) fn musd_per_mean_mw(grid: &Grid, stage: usize) -> f64 {
    let risk = &grid.risk;
    grid.operation_factor(stage)
        * (risk.storms_per_year * risk.outage_duration_h * risk.lost_load_usd_per_mwh * 1e-6)
}

/// Adds and prices one variable for each priced outage: the stage's present loss in M$ if every storm did this.
pub fn add_storm_losses(program: &mut Program, grid: &Grid, stage: usize) -> Vec<Column> {
    add_losses_in(program, grid, stage, 1.0)
}

/// The same, with each loss counted in units of `unit_musd`.
pub(crate) fn add_losses_in(program: &mut Program, grid: &Grid, stage: usize, unit_musd: f64) -> Vec<Column> {
    let (cvar_weight, tail) = (grid.risk.cvar_weight, 1.0 - grid.risk.cvar_level);
    let stage = stage + 1;
    let threshold = (cvar_weight > 0.0 && !grid.priced_outages.is_empty()).then(|| {
        program.add_column(format_args!("value_at_risk[s{stage}]"), at_least(0.0), unit_musd * cvar_weight)
    });
    let losses = grid.priced_outages.iter().map(|outage| {
        let (name, probability) = (&outage.contingency.name, outage.probability);
        let mean_cost = unit_musd * (1.0 - cvar_weight) * probability;
        let loss = program.add_column(format_args!("storm_loss[{name},s{stage}]"), at_least(0.0), mean_cost);
        if let Some(threshold) = threshold {
            let tail_cost = unit_musd * cvar_weight * probability / tail;
            let excess =
                program.add_column(format_args!("excess_loss[{name},s{stage}]"), at_least(0.0), tail_cost);
            let terms = [(excess, 1.0), (threshold, 1.0), (loss, -1.0)];
            program.add_row(format_args!("tail[{name},s{stage}]"), at_least(0.0), terms);
        }
        loss
    });
    losses.collect()
}
