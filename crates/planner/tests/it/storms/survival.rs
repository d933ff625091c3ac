//! The loop that gathers contingencies, against values worked out by hand.

use approx::assert_relative_eq;
use stormgrid_fragility::PatternRule;
use stormgrid_grid_model::{Bus, BusId, Candidate, Contingency, Generator, Line, LineId, Outage, Plan};
use stormgrid_results::{Outcome, Status};

use super::fixtures::*;

fn gathered(outcome: &Outcome) -> Vec<(usize, String)> {
    resilience(outcome).contingencies.iter().map(|added| (added.round, added.outages.join(" "))).collect()
}

#[test]
fn the_second_round_guards_against_the_first_plans_own_line() {
    let mut builder = town(150.0);
    builder.hurricane = Some(hurricane(storms(0.4)).risk_index_share(0.19));
    let outcome = plan(&built(builder));
    assert_relative_eq!(outcome.rounds[0].total_cost_musd.unwrap_or(0.0), 10.0, epsilon = 1e-6);
    assert_eq!(gathered(&outcome), [(1, "shore#1".into()), (1, "coast shore#1".into())]);
    assert_eq!((outcome.solution.status, outcome.rounds.len()), (Status::Optimal, 2));
    assert_relative_eq!(cost_musd(&outcome), 50.0, epsilon = 1e-6);

    let both = &resilience(&outcome).contingencies[1];
    let all_load_mwh = 150.0 * MEAN_LOAD * 8000.0;
    assert_relative_eq!(both.probability, 0.16, epsilon = 1e-9);
    assert_relative_eq!(both.shedding_before_mwh.unwrap_or(0.0), all_load_mwh, max_relative = 1e-6);
    assert_relative_eq!(both.risk_index_mwh.unwrap_or(0.0), 0.16 * all_load_mwh, max_relative = 1e-6);
    assert_eq!(both.shedding_after_mwh, Some(0.0));
    assert_eq!(outcome.grid.contingencies[1].name, "storm:coast+shore#1");
    let text = outcome.to_string();
    assert!(
        text.contains("covering 40.0% of storms") && text.contains("lower bound holds for the contingencies"),
        "{text}"
    );
}

#[test]
fn only_patterns_near_the_largest_risk_index_join() {
    // Their indices are 0.24 * 100 GWh and 0.16 * 750 GWh.
    let mut builder = town(150.0);
    builder.hurricane = Some(hurricane(storms(0.4)).risk_index_share(0.21));
    let outcome = plan(&built(builder));
    assert_eq!((outcome.rounds[0].kept_patterns, outcome.rounds[0].failed_patterns), (3, 2));
    assert_eq!(gathered(&outcome), [(1, "coast shore#1".into())]);
}

#[test]
fn calm_storms_and_an_empty_zone_say_why_nothing_is_added() {
    let (mut calm, mut inland) = (town(150.0), town(150.0));
    calm.hurricane = Some(hurricane(storms(0.005)));
    (inland.lines[0].hurricane_zone, inland.candidates[0].hurricane_zone) = (false, false);
    for (builder, reason) in [(calm, "too calm"), (inland, "no line is exposed")] {
        let outcome = plan(&built(builder));
        assert_eq!((outcome.solution.status, outcome.grid.contingencies.len()), (Status::Optimal, 0));
        assert_relative_eq!(cost_musd(&outcome), 10.0, epsilon = 1e-6);
        assert!(outcome.to_string().contains(reason), "{outcome}");
    }
}

#[test]
fn permitted_shedding_ends_the_loop_and_both_limits_count() {
    // Without its lines the town sheds 40 of 80 MW at the peak, which is 20% of its yearly energy.
    for (hourly, annual, expected_musd) in
        [(0.6, 0.25, 0.0), (0.6, 0.15, 50.0), (0.45, 0.25, 50.0), (1.0, 1.0, 0.0)]
    {
        let mut builder = town(80.0);
        builder.add_generator(Generator::new("diesel", BusId::from_index(1), 40.0, 100.0));
        (builder.resilience.max_hourly_shedding, builder.resilience.max_annual_shedding) = (hourly, annual);
        let outcome = plan(&built(builder));
        assert_eq!(outcome.solution.status, Status::Optimal);
        assert_relative_eq!(cost_musd(&outcome), expected_musd, epsilon = 1e-6);
    }
}

#[test]
fn a_contingency_that_still_sheds_is_not_added_again() {
    let mut builder = town(80.0);
    builder.candidates =
        vec![Candidate::ac("thin", BusId::from_index(0), BusId::from_index(1), 0.2, 60.0).cost_musd(5.0)];
    (builder.resilience.max_hourly_shedding, builder.resilience.max_annual_shedding) = (0.3, 0.3);
    // A listed contingency may already have the name.
    builder.contingencies.push(Contingency::new("storm:coast", Vec::<Outage>::new()));
    let outcome = plan(&built(builder.clone()));
    let [added] = &resilience(&outcome).contingencies[..] else { panic!("{outcome}") };
    assert_eq!(added.contingency, "storm:coast/2");
    assert_relative_eq!(added.shedding_after_mwh.unwrap_or(0.0), 20.0 * 2000.0, max_relative = 1e-6);

    builder.contingencies = vec![Contingency::new("listed", [LineId::from_index(0)])];
    assert_eq!(gathered(&plan(&built(builder))), []);
}

#[test]
fn a_pattern_that_no_shedding_mends_joins_whatever_its_risk() {
    let mut builder = town(80.0);
    let (plant, island) = (BusId::from_index(0), builder.add_bus(Bus::new("island", 0.0)));
    builder.add_generator(Generator::new("tidal", island, 20.0, 0.0).min_mw(10.0).must_run(true));
    builder.add_line(Line::new("cable", plant, island, 0.1, 100.0).length_km(9.0).hurricane_zone(true));
    builder.add_candidate(Candidate::ac("tunnel", plant, island, 0.1, 100.0).cost_musd(7.0));
    builder.hurricane =
        Some(hurricane(storms(0.4).patterns(PatternRule::MostProbable(2))).risk_index_share(0.99));
    let outcome = plan(&built(builder));
    let cable = resilience(&outcome).contingencies.iter().find(|added| added.outages == ["cable"]);
    assert_eq!(cable.map(|added| (added.round, added.shedding_before_mwh)), Some((1, None)));
    assert!(outcome.to_string().contains("infeasible"));
}

#[test]
fn a_storm_that_no_plan_survives_is_named() {
    let mut builder = town(150.0);
    builder.candidates.pop();
    builder.hurricane = Some(hurricane(storms(1.0)));
    let outcome = plan(&built(builder));
    assert_eq!((outcome.solution.status, outcome.plan()), (Status::Infeasible, None));
    let shortfall = &outcome.solution.shortfalls[0];
    assert_eq!((shortfall.contingency.as_deref(), shortfall.stage), (Some("storm:coast+shore"), Some(1)));
    assert_eq!(shortfall.buses[0].0, "town");
    assert_relative_eq!(shortfall.buses[0].1, 150.0, epsilon = 1e-4);
}

#[test]
fn a_candidate_that_is_certain_to_fail_costs_no_round() {
    let mut builder = town(80.0);
    builder.hurricane = Some(hurricane(storms(1.0)));
    let outcome = plan(&built(builder));
    assert_eq!((gathered(&outcome), outcome.rounds.len()), (vec![(1, "coast shore".into())], 2));
    assert_relative_eq!(cost_musd(&outcome), 50.0, epsilon = 1e-6);
}

#[test]
fn the_last_allowed_round_is_a_limit_with_its_failures() {
    let mut builder = town(150.0);
    builder.hurricane = Some(hurricane(storms(0.4)).max_rounds(1));
    let outcome = plan(&built(builder));
    assert_eq!((outcome.solution.status, outcome.grid.contingencies.len()), (Status::Limit, 0));
    assert_eq!(resilience(&outcome).unproven, [vec!["shore#1"], vec!["coast", "shore#1"]]);
    assert!(outcome.to_string().contains("NOT proven against 2"), "{outcome}");
}

#[test]
fn a_cancelled_loop_claims_only_what_the_whole_model_confirms() {
    let (study, mut unproven_plans) = (built(town(80.0)), 0);
    for questions in (0..).step_by(3) {
        let outcome =
            exact().observer(Countdown(questions.into())).plan(&study).expect("a limit is no error");
        let (Some(plan), report) = (outcome.plan(), resilience(&outcome)) else { continue };
        assert_eq!(report.contingencies.len(), outcome.grid.contingencies.len());
        let survives = |outages: &[Outage]| whole_model_survives(&outcome.grid, plan, outages);
        assert!(outcome.grid.contingencies.iter().all(|listed| survives(&listed.outages)));
        for (outages, named) in kept_patterns(&study, plan).iter().zip(&report.hazard.patterns) {
            assert!(report.unproven.contains(&named.outages) || survives(outages));
        }
        unproven_plans += usize::from(!report.unproven.is_empty());
        if outcome.solution.status == Status::Optimal {
            assert_eq!((report.unproven.len(), outcome.rounds.len()), (0, 3));
            break;
        }
    }
    assert!(unproven_plans > 0);
}

#[test]
fn the_hazard_report_needs_no_plan() {
    let study = built(town(150.0));
    let mut plan = Plan::empty(study.grid());
    plan.stages[0].builds[0] = 1;
    let hazard = study.hazard_report(&plan).expect("there are storms");
    assert_relative_eq!(hazard.lines[1].failure_probabilities[0], 0.4, epsilon = 1e-9);
    assert_relative_eq!(hazard.coverage.kept, 1.0 - 0.36, epsilon = 1e-9);
    assert!(hazard.to_string().contains("0.160000  coast shore#1"), "{hazard}");
    assert!(study.with_hurricane(None).is_ok_and(|calm| calm.hazard_report(&plan).is_err()));
}
