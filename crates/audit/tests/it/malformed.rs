//! Wrong shapes and values that are no numbers.

use stormgrid_audit::audit;

use crate::example::physical;

#[test]
fn wrong_shapes_are_violations() {
    physical(|it| it.plan.stages.truncate(1)).assert_breaks("plan: stages: 1 given, 2 needed");
    physical(|it| it.plan.stages[1].builds.clear()).assert_breaks("stage 2: builds: 0 given, 1 needed");
    physical(|it| it.plan.stages[0].storage_mwh.push(0.0)).assert_breaks("storage_mwh: 2 given");
    physical(|it| it.intact.stages.clear()).assert_breaks("intact grid: stages: 0 given");
    physical(|it| it.outages[1].stages[1].clear()).assert_breaks("`storm`, stage 2: steps: 0 given");
    physical(|it| it.peak().shedding_mw.clear()).assert_breaks("step 2: shedding_mw: 0 given");
    physical(|it| it.peak().build_transfers.clear()).assert_breaks("build_transfers: 0 given");
    physical(|it| it.outages.truncate(1)).assert_breaks("dispatches: 1 given, 2 needed");
}

#[test]
fn values_that_are_no_numbers_are_violations() {
    for stray in [f64::NAN, f64::INFINITY, f64::MIN] {
        physical(|it| it.plan.stages[0].wind_mw[0] = stray).assert_breaks("wind_mw: holds");
        physical(|it| it.night().build_transfers[0].to_mw = stray).assert_breaks("build_transfers: holds");
        let checked = physical(|it| it.night().generation_mw[0] = stray).audit();
        assert_eq!((checked.audit.violations.len(), checked.audit.topologies_checked), (1, 2));
        assert!(checked.costs.total_musd().is_finite());
    }
}

#[test]
fn an_endless_supply_of_outages_is_a_violation() {
    let example = physical(|_| ());
    let grid = example.data.validate().expect("the example is valid");
    let checked = audit(&grid, example.plan, example.intact, example.outages.into_iter().cycle());
    let [violation] = &checked.audit.violations[..] else { panic!("{:?}", checked.audit) };
    assert_eq!(violation.description, "outages: there are more dispatches than the 2 needed");
}

#[test]
fn the_list_is_capped_and_counts_the_rest() {
    let violations = physical(|it| {
        it.night().commitment.clear();
        let step = it.data.hours[0].steps[0].clone();
        it.data.hours[0].steps = vec![step; 75];
        it.intact.stages = vec![vec![it.night().clone(); 75]; 2];
    })
    .violations();
    assert_eq!(violations.len(), 101);
    assert_eq!(violations[100], "and 54 more violations");
}

#[test]
fn hours_without_weight_cost_nothing() {
    let checked =
        physical(|it| it.data.hours[0].steps.iter_mut().for_each(|step| step.weight_h = 0.0)).audit();
    assert_eq!(checked.audit.violations, []);
    assert_eq!([checked.stages[0].operation_usd_per_h, checked.costs.storm_risk_musd], [0.0; 2]);
}
