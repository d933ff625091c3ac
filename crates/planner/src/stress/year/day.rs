//! The totals of one operated day, or period.

use stormgrid_audit::audit;
use stormgrid_grid_model::{Dispatch, Grid, Plan};
use stormgrid_results::StageSummary;

use crate::operation::{Served, Start};

#[derive(Clone, Debug)]
pub(super) struct Day {
    pub hours: f64,
    /// The load of the buses that draw power.
    pub demand_mwh: f64,
    pub unserved_mwh: f64,
    /// The part of it beyond the hourly limit.
    pub excess_mwh: f64,
    pub shedding_hours: f64,
    pub peak_unserved_mw: f64,
    /// The bus that sheds the most.
    pub worst_bus: usize,
    pub missing_reserve_mwh: f64,
    pub surplus_mwh: f64,
    /// Costs and energies, where they were asked for.
    pub summary: StageSummary,
    /// What the next day inherits.
    pub end: Start,
}

impl Day {
    /// `grid` has just this day's hours.
    pub fn new(grid: &Grid, steps: &[Served]) -> Self {
        let hours = &grid.hours[0];
        let demand_mw = |step| grid.loads_mw(0, step).iter().map(|load_mw| load_mw.max(0.0)).sum::<f64>();
        let energy_mwh = |power_mw: &dyn Fn(&Served) -> f64| {
            hours
                .steps
                .iter()
                .zip(steps)
                .fold(0.0, |sum, (timing, step)| sum + timing.weight_h * power_mw(step))
        };
        let buses = 0..steps.first().map_or(0, |step| step.dispatch.shedding_mw.len());
        let by_bus = buses.map(|bus| (energy_mwh(&|step| step.dispatch.shedding_mw[bus]), bus));
        Self {
            hours: hours.total_weight_h(),
            demand_mwh: hours.steps.iter().enumerate().map(|(step, at)| at.weight_h * demand_mw(step)).sum(),
            unserved_mwh: energy_mwh(&Served::unserved_mw),
            excess_mwh: energy_mwh(&|step| step.excess_mw),
            shedding_hours: energy_mwh(&|step| f64::from(step.unserved_mw() > 0.0)),
            peak_unserved_mw: steps.iter().map(Served::unserved_mw).fold(0.0, f64::max),
            worst_bus: by_bus.max_by(|left, right| left.0.total_cmp(&right.0)).map_or(0, |(_, bus)| bus),
            missing_reserve_mwh: energy_mwh(&|step| step.missing_reserve_mw),
            surplus_mwh: energy_mwh(&|step| step.surplus_mw),
            summary: StageSummary::default(),
            end: steps.last().map_or(Start::Free, |last| Start::Given {
                stored_mwh: last.dispatch.stored_mwh.clone(),
                generation_mw: last.dispatch.generation_mw.clone(),
            }),
        }
    }

    /// With the costs that the audit works out, as it does for a plan.
    pub fn costed(grid: &Grid, steps: &[Served]) -> Self {
        let dispatch = Dispatch::new(vec![steps.iter().map(|step| step.dispatch.clone()).collect()]);
        let mut audited = audit(grid, Plan::empty(grid), dispatch, std::iter::empty());
        Self { summary: audited.stages.pop().unwrap_or_default(), ..Self::new(grid, steps) }
    }
}
