//! What a plan sheds under outages that it need not survive, and what that is expected to cost.

use std::collections::HashSet;

use stormgrid_benders::BendersError;
use stormgrid_grid_model::{Grid, Outage, Plan};
use stormgrid_results::{Outcome, StormShedding};
use stormgrid_study::Study;

use crate::operation::{Outages, Shedding, left_standing};
use crate::resilience::Patterns;
use crate::run::{PlanError, Run};

/// What fails, with its chance in a storm.
pub(super) type Event = (Vec<Outage>, f64);

/// Under the outages of the `protected` study. `None` without a plan or outages, or if the run was stopped.
pub(super) fn of(run: Run, protected: &Study, outcome: &Outcome) -> Result<Option<StormShedding>, PlanError> {
    let Some(plan) = outcome.plan() else { return Ok(None) };
    let mut events = priced_events(protected.grid());
    if protected.hurricane().is_some() {
        let Patterns { hazard, outages } = Patterns::of(protected, plan)?;
        events.extend(outages.into_iter().zip(hazard.patterns.iter().map(|pattern| pattern.probability)));
    }
    let equally_likely = events.is_empty();
    add_listed(protected.grid(), plan, &mut events);
    if events.is_empty() {
        return Ok(None);
    }
    let mut losses = under(run, outcome, &events)?;
    losses.iter_mut().for_each(|losses| losses.equally_likely = equally_likely);
    Ok(losses)
}

pub(super) fn priced_events(grid: &Grid) -> Vec<Event> {
    grid.priced_outages
        .iter()
        .map(|priced| (priced.contingency.outages.clone(), priced.probability))
        .collect()
}

/// Listed contingencies have no probability: they share a storm's evenly, unless other events have it.
fn add_listed(grid: &Grid, plan: &Plan, events: &mut Vec<Event>) {
    let left_by = |outages: &[Outage]| left_standing(grid, plan, outages);
    let known: HashSet<_> = events.iter().map(|(outages, _)| left_by(outages)).collect();
    let probability = if events.is_empty() { 1.0 / grid.contingencies.len() as f64 } else { 0.0 };
    let listed = grid.contingencies.iter().filter(|listed| !known.contains(&left_by(&listed.outages)));
    events.extend(listed.map(|listed| (listed.outages.clone(), probability)));
}

/// `None` without a plan, or if the run was stopped.
pub(super) fn under(
    run: Run,
    outcome: &Outcome,
    events: &[Event],
) -> Result<Option<StormShedding>, PlanError> {
    let (grid, Some(best)) = (&outcome.grid, &outcome.solution.best) else { return Ok(None) };
    let outages: Vec<&[Outage]> = events.iter().map(|(outages, _)| &outages[..]).collect();
    let least = match Outages::priced(run, grid, best).least_shedding(&outages) {
        Err(BendersError::Stopped) => return Ok(None),
        least => least?,
    };
    let all_load_mwh: Vec<f64> = best.stages.iter().map(|stage| stage.load_mwh.max(0.0)).collect();
    let mut losses = StormShedding::default();
    for (least, &(_, probability)) in least.iter().zip(events) {
        losses.inoperable_outages += usize::from(least.is_none());
        add(
            &mut losses,
            grid,
            least.as_ref().map_or(&all_load_mwh, |Shedding { stage_mwh, .. }| stage_mwh),
            probability,
        );
    }
    Ok(Some(losses))
}

fn add(losses: &mut StormShedding, grid: &Grid, stage_mwh: &[f64], probability: f64) {
    let (risk, total_mwh) = (&grid.risk, stage_mwh.iter().sum::<f64>());
    losses.outages += 1;
    losses.shedding_outages += usize::from(total_mwh > 0.0);
    losses.total_mwh += total_mwh;
    losses.worst_mwh = losses.worst_mwh.max(total_mwh);
    for (stage, shed_mwh) in stage_mwh.iter().enumerate().filter(|&(_, &shed_mwh)| shed_mwh > 0.0) {
        let mean_mw = shed_mwh / grid.stage_hours(stage).total_weight_h();
        let yearly_mwh = risk.storms_per_year * probability * risk.outage_duration_h * mean_mw;
        losses.expected_mwh += f64::from(grid.horizon.years_per_stage) * yearly_mwh;
        losses.expected_cost_musd +=
            grid.operation_factor(stage) * yearly_mwh * risk.lost_load_usd_per_mwh * 1e-6;
    }
}
