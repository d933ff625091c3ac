//! Explanations of infeasible studies, against amounts worked out by hand.

use proptest::prelude::*;
use stormgrid_grid_model::strategies::grids;
use stormgrid_grid_model::{
    Bus, BusId, Candidate, CandidateId, Contingency, Generator, GridData, Hours, Investment, InvestmentRule,
    Line, LineId, Outage, Step, WindSite,
};
use stormgrid_planner::Planner;
use stormgrid_results::{Shortfall, Status};

use crate::optimum::{reference_grid, seeded, solve};
use crate::variants::edited;

const NORTH: BusId = BusId::from_index(0);
const SOUTH: BusId = BusId::from_index(1);
const NEW: Investment = Investment::Build(CandidateId::from_index(0).build(0));

/// 300 MW in the north feed 150 MW in the south, over a line of 100 MW and a candidate like it.
fn explained(change: impl FnOnce(&mut GridData)) -> Shortfall {
    let mut data = GridData::new("two towns");
    data.buses = vec![Bus::new("north", 0.0), Bus::new("south", 150.0)];
    data.add_generator(Generator::new("hydro", NORTH, 300.0, 10.0));
    data.add_line(Line::new("old", NORTH, SOUTH, 0.1, 100.0));
    data.add_candidate(Candidate::ac("new", NORTH, SOUTH, 0.1, 100.0).cost_musd(40.0));
    data.hours = vec![Hours::new(vec![Step::new(4380.0, 0.2, 0.5), Step::new(4380.0, 1.0, 0.5)])];
    (data.operation.reserve_load_share, data.operation.reserve_wind_share) = (0.0, 0.0);
    change(&mut data);
    let mut solution = solve(&Planner::new(), &data.validate().expect("the study is valid"));
    assert_eq!(
        (solution.status, solution.shortfalls.len()),
        (Status::Infeasible, 1),
        "{:?}",
        solution.shortfalls
    );
    solution.shortfalls.remove(0)
}

#[track_caller]
fn assert_says(shortfall: &Shortfall, phrases: &[&str], remedy: &str) {
    assert!(phrases.iter().all(|phrase| shortfall.message.contains(phrase)), "{shortfall:#?}");
    assert!(shortfall.remedies.iter().any(|text| text.contains(remedy)), "{shortfall:#?}");
}

#[test]
fn a_wind_target_above_the_sites() {
    let shortfall = explained(|data| {
        (data.horizon.stages, data.wind.target_share) = (2, 8.148);
        data.add_wind_site(WindSite::new(SOUTH, 800.0).existing_mw(100.0));
    });
    assert_says(
        &shortfall,
        &["The wind target needs 1,222 MW in stage 2, and the sites allow 900."],
        "to 6 or less",
    );
}

#[test]
fn a_budget_below_the_wind_target() {
    let shortfall = explained(|data| {
        data.wind.target_share = 0.2;
        let wind = Investment::WindMw(data.add_wind_site(WindSite::new(SOUTH, 80.0)));
        data.rules.push(InvestmentRule::new("harmless").term(0, NEW, 1.0).at_least(1.0));
        data.rules.push(InvestmentRule::new("budget").term(0, wind, 2.0).at_most(50.0));
    });
    let message = "`budget` allows at most 50, and no plan that keeps the wind target gets below 60";
    assert_says(&shortfall, &[message], "wind.target_share");
}

#[test]
fn rules_that_contradict_each_other_across_stages() {
    let shortfall = explained(|data| {
        data.horizon.stages = 2;
        data.rules.push(InvestmentRule::new("never").term(1, NEW, 1.0).at_most(0.0));
        data.rules.push(InvestmentRule::new("now").term(0, NEW, 1.0).at_least(1.0));
    });
    assert_says(&shortfall, &["`now` needs at least 1", "keeps the rule `never` gets above 0"], "`never`");
}

#[test]
fn a_rule_that_forbids_a_needed_line() {
    let shortfall =
        explained(|data| data.rules.push(InvestmentRule::new("ban").term(0, NEW, 1.0).at_most(0.0)));
    assert_says(&shortfall, &["at least 50 MW at bus `south`"], "rules on investments");
}

#[test]
fn too_little_generation() {
    let shortfall = explained(|data| data.generators[0].max_mw = 120.0);
    assert_says(&shortfall, &["at least 30 MW", "stage 1, step 2", "150 MW", "at most 120"], "more supply");
    assert!(!shortfall.remedies.concat().contains("rating_mw"));
}

#[test]
fn the_least_shortfall_does_not_build_a_harmful_line() {
    // The strong, thin candidate would fill up at a total of 11 MW.
    let shortfall = explained(|data| {
        (data.candidates[0].reactance_pu, data.candidates[0].rating_mw) = (Some(0.01), Some(10.0))
    });
    assert_says(&shortfall, &["at least 50 MW at bus `south`"], "rating_mw");
}

#[test]
fn a_contingency_that_cuts_off_a_town() {
    let shortfall = explained(|data| {
        (data.horizon.stages, data.horizon.load_growth) = (2, vec![0.0, 0.2]);
        let both = [LineId::from_index(0).into(), Outage::Candidate(CandidateId::from_index(0))];
        data.contingencies.push(Contingency::new("storm", both));
    });
    assert_says(
        &shortfall,
        &["at least 180 MW", "`storm` (old and new out)", "island"],
        "resilience.max_hourly_shedding",
    );
    assert_eq!(
        (shortfall.contingency.as_deref(), shortfall.stage, shortfall.step),
        (Some("storm"), Some(2), Some(2))
    );
    assert!(
        matches!(&shortfall.buses[..], [(bus, power_mw)] if bus == "south" && (power_mw - 180.0).abs() < 1e-6)
    );
}

#[test]
fn a_must_run_unit_above_the_night_load() {
    let shortfall = explained(|data| (data.generators[0].min_mw, data.generators[0].must_run) = (70.0, true));
    assert_says(&shortfall, &["at least 40 MW must be produced at bus `north`", "step 1"], "min_mw");
}

#[test]
fn a_minimum_that_only_binds_on_or_off() {
    let shortfall = explained(|data| data.generators[0].min_mw = 70.0);
    assert_says(&shortfall, &["at least 30 MW at bus `south`", "step 1"], "operation.commitment");
}

#[test]
fn too_little_reserve() {
    let shortfall =
        explained(|data| (data.generators[0].max_mw, data.operation.reserve_load_share) = (160.0, 0.1));
    assert_says(&shortfall, &["reserve falls short by at least 5 MW", "step 2"], "reserve_load_share");
}

#[test]
fn a_ramp_that_is_too_slow() {
    let shortfall = explained(|data| data.generators[0].ramp_up_mw_per_h = Some(100.0));
    assert_says(&shortfall, &["at least 20 MW", "steps 1 to 2"], "ramp_up_mw_per_h");
}

#[test]
fn a_curtailment_cap_that_only_the_whole_year_breaks() {
    // A farm that no line reaches loses all its 20 MW, of which 60% may be curtailed.
    let shortfall = explained(|data| {
        (data.hours[0].steps[1].period, data.operation.max_curtailment) = (2, 0.6);
        let far = data.add_bus(Bus::new("far", 0.0));
        data.add_wind_site(WindSite::new(far, 0.0).existing_mw(40.0));
    });
    assert_says(&shortfall, &["curtailed wind exceeds its yearly cap by at least 8 MW"], "max_curtailment");
}

#[test]
fn a_yearly_shedding_cap() {
    // 30 MW for half the year, against a tenth of the mean load of 90 MW.
    let shortfall = explained(|data| {
        data.generators[0].max_mw = 120.0;
        (data.operation.max_hourly_shedding, data.operation.max_annual_shedding) = (0.5, 0.1);
    });
    assert_says(
        &shortfall,
        &["shed load exceeds its yearly cap by at least 6 MW"],
        "operation.max_annual_shedding",
    );
}

#[test]
fn a_line_that_one_case_needs_and_another_cannot_bear() {
    // The storm needs the candidate, which on the intact grid fills up at a total of 125 MW.
    let shortfall = explained(|data| {
        data.lines[0].rating_mw = Some(160.0);
        data.candidates[0] = Candidate::ac("new", NORTH, SOUTH, 0.025, 100.0).cost_musd(1.0);
        (data.resilience.max_hourly_shedding, data.resilience.max_annual_shedding) = (0.5, 0.5);
        data.contingencies.push(Contingency::new("storm", [LineId::from_index(0)]));
    });
    assert_says(&shortfall, &["No one plan suits", "intact grid", "`storm`", "at least 25 MW"], "rating_mw");
}

#[test]
fn the_infeasible_reference_study() {
    let shortfalls = solve(&Planner::new(), &reference_grid("exact/case-17")).shortfalls;
    assert!(
        !shortfalls.is_empty() && shortfalls.iter().all(|shortfall| shortfall.message.contains("at least"))
    );
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn every_infeasible_study_gets_a_stage_an_amount_and_a_remedy(grid in grids(), share in 0.15..0.7) {
        let grid = edited(&grid, |data| {
            data.lines.iter_mut().for_each(|line| line.rating_mw = line.rating_mw.map(|rating_mw| share * rating_mw));
            data.generators.truncate(2);
        });
        for shortfall in solve(&Planner::new().gap(0.5), &grid).shortfalls {
            let is_specific = shortfall.stage.is_some() && shortfall.message.contains(" MW");
            prop_assert!(is_specific && !shortfall.remedies.is_empty(), "{shortfall:?}");
        }
    }
}
