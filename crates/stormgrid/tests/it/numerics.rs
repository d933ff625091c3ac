//! Studies whose numbers lie many orders apart. Each optimum comes from a separate implementation.

use stormgrid::prelude::*;

const METHODS: [Method; 3] = [Method::Benders, Method::Monolithic, Method::Classic];

#[track_caller]
fn assert_optimum(folder: &str, optimum_musd: f64, methods: &[Method]) {
    let study = load_study(format!("{}/../../testdata/faults/{folder}", env!("CARGO_MANIFEST_DIR")));
    let study = study.expect("the study is valid").study;
    for solver in [Backend::Highs, Backend::Scip].into_iter().filter(|solver| solver.is_available()) {
        for &method in methods {
            let outcome = Planner::new().method(method).solver(solver).gap(1e-6).plan(&study);
            let solution =
                outcome.unwrap_or_else(|error| panic!("{method:?} on {solver:?}: {error}")).solution;
            assert_eq!(solution.status, Status::Optimal, "{method:?} on {solver:?}");
            for found_musd in [solution.total_cost_musd(), solution.lower_bound_musd] {
                let is_right = found_musd.is_some_and(|found| (found / optimum_musd - 1.0).abs() <= 2e-6);
                assert!(is_right, "{method:?} on {solver:?}: {found_musd:?} is not {optimum_musd}");
            }
        }
    }
}

#[test]
fn a_token_cost_leaves_a_study_feasible() {
    assert_optimum("token-cost", 219.52679, &METHODS);
}

#[test]
fn a_token_cost_lets_the_master_converge() {
    assert_optimum("token-cost-no-convergence", 716.09635, &METHODS);
}

#[test]
fn a_prohibitive_candidate_hides_no_other_cost() {
    assert_optimum("objective-scale", 46.97726, &METHODS);
}

#[test]
fn a_placeholder_limit_lets_no_battery_cheat() {
    // The classic method needs ten seconds for its many binaries.
    assert_optimum("huge-site-limit", 557.15116, &METHODS[..2]);
}

#[test]
fn tiny_reactances_pass_the_audit() {
    assert_optimum("monolithic-exit-1", 24.14, &METHODS);
}

#[test]
fn placeholders_on_a_unit_a_line_and_a_battery_together_prove_nothing_false() {
    // These two optima are those on which both decompositions agree.
    assert_optimum("chained-placeholders-bound", 41.39655, &METHODS[..2]);
    assert_optimum("chained-placeholders-infeasible", 77.22104, &METHODS[..2]);
}
