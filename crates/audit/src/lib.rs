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

use rayon::prelude::*;
use stormgrid_grid_model::{Dispatch, Grid, Plan};
use stormgrid_results::OperatedPlan;

use case::Case;
use findings::Findings;
use stage::Stage;

/// Dispatches are checked together up to this many buses times steps.
const BATCH_SIZE: usize = 400_000;

/// Checks a plan and its operation against every rule, and recomputes their costs and energies.
///
/// `outages` yields one dispatch for each of the grid's contingencies and then for each of its priced
/// outages. Only a few of them are held at a time, and those are checked in parallel.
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
        audit_outages(grid, &plan, &stages, outages.into_iter(), &mut operated, &mut findings);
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
    plan: &Plan,
    stages: &[Stage],
    mut dispatches: impl Iterator<Item = Dispatch>,
    operated: &mut OperatedPlan,
    findings: &mut Findings,
) {
    let (mut cases, mut shed_mwh) = (Case::outages(grid).zip(&mut dispatches), Vec::new());
    loop {
        let mut size = 0;
        let batch = std::iter::from_fn(|| {
            let (case, dispatch) = (size < BATCH_SIZE).then(|| cases.next())??;
            size += grid.buses.len() * (1 + dispatch.stages.iter().map(Vec::len).sum::<usize>());
            Some((case, dispatch))
        });
        let batch = Vec::from_iter(batch);
        if batch.is_empty() {
            break;
        }
        let checked = batch.par_iter().map(|(case, dispatch)| {
            let (mut found, own) =
                (Findings::default(), case.has_own_hours.then(|| Stage::all(&case.grid, plan)));
            let is_sound =
                rules::check(&case.grid, own.as_deref().unwrap_or(stages), case, dispatch, &mut found);
            (found, is_sound.then(|| risk::shed_mwh(&case.grid, dispatch)))
        });
        for (found, by_stage_mwh) in checked.collect::<Vec<_>>() {
            findings.absorb(found);
            operated.audit.topologies_checked += usize::from(by_stage_mwh.is_some());
            shed_mwh.push(by_stage_mwh.unwrap_or_default());
        }
    }
    let given = shed_mwh.len();
    risk::add(grid, &shed_mwh[grid.contingencies.len().min(given)..], operated, findings);
    let needed = grid.contingencies.len() + grid.priced_outages.len();
    findings.enter_case("outages");
    if findings.has_count("dispatches", given, needed) && dispatches.next().is_some() {
        findings.report(1.0, || format!("there are more dispatches than the {needed} needed"));
    }
}
