#![doc = include_str!("../README.md")]

mod case;
mod converter;
mod costs;
mod findings;
mod investments;
mod risk;
mod rules;
mod shape;
mod stage;
mod waste;

use stormgrid_grid_model::{Dispatch, Grid, Plan};
use stormgrid_results::OperatedPlan;

use case::Case;
use findings::Findings;
use risk::StormShedding;
use stage::Stage;

/// Checks a plan and its operation against every rule, and recomputes their costs and energies.
///
/// `outages` yields one dispatch for each of the grid's contingencies and then for each of its priced
/// outages. Only one of them is held at a time.
pub fn audit(
    grid: &Grid,
    plan: Plan,
    intact: Dispatch,
    outages: impl IntoIterator<Item = Dispatch>,
) -> OperatedPlan {
    let mut findings = Findings::default();
    let mut operated = OperatedPlan::new(plan.clone(), intact);
    findings.enter_case("plan");
    if shape::plan_is_sound(grid, &plan, &mut findings) {
        investments::check(grid, &plan, &mut findings);
        operated.costs.investment = plan.investment_cost(grid);
        operated.stages.resize_with(plan.stages.len(), Default::default);

        let stages = Stage::all(grid, &plan);
        audit_intact(grid, &stages, &mut operated, &mut findings);
        audit_outages(grid, &stages, outages.into_iter(), &mut operated, &mut findings);
    }
    findings.write_into(&mut operated.audit);
    operated
}

fn audit_intact(grid: &Grid, stages: &[Stage], operated: &mut OperatedPlan, findings: &mut Findings) {
    if !rules::check(grid, stages, &Case::intact(grid), &operated.dispatch, findings) {
        return;
    }
    operated.audit.topologies_checked += 1;
    for ((stage, steps), summary) in stages.iter().zip(&operated.dispatch.stages).zip(&mut operated.stages) {
        costs::add(stage, steps, &mut operated.costs.operation, summary);
        waste::add(stage, steps, &mut operated.audit);
    }
}

fn audit_outages(
    grid: &Grid,
    stages: &[Stage],
    mut dispatches: impl Iterator<Item = Dispatch>,
    operated: &mut OperatedPlan,
    findings: &mut Findings,
) {
    let mut storms = StormShedding::new(grid);
    let mut given = 0;
    for (case, dispatch) in Case::outages(grid).zip(&mut dispatches) {
        given += 1;
        if rules::check(grid, stages, &case, &dispatch, findings) {
            operated.audit.topologies_checked += 1;
            if let Some(probability) = case.probability {
                storms.record(probability, &dispatch);
            }
        }
    }
    storms.write_into(operated);

    let needed = grid.contingencies.len() + grid.priced_outages.len();
    findings.enter_case("outages");
    if findings.has_count("dispatches", given, needed) && dispatches.next().is_some() {
        findings.report(1.0, || format!("there are more dispatches than the {needed} needed"));
    }
}
