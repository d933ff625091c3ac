//! A plan under the study's own priced outages.

use stormgrid_grid_model::{Contingency, Grid, Plan};
use stormgrid_results::{OutageLoss, PricedOutageStress};

use super::{unless_stopped, worst_first};
use crate::operation::storm;
use crate::run::{PlanError, Run};

/// Rows of the ranking.
const RANKED: usize = 50;

/// `None` without priced outages, or if the run was stopped.
pub(super) fn of(run: Run, grid: &Grid, plan: &Plan) -> Result<Option<PricedOutageStress>, PlanError> {
    let (outages, risk) = (&grid.priced_outages, &grid.risk);
    let contingencies: Vec<&Contingency> = outages.iter().map(|priced| &priced.contingency).collect();
    if contingencies.is_empty() {
        return Ok(None);
    }
    let Some(unserved_mw) = unless_stopped(storm::unserved_mw(run, grid, plan, &contingencies))? else {
        return Ok(None);
    };
    let unserved_mwh = |outage: usize, stage: usize| risk.outage_duration_h * unserved_mw[outage][stage];

    let mut stress = PricedOutageStress::default();
    (stress.outages, stress.probability) =
        (outages.len(), outages.iter().map(|priced| priced.probability).sum());
    let mut expected_mwh = vec![0.0; outages.len()];
    for stage in 0..plan.stages.len() {
        let losses: Vec<(f64, f64)> = outages
            .iter()
            .enumerate()
            .map(|(index, priced)| (priced.probability, unserved_mwh(index, stage)))
            .collect();
        let weighted_mwh = losses.iter().map(|(probability, loss_mwh)| probability * loss_mwh);
        expected_mwh.iter_mut().zip(weighted_mwh.clone()).for_each(|(sum_mwh, mwh)| *sum_mwh += mwh);
        stress.expected_unserved_mwh.push(weighted_mwh.sum());
        let year_usd = risk.storms_per_year * risk.blended_loss(&losses) * risk.lost_load_usd_per_mwh;
        stress.storm_risk_musd += grid.operation_factor(stage) * year_usd * 1e-6;
    }
    for index in worst_first(&expected_mwh).into_iter().take(RANKED) {
        let mut loss = OutageLoss::default();
        (loss.contingency, loss.probability) =
            (contingencies[index].name.clone(), outages[index].probability);
        loss.unserved_mwh = (0..plan.stages.len()).map(|stage| unserved_mwh(index, stage)).collect();
        stress.worst_outages.push(loss);
    }
    Ok(Some(stress))
}
