//! The cost of shedding under priced outages, and its cap.

use stormgrid_grid_model::{Dispatch, Grid, StepDispatch};
use stormgrid_results::OperatedPlan;

use crate::costs::USD_PER_MUSD;
use crate::findings::Findings;
use crate::stage::mean;

/// By stage, the energy that one priced outage sheds. `grid` is that during it.
pub(crate) fn shed_mwh(grid: &Grid, dispatch: &Dispatch) -> Vec<f64> {
    let by_stage = dispatch.stages.iter().enumerate().map(|(stage, steps)| {
        let hours = grid.stage_hours(stage);
        let weighted_mwh =
            hours.steps.iter().zip(steps).map(|(step, dispatch)| step.weight_h * unserved_mw(dispatch));
        mean(weighted_mwh.sum(), hours.total_weight_h()) * grid.outage_h()
    });
    by_stage.collect()
}

/// `shed_mwh` goes by priced outage and stage, and lacks those that could not be checked.
pub(crate) fn add(grid: &Grid, shed_mwh: &[Vec<f64>], operated: &mut OperatedPlan, findings: &mut Findings) {
    let (risk, storms) = (&grid.risk, grid.priced_storms());
    findings.enter_case("storms");
    for (stage, year) in operated.stages.iter_mut().enumerate() {
        let losses = storms.iter().map(|storm| {
            let phases_mwh = storm.clone().filter_map(|outage| shed_mwh.get(outage)?.get(stage));
            (grid.priced_outages[storm.start].probability, phases_mwh.fold(0.0, |sum, mwh| sum + mwh))
        });
        let losses: Vec<(f64, f64)> = losses.collect();
        for (probability, shed_mwh) in &losses {
            year.expected_storm_shedding_mwh += risk.storms_per_year * probability * shed_mwh;
        }
        let year_usd = risk.storms_per_year * risk.blended_loss(&losses) * risk.lost_load_usd_per_mwh;
        operated.costs.storm_risk_musd += grid.operation_factor(stage) * year_usd / USD_PER_MUSD;
        if let Some(most_mwh) = risk.max_unserved_mwh_per_year {
            findings.enter_stage(stage);
            findings.of_grid().at_most(
                "expected unserved energy",
                year.expected_storm_shedding_mwh,
                most_mwh,
            );
        }
    }
}

/// A negative load that is cut back is no loss, and makes up for none.
fn unserved_mw(dispatch: &StepDispatch) -> f64 {
    dispatch.shedding_mw.iter().fold(0.0, |sum, shed_mw| sum + shed_mw.max(0.0))
}
