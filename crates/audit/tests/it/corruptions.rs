//! For each rule, a change to a feasible example that breaks it.

use stormgrid_grid_model::{Commitment, Investment, InvestmentRule, WindSiteId};

use crate::example::{Example, physical, published};

type Corruption = (&'static str, fn(&mut Example));

fn assert_caught_in_both_formulations(corruptions: &[Corruption]) {
    for &(rule, corrupt) in corruptions {
        physical(corrupt).assert_breaks(rule);
        published(corrupt).assert_breaks(rule);
    }
}

fn wind_rule() -> InvestmentRule {
    InvestmentRule::new("permit").term(1, Investment::WindMw(WindSiteId::from_index(0)), 2.0)
}

#[test]
fn rules_of_the_plan() {
    assert_caught_in_both_formulations(&[
        ("`twin`: investment limit", |it| it.plan.stages[1].builds[0] = 2),
        ("`twin`: what stood before", |it| it.plan.stages[0].builds[0] = 1),
        ("wind at bus `coast`: investment limit", |it| it.plan.stages[1].wind_mw[0] = 101.0),
        ("wind at bus `coast`: investment limit", |it| it.plan.stages[0].wind_mw[0] = -1.0),
        ("wind at bus `coast`: what stood before", |it| it.plan.stages[0].wind_mw[0] = 41.0),
        ("power at bus `city`: investment limit", |it| it.data.storage_sites[0].max_mw = 29.0),
        ("energy at bus `city`: investment limit", |it| it.data.storage_sites[0].max_mwh = 89.0),
        ("power at bus `city`: what stood before", |it| it.plan.stages[1].storage_mw[0] = 29.0),
        ("energy at bus `city`: what stood before", |it| it.plan.stages[0].storage_mwh[0] = 91.0),
        ("min_hours: 90 is below 93", |it| it.data.storage.min_hours = 3.1),
        ("stage 2: wind target: 60 is below 75", |it| it.data.wind.target_share = 0.5),
        ("`permit`: sum of terms: 80 is above 79", |it| it.data.rules.push(wind_rule().at_most(79.0))),
        ("`permit`: sum of terms: 80 is below 81", |it| it.data.rules.push(wind_rule().at_least(81.0))),
    ]);
}

#[test]
fn rules_of_units() {
    assert_caught_in_both_formulations(&[
        ("integer commitment", |it| it.peak().commitment[1] = 0.6),
        ("relaxed commitment", |it| {
            it.data.operation.commitment = Commitment::Relaxed;
            it.peak().commitment[1] = 1.1;
        }),
        ("always on", |it| it.data.generators[1].must_run = true),
        ("always on", |it| it.data.generators[1].min_mw = 0.0),
        ("out of service", |it| it.data.generators[1].in_service = false),
        ("output: 0 is below 10", |it| it.night().commitment[1] = 1.0),
        ("output: 20 is above 0", |it| it.peak().commitment[1] = 0.0),
        ("ramp up: 9 is above 8", |it| it.data.generators[0].ramp_up_mw_per_h = Some(8.0)),
        ("ramp down: 6 is above 5", |it| it.peak().generation_mw[0] = 74.0),
        ("reserve held: 32 is above 31", |it| it.peak().reserve_mw[0] = 32.0),
        ("reserve held: 21 is above 20", |it| it.peak().reserve_mw[1] = 21.0),
        ("reserve held: -1 is below 0", |it| it.peak().reserve_mw[1] = -1.0),
        ("reserve held: 10 is above 0", |it| {
            (it.data.generators[0].min_mw, it.data.generators[0].must_run) = (-5.0, true);
        }),
        ("total reserve: 5 is below 5.25", |it| it.peak().reserve_mw[0] = 5.0),
    ]);
}

#[test]
fn rules_of_the_network() {
    assert_caught_in_both_formulations(&[
        ("bus `mine`: balance", |it| it.night().generation_mw[0] += 0.001),
        ("bus `city`: balance", |it| it.data.buses[1].shunt_mw = 1.0),
        ("stage 2, step 1, bus `city`: balance", |it| it.data.horizon.load_growth = vec![0.0, 0.01]),
        ("Kirchhoff flow: 51 is above 50", |it| it.night().line_flow_mw = vec![51.0, -19.0, 29.0]),
        ("Kirchhoff flow", |it| it.data.lines[0].phase_shift_deg = 0.1),
        ("`east`: flow limit: -20 is below -19", |it| it.data.lines[1].rating_mw = Some(19.0)),
        ("`gale`, stage 1, step 1, line `north`: flow limit", |it| it.data.lines[0].rating_mw = Some(60.0)),
        ("`east`: flow on an absent branch", |it| it.outages[0] = it.intact.clone()),
        ("`south`: flow on an absent branch", |it| it.data.lines[2].in_service = false),
        ("`twin#1`: flow on an absent branch", |it| it.night().build_transfers[0].to_mw = -1.0),
        ("no power flow", |it| it.data.lines[0].reactance_pu = -0.2),
    ]);
}

#[test]
fn rules_of_shedding_curtailment_and_storage() {
    assert_caught_in_both_formulations(&[
        ("intact grid, stage 1, step 2, bus `city`: hourly shedding", |it| it.peak().shedding_mw[1] = 9.1),
        ("hourly shedding: -1 is below 0", |it| it.peak().shedding_mw[2] = -1.0),
        ("`gale`, stage 1, step 2, bus `city`: hourly", |it| it.data.resilience.max_hourly_shedding = 0.06),
        ("`gale`, stage 1: yearly shedding", |it| it.data.resilience.max_annual_shedding = 0.01),
        ("hourly shedding: 91 is above 90", |it| it.outages[1].stages[0][1].shedding_mw[1] = 91.0),
        ("hourly curtailment: 31 is above 30", |it| it.night().curtailment_mw[0] = 31.0),
        ("hourly curtailment: -1 is below 0", |it| it.night().curtailment_mw[0] = -1.0),
        (": charge: -1 is below 0", |it| it.peak().charge_mw[0] = -1.0),
        ("discharge: -1 is below 0", |it| it.night().discharge_mw[0] = -1.0),
        ("battery power: 40 is above 39", |it| it.data.storage_sites[0].existing_mw = 9.0),
        ("battery capacity: 101 is above 100", |it| it.night().stored_mwh[0] = 101.0),
        ("battery capacity: -1 is below 0", |it| it.peak().stored_mwh[0] = -1.0),
        ("stored energy: 41 is above 40", |it| it.night().stored_mwh[0] = 41.0),
    ]);
}

#[test]
fn yearly_caps_are_weighted_only_in_the_physical_formulation() {
    // Shedding is 2% of the weighted load and 2.7% of the plain sum; curtailment is 27% and 22%.
    let shed_less = |it: &mut Example| it.data.operation.max_annual_shedding = 0.02;
    physical(shed_less).assert_passes();
    published(shed_less).assert_breaks("yearly shedding");
    let curtail_less = |it: &mut Example| it.data.operation.max_curtailment = 0.25;
    published(curtail_less).assert_passes();
    assert!(physical(curtail_less).violations().iter().all(|found| found.starts_with("intact grid")));
    physical(curtail_less).assert_breaks("yearly curtailment");
    published(|it| it.data.operation.max_curtailment = 0.2)
        .assert_breaks("`gale`, stage 1: yearly curtailment");
}

#[test]
fn a_contingency_needs_reserve_only_in_the_published_formulation() {
    let drop_reserve = |it: &mut Example| it.outages[0].stages[0][0].reserve_mw[0] = 0.0;
    physical(drop_reserve).assert_passes();
    published(drop_reserve).assert_breaks("`gale`, stage 1, step 1: total reserve");
}

#[test]
fn storage_starts_empty_only_in_the_published_formulation() {
    let top_up =
        |it: &mut Example| it.intact.stages.iter_mut().flatten().for_each(|step| step.stored_mwh[0] += 60.0);
    physical(top_up).assert_passes();
    published(top_up).assert_breaks("stage 1, step 1, battery at bus `city`: stored energy");
}

#[test]
fn a_new_period_frees_ramps_and_closes_the_storage_cycle() {
    let split = |it: &mut Example| {
        it.data.hours[0].steps[1].period = 2;
        it.data.generators[0].ramp_up_mw_per_h = Some(0.0);
    };
    published(split).assert_passes();
    physical(split).assert_breaks("stored energy");
}

#[test]
fn a_negative_load_cannot_be_shed_and_leaves_the_yearly_cap_alone() {
    let mut example = physical(|it| {
        it.data.operation.max_annual_shedding = 0.02;
        it.data.buses[0].shunt_mw = -5.0;
        let dispatches = it.outages.iter_mut().chain([&mut it.intact]);
        dispatches.flat_map(|case| &mut case.stages).flatten().for_each(|step| step.generation_mw[0] -= 5.0);
    });
    example.clone().assert_passes();
    example.night().shedding_mw[0] = -0.5;
    example.assert_breaks("bus `mine`: hourly shedding");
}
