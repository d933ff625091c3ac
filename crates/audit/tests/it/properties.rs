//! Properties on random grids and random corruptions.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use stormgrid_audit::audit;
use stormgrid_grid_model::{Dispatch, Grid, Plan, StepDispatch, strategies};

use crate::example::physical;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(cases)
    }
}

/// Every value of a step except the reserve, which has slack.
fn values(step: &mut StepDispatch) -> Vec<&mut f64> {
    let transfers = step.link_transfers.iter_mut().chain(&mut step.build_transfers);
    let columns = [
        &mut step.commitment,
        &mut step.generation_mw,
        &mut step.curtailment_mw,
        &mut step.shedding_mw,
        &mut step.charge_mw,
        &mut step.discharge_mw,
        &mut step.stored_mwh,
        &mut step.line_flow_mw,
    ];
    columns
        .into_iter()
        .flatten()
        .chain(transfers.flat_map(|ends| [&mut ends.from_mw, &mut ends.to_mw]))
        .collect()
}

fn planned_grids() -> impl Strategy<Value = (Plan, Grid)> {
    strategies::grids().prop_flat_map(|grid| (strategies::plans(&grid), Just(grid)))
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn changing_any_one_value_is_caught(places: [Index; 4], change in prop_oneof![0.001..0.9, -0.9..-0.001]) {
        let mut example = physical(|_| ());
        // Not the storm, in which commitment and stored energy mean nothing.
        let mut cases = vec![&mut example.outages[0], &mut example.intact];
        let steps = places[1].get_mut(&mut places[0].get_mut(&mut cases).stages);
        **places[3].get_mut(&mut values(places[2].get_mut(steps))) += change;
        prop_assert!(!example.violations().is_empty());
    }

    #[test]
    fn any_dispatch_of_a_valid_plan_gives_finite_figures(
        (plan, grid) in planned_grids(),
        noise in prop::collection::vec(prop_oneof![-200.0..200.0, Just(0.0), Just(1e29)], 1..40),
    ) {
        let mut step = StepDispatch::idle(&grid);
        values(&mut step).into_iter().zip(noise.iter().cycle()).for_each(|(value, noise)| *value = *noise);
        let stages = (0..grid.horizon.stages).map(|stage| vec![step.clone(); grid.stage_hours(stage).steps.len()]);
        let dispatch = Dispatch::new(stages.collect());
        let checked = audit(&grid, plan, dispatch.clone(), vec![dispatch; grid.contingencies.len()]);

        prop_assert_eq!(checked.audit.topologies_checked, 1 + grid.contingencies.len());
        prop_assert!(checked.costs.total_musd().is_finite() && checked.audit.largest_residual.is_finite());
        prop_assert!((1..=101).contains(&checked.audit.violations.len()));
        prop_assert!(!checked.audit.violations.iter().any(|found| found.description.starts_with("plan")));
    }
}
