//! The price of shedding under storms: its expectation, its CVaR after Rockafellar and Uryasev, and its cap.

use stormgrid_grid_model::{Grid, RiskPricing};
use stormgrid_solver::{Column, Program};

use crate::{Objective, at_least, at_most};

/// Where one priced outage's loss in one stage is counted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LossAccount {
    /// It must cover the sum over the outages that share it.
    pub column: Column,
    /// What the outage adds to it for each MW that goes unserved from the strike until the repair.
    pub per_mean_mw: f64,
    /// The most that one unit of it can add to the objective, or takes of the cap at the price of lost load.
    pub weight: f64,
}

impl LossAccount {
    /// The objective under which the outage's operation costs what it adds. `grid` is that [during](Grid::during) it.
    pub fn objective(&self, grid: &Grid, stage: usize) -> Objective {
        shedding_objective(grid, stage, self.per_mean_mw)
    }
}

/// The objective under which a priced outage's operation costs what [`add_storm_losses`] calls its loss.
pub fn storm_loss_objective(grid: &Grid, stage: usize) -> Objective {
    shedding_objective(grid, stage, musd_per_storm_mwh(grid, stage) * grid.outage_h())
}

fn shedding_objective(grid: &Grid, stage: usize, per_mean_mw: f64) -> Objective {
    let total_h = grid.stage_hours(stage).total_weight_h();
    Objective::Shedding(if total_h > 0.0 { per_mean_mw / total_h } else { 0.0 })
}

/// Losses are counted in money, so under a cap they need a price even where the study charges none.
fn counted_usd_per_mwh(risk: &RiskPricing) -> f64 {
    let is_uncharged = risk.lost_load_usd_per_mwh == 0.0 && risk.max_unserved_mwh_per_year.is_some();
    if is_uncharged { RiskPricing::default().lost_load_usd_per_mwh } else { risk.lost_load_usd_per_mwh }
}

/// A stage's present loss if every storm left one MWh unserved.
fn musd_per_storm_mwh(grid: &Grid, stage: usize) -> f64 {
    grid.operation_factor(stage) * (grid.risk.storms_per_year * counted_usd_per_mwh(&grid.risk) * 1e-6)
}

/// Adds and prices one variable for each storm of the priced outages: the stage's present loss in M$ if every storm
/// did this. Returns each outage's.
pub fn add_storm_losses(program: &mut Program, grid: &Grid, stage: usize) -> Vec<Column> {
    add_loss_accounts(program, grid, stage, usize::MAX).into_iter().map(|account| account.column).collect()
}

/// The same in at most `most_columns` variables, each the mean over neighbouring storms. CVaR needs one for each storm
/// all the same.
pub fn add_loss_accounts(
    program: &mut Program,
    grid: &Grid,
    stage: usize,
    most_columns: usize,
) -> Vec<LossAccount> {
    add_accounts_in(program, grid, stage, most_columns, None)
}

/// With `unit_mwh`, losses are counted in that energy instead of in M$.
pub(crate) fn add_accounts_in(
    program: &mut Program,
    grid: &Grid,
    stage: usize,
    most_columns: usize,
    unit_mwh: Option<f64>,
) -> Vec<LossAccount> {
    let (risk, storms, number) = (&grid.risk, grid.priced_storms(), stage + 1);
    let (cvar_weight, tail, musd_per_mwh) =
        (risk.cvar_weight, 1.0 - risk.cvar_level, musd_per_storm_mwh(grid, stage));
    let (per_mwh, unit_musd) =
        unit_mwh.map_or((musd_per_mwh, 1.0), |unit_mwh| (1.0 / unit_mwh, unit_mwh * musd_per_mwh));
    let price = if counted_usd_per_mwh(risk) == risk.lost_load_usd_per_mwh { unit_musd } else { 0.0 };
    let threshold = (cvar_weight > 0.0 && !storms.is_empty()).then(|| {
        program.add_column(format_args!("value_at_risk[s{number}]"), at_least(0.0), price * cvar_weight)
    });

    let (mut accounts, mut expected_mwh) = (Vec::new(), Vec::new());
    let sharing = if threshold.is_some() { 1 } else { storms.len().div_ceil(most_columns.max(1)).max(1) };
    for storms in storms.chunks(sharing) {
        let name = &grid.priced_outages[storms[0].start].contingency.name;
        let probability: f64 = storms.iter().map(|storm| grid.priced_outages[storm.start].probability).sum();
        let mean_cost = price * (1.0 - cvar_weight) * probability;
        let column =
            program.add_column(format_args!("storm_loss[{name},s{number}]"), at_least(0.0), mean_cost);
        if let Some(threshold) = threshold {
            let tail_cost = price * cvar_weight * probability / tail;
            let excess =
                program.add_column(format_args!("excess_loss[{name},s{number}]"), at_least(0.0), tail_cost);
            let terms = [(excess, 1.0), (threshold, 1.0), (column, -1.0)];
            program.add_row(format_args!("tail[{name},s{number}]"), at_least(0.0), terms);
        }
        expected_mwh.extend((per_mwh > 0.0).then(|| (column, risk.storms_per_year * probability / per_mwh)));
        let weight = unit_musd * risk.blended_loss(&[(probability, 1.0)]);
        accounts.extend(storms.iter().cloned().flatten().map(|outage| {
            let outage = &grid.priced_outages[outage];
            let share = if probability > 0.0 { outage.probability / probability } else { 1.0 };
            LossAccount { column, per_mean_mw: share * per_mwh * grid.during(outage).outage_h(), weight }
        }));
    }
    if let Some(most_mwh) = risk.max_unserved_mwh_per_year {
        program.add_row(format_args!("unserved_cap[s{number}]"), at_most(most_mwh), expected_mwh);
    }
    accounts
}
