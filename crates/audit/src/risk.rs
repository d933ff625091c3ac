//! The cost of shedding under priced outages.

use stormgrid_grid_model::{Dispatch, Grid, StepDispatch};
use stormgrid_results::OperatedPlan;

use crate::costs::USD_PER_MUSD;
use crate::stage::mean;

/// The energy that each pattern sheds in one storm.
pub(crate) struct StormShedding<'a> {
    grid: &'a Grid,
    /// For each stage, each pattern's `(probability, shed_mwh)`.
    patterns: Vec<Vec<(f64, f64)>>,
}

impl<'a> StormShedding<'a> {
    pub fn new(grid: &'a Grid) -> Self {
        Self { grid, patterns: vec![Vec::new(); grid.horizon.stages] }
    }

    pub fn record(&mut self, probability: f64, dispatch: &Dispatch) {
        for (stage, steps) in dispatch.stages.iter().enumerate() {
            let hours = self.grid.stage_hours(stage);
            let weighted = hours.steps.iter().zip(steps);
            let year_mwh = weighted.map(|(step, dispatch)| step.weight_h * unserved_mw(dispatch)).sum();
            let shed_mwh = mean(year_mwh, hours.total_weight_h()) * self.grid.risk.outage_duration_h;
            self.patterns[stage].push((probability, shed_mwh));
        }
    }

    pub fn write_into(self, operated: &mut OperatedPlan) {
        let risk = &self.grid.risk;
        for (stage, (patterns, year)) in self.patterns.iter().zip(&mut operated.stages).enumerate() {
            for (probability, shed_mwh) in patterns {
                year.expected_storm_shedding_mwh += risk.storms_per_year * probability * shed_mwh;
            }
            let year_usd = risk.storms_per_year * risk.blended_loss(patterns) * risk.lost_load_usd_per_mwh;
            operated.costs.storm_risk_musd += self.grid.operation_factor(stage) * year_usd / USD_PER_MUSD;
        }
    }
}

/// A negative load that is cut back is no loss, and makes up for none.
fn unserved_mw(dispatch: &StepDispatch) -> f64 {
    dispatch.shedding_mw.iter().fold(0.0, |sum, shed_mw| sum + shed_mw.max(0.0))
}
