//! Hardening, against values worked out by hand and against trying every choice.

use approx::assert_relative_eq;
use proptest::prelude::*;
use stormgrid_fragility::Curve;
use stormgrid_grid_model::strategies::stormy_grids;
use stormgrid_grid_model::{
    BusId, CandidateId, Contingency, Generator, GeneratorId, Grid, Hardening, HardeningId, LineId, Outage,
    Plan,
};
use stormgrid_planner::{Method, StressSettings};
use stormgrid_results::{Outcome, Status};
use stormgrid_study::{HurricaneMode, StudyBuilder};

use super::fixtures::*;
use crate::optimum::{assert_equals_monolithic, assert_same_cost, optimum_musd, seeded};
use crate::variants::{edited, keep_first_stage};

const COAST: LineId = LineId::from_index(0);
/// What the town of 80 MW loses if a storm cuts it off.
const CUT_OFF_MWH: f64 = 72.0 * 80.0 * MEAN_LOAD;

/// The town, whose line fails in 40% of storms: in 10% with `steel` for 2 M$, and never if `buried` for 8 M$.
fn hardenable_town(mode: HurricaneMode) -> StudyBuilder {
    let mut builder = town(80.0);
    let flat = |chance| Curve::Table { mps: vec![0.0, 100.0], probability: vec![chance; 2] };
    builder.hurricane =
        Some(hurricane(storms(0.4)).mode(mode).curve("steel", flat(0.1)).curve("cable", flat(0.0)));
    builder.add_hardening(Hardening::new("steel", COAST).cost_musd(2.0).line_curve("steel".into()));
    builder.add_hardening(Hardening::new("buried", COAST).musd_per_km(0.1).line_curve("cable".into()));
    builder
}

fn hardenings(outcome: &Outcome) -> &[bool] {
    assert_eq!(outcome.solution.status, Status::Optimal, "{outcome}");
    &outcome.plan().expect("there is a plan").stages[0].hardenings
}

#[test]
fn the_price_of_lost_load_decides_between_nothing_steel_and_burial() {
    for (usd_per_mwh, expected, cost_musd, chance) in
        [(1e3, [false, false], 0.0, 0.4), (3e4, [true, false], 2.0, 0.1), (2e5, [false, true], 8.0, 0.0)]
    {
        let mut builder = hardenable_town(HurricaneMode::Priced);
        builder.risk.lost_load_usd_per_mwh = usd_per_mwh;
        for method in [Method::Benders, Method::Monolithic, Method::Classic] {
            let outcome = exact().method(method).plan(&built(builder.clone())).expect("planning succeeds");
            assert_eq!(hardenings(&outcome), expected, "{method:?}");
            let risk_musd = 0.2 * chance * CUT_OFF_MWH * usd_per_mwh * 1e-6;
            assert_relative_eq!(
                super::fixtures::cost_musd(&outcome),
                cost_musd + risk_musd,
                max_relative = 1e-6
            );
        }
    }
}

#[test]
fn to_survive_a_line_is_hardened_until_its_failure_is_no_longer_kept() {
    let outcome = plan(&built(hardenable_town(HurricaneMode::Survive)));
    assert!(hardenings(&outcome)[1], "{outcome}");
    assert_relative_eq!(cost_musd(&outcome), 8.0, epsilon = 1e-6);
}

#[test]
fn stress_gives_a_hardened_line_its_own_curve() {
    let study = built(hardenable_town(HurricaneMode::Priced));
    for (standing, chance) in [([false, false], 0.4), ([true, false], 0.1), ([true, true], 0.0)] {
        let mut plan = Plan::empty(study.grid());
        plan.stages[0].hardenings = standing.into();
        let report = exact().stress(&study, &plan, &StressSettings::new().full_year(false).storms(4000));
        let found_mwh =
            report.expect("the plan fits").storms.map_or(f64::NAN, |storms| storms.expected_unserved_mwh);
        assert_relative_eq!(found_mwh, chance * CUT_OFF_MWH, max_relative = 0.15);
    }
}

#[test]
fn a_pattern_with_too_many_ways_to_hold_is_said_to_be_sampled() {
    let sampled_patterns = |lines: usize| {
        let mut builder = hardenable_town(HurricaneMode::Priced);
        let flat = Curve::Table { mps: vec![0.0, 100.0], probability: vec![0.5; 2] };
        builder.hurricane = Some(hurricane(storms(1.0)).mode(HurricaneMode::Priced).curve("steel", flat));
        (builder.hardenings, builder.candidates) = Default::default();
        for number in 0..lines {
            let mut twin = builder.lines[0].clone();
            twin.name = number.to_string();
            let twin = builder.add_line(twin);
            builder.add_hardening(
                Hardening::new(number.to_string(), twin).cost_musd(1e3).line_curve("steel".into()),
            );
        }
        let outcome = plan(&built(builder));
        (resilience(&outcome).sampled_patterns, outcome.to_string().contains("was sampled"))
    };
    assert_eq!([sampled_patterns(2), sampled_patterns(9)], [(0, false), (1, true)]);
}

#[test]
fn a_candidate_is_hardened_only_together_with_its_build() {
    let (mut builder, shore) = (town(80.0), CandidateId::from_index(0));
    builder.hurricane = None;
    let steel = builder.add_hardening(Hardening::new("steel", shore).cost_musd(3.0));
    builder
        .contingencies
        .push(Contingency::new("both", [Outage::from(COAST), shore.into()]).averted_by([steel]));
    assert_relative_eq!(cost_musd(&plan(&built(builder))), 13.0, epsilon = 1e-6);
}

#[test]
fn a_failed_generator_gives_nothing() {
    let mut builder = town(150.0);
    builder.hurricane = None;
    builder.add_generator(Generator::new("local", BusId::from_index(1), 60.0, 0.0));
    assert_eq!(cost_musd(&plan(&built(builder.clone()))), 0.0);
    builder.contingencies.push(Contingency::new("local", [GeneratorId::from_index(1)]));
    assert_relative_eq!(cost_musd(&plan(&built(builder))), 10.0, epsilon = 1e-6);
}

/// The cheapest of the grids that have no hardenings to choose, and no outages that some chosen ones would avert.
fn cheapest_choice_musd(grid: &Grid) -> f64 {
    let choices = (0..1_u32 << grid.hardenings.len()).map(|choice| {
        let mut plan = Plan::empty(grid);
        plan.stages[0].hardenings =
            (0..grid.hardenings.len()).map(|index| choice >> index & 1 == 1).collect();
        let rest = edited(grid, |data| {
            let priced = data.priced_outages.iter_mut().map(|outage| &mut outage.contingency);
            for failing in data.contingencies.iter_mut().chain(priced) {
                failing.outages = failing.outages_under(grid, &plan.stages[0]);
                failing.averted_by.clear();
            }
            data.hardenings.clear();
        });
        plan.investment_cost(grid).hardening_musd + optimum_musd(Method::Monolithic, &rest)
    });
    choices.fold(f64::INFINITY, f64::min)
}

/// One stage, in which only existing branches can be hardened.
fn simplified(grid: &Grid) -> Grid {
    edited(grid, |data| {
        keep_first_stage(data);
        let is_on_candidate =
            |hardening: &Hardening| matches!(hardening.line, stormgrid_grid_model::BranchId::Candidate(_));
        let kept = data.hardenings.iter().position(is_on_candidate).unwrap_or(3).min(3);
        data.hardenings.truncate(kept);
        let priced = data.priced_outages.iter_mut().map(|outage| &mut outage.contingency);
        data.contingencies
            .iter_mut()
            .chain(priced)
            .for_each(|failing| failing.averted_by.retain(|id: &HardeningId| id.index() < kept));
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn benders_equals_monolithic(grid in stormy_grids()) {
        assert_equals_monolithic(Method::Benders, &grid);
    }

    #[test]
    fn benders_equals_trying_every_choice_of_hardenings(grid in stormy_grids().prop_map(|grid| simplified(&grid))) {
        assert_same_cost(optimum_musd(Method::Benders, &grid), cheapest_choice_musd(&grid));
    }
}
