//! A plan under the study's own priced outages.

use stormgrid_grid_model::{Grid, Plan};
use stormgrid_results::{OutageLoss, PricedOutageStress};

use super::{unless_stopped, worst_first};
use crate::operation::storm;
use crate::run::{PlanError, Run};

/// Rows of the ranking.
const RANKED: usize = 50;

/// `None` without priced outages, or if the run was stopped.
pub(super) fn of(run: Run, grid: &Grid, plan: &Plan) -> Result<Option<PricedOutageStress>, PlanError> {
    let (outages, risk) = (&grid.priced_outages, &grid.risk);

    if outages.is_empty() {
        return Ok(None);
    }
    let Some(unserved_mw) = unless_stopped(storm::unserved_mw(run, grid, plan, outages))? else {
        return Ok(None);
    };
    let unserved_mwh =
        |outage: usize, stage: usize| grid.during(&outages[outage]).outage_h() * unserved_mw[outage][stage];

    let mut stress = PricedOutageStress::default();
    let storms = grid.priced_storms();
    (stress.outages, stress.probability) =
        (outages.len(), storms.iter().map(|storm| outages[storm.start].probability).sum());
    let mut expected_mwh = vec![0.0; outages.len()];
    for stage in 0..plan.stages.len() {
        let losses = storms.iter().map(|storm| {
            (outages[storm.start].probability, storm.clone().map(|outage| unserved_mwh(outage, stage)).sum())
        });
        let losses: Vec<(f64, f64)> = losses.collect();
        let weighted_mwh =
            outages.iter().enumerate().map(|(index, priced)| priced.probability * unserved_mwh(index, stage));
        expected_mwh.iter_mut().zip(weighted_mwh.clone()).for_each(|(sum_mwh, mwh)| *sum_mwh += mwh);
        stress.expected_unserved_mwh.push(weighted_mwh.sum());
        let year_usd = risk.storms_per_year * risk.blended_loss(&losses) * risk.lost_load_usd_per_mwh;
        stress.storm_risk_musd += grid.operation_factor(stage) * year_usd * 1e-6;
    }
    for index in worst_first(&expected_mwh).into_iter().take(RANKED) {
        let mut loss = OutageLoss::default();
        (loss.contingency, loss.probability) =
            (outages[index].contingency.name.clone(), outages[index].probability);
        loss.unserved_mwh = (0..plan.stages.len()).map(|stage| unserved_mwh(index, stage)).collect();
        stress.worst_outages.push(loss);
    }
    Ok(Some(stress))
}
