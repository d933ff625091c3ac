//! Small studies that once gave a wrong result, against the right one.

use std::path::Path;

use approx::assert_relative_eq;
use stormgrid_grid_model::{Contingency, LineId};
use stormgrid_planner::{Method, StressSettings};
use stormgrid_results::{Outcome, Shortfall, Status};
use stormgrid_study::{HurricaneMode, Study};
use stormgrid_study_io::import::{ImportOptions, import};

use crate::optimum::{exact, reference_study};

fn fault(name: &str) -> Study {
    reference_study(&format!("faults/{name}"))
}

fn plan(method: Method, study: &Study) -> Outcome {
    exact(method).plan(study).expect("planning ends without an error")
}

#[track_caller]
fn assert_costs(name: &str, expected_musd: f64, tolerance_musd: f64) {
    for method in [Method::Benders, Method::Monolithic, Method::Classic] {
        let solution = plan(method, &fault(name)).solution;
        assert_eq!(solution.status, Status::Optimal, "{method:?}");
        assert_relative_eq!(
            solution.total_cost_musd().unwrap_or(f64::NAN),
            expected_musd,
            epsilon = tolerance_musd
        );
    }
}

fn only_shortfall(study: &Study) -> Shortfall {
    let mut solution = plan(Method::Benders, study).solution;
    assert_eq!((solution.status, solution.shortfalls.len()), (Status::Infeasible, 1));
    solution.shortfalls.remove(0)
}

#[test]
fn a_battery_enters_a_storm_full() {
    assert_costs("battery-no-storm-backup", 7.5 * 8760.0 * 30e-6, 1e-5);
}

#[test]
fn a_link_that_a_storm_cuts_off_is_blocked_and_the_shedding_paid_for() {
    for method in [Method::Benders, Method::Monolithic, Method::Classic] {
        let outcome = plan(method, &fault("priced-infeasible-link"));
        let chance: f64 = outcome.grid.priced_outages.iter().map(|outage| outage.probability).sum();
        let best = outcome.solution.best.expect("a priced outage is never infeasible");
        assert!(chance > 0.1);
        assert_relative_eq!(
            best.costs.storm_risk_musd,
            0.2 * chance * 100.0 * 72.0 * 0.01,
            max_relative = 1e-6
        );
    }
}

#[test]
fn reserve_that_nobody_needs_earns_nothing() {
    assert_costs("negative-price-reserve", -8.76, 1e-5);
}

#[test]
fn a_slow_unit_starts_by_a_step_of_its_minimum() {
    assert_costs("ramp-below-minimum", 24.75, 0.005);
}

#[test]
fn the_year_check_covers_kept_patterns_that_typical_days_survive() {
    let study = fault("storm-only-typical-days");
    let outcome = plan(Method::Benders, &study);
    let built = outcome.plan().expect("there is a plan");
    assert_eq!((outcome.solution.status, &built.stages[0].builds[..]), (Status::Optimal, &[1][..]));
    assert_eq!(outcome.year_check.as_ref().and_then(|check| check.holds), Some(true));
    let settings = StressSettings::new().full_year(false).storms(300);
    let storms = exact(Method::Benders).stress(&study, built, &settings).expect("the plan fits").storms;
    assert_eq!(storms.map(|storms| storms.worst_unserved_mwh), Some(0.0));
}

#[test]
fn the_year_check_covers_listed_contingencies_within_their_own_limits() {
    let builds = |hourly: f64, annual: f64| {
        let calm = fault("storm-only-typical-days").with_hurricane(None).expect("the study is valid");
        let study = calm.edited(|data| {
            data.contingencies.push(Contingency::new("shore", [LineId::from_index(1)]));
            (data.resilience.max_hourly_shedding, data.resilience.max_annual_shedding) = (hourly, annual);
        });
        let outcome = plan(Method::Benders, &study.expect("the study is valid"));
        assert_eq!(outcome.solution.status, Status::Optimal, "{outcome}");
        outcome.plan().map(|plan| plan.stages[0].builds[0])
    };
    assert_eq!(
        [builds(0.0, 0.0), builds(0.01, 0.01), builds(0.5, 0.1), builds(0.5, 1e-9)],
        [1, 1, 0, 1].map(Some)
    );
}

#[test]
fn the_year_check_says_that_it_leaves_priced_outages_out() {
    let study = fault("storm-only-typical-days");
    let priced =
        study.with_hurricane(study.hurricane().map(|storms| storms.clone().mode(HurricaneMode::Priced)));
    let summary = plan(Method::Benders, &priced.expect("the study is valid")).to_string();
    assert!(
        summary.contains("intact grid only") && summary.contains("that of the representative hours"),
        "{summary}"
    );
}

#[test]
fn a_battery_that_must_recharge_in_an_outage_is_named_as_a_remedy() {
    let remedies = only_shortfall(&fault("battery-behind-a-bottleneck")).remedies;
    assert!(remedies.iter().any(|remedy| remedy.contains("charged_storage")), "{remedies:?}");
}

#[test]
fn a_shortfall_over_several_steps_has_one_figure() {
    let shortfall = only_shortfall(&fault("shortfall-sum-mismatch"));
    assert!(shortfall.message.contains("at least 30 MW"), "{shortfall:?}");
    assert_relative_eq!(shortfall.buses.iter().map(|bus| bus.1).sum::<f64>(), 30.0, epsilon = 1e-4);
}

#[test]
fn a_phase_shifter_that_overloads_a_loop_is_named_with_its_lines() {
    let case =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata/faults/phase-shift-unlocated/case.raw");
    let grid = import(case, &ImportOptions::default()).expect("the case is read").grid;
    let [line, shifter] = [0, 1].map(|index| grid.lines[index].name.clone());
    let shortfall = only_shortfall(&grid.validate().expect("the case is valid").into());
    // 35° over 0.12 pu drive 509.05 MW round the loop, and the load of 50 MW splits 1 to 5.
    let expected =
        format!("shifter `{shifter}` (35°) overloads lines `{line}` by 317.4 MW and `{shifter}` by 267.4 MW");
    assert!(shortfall.message.contains(&expected), "{shortfall:?}");
    assert!(shortfall.remedies.iter().any(|remedy| remedy.contains("phase_shift_deg")));
}
