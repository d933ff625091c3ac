//! The reference studies under hurricanes.

use stormgrid_fragility::{Hazard, Speeds};
use stormgrid_planner::{Planner, StressSettings};
use stormgrid_results::{Outcome, Status};
use stormgrid_study::Study;

use super::fixtures::*;
use crate::optimum::reference_study;

fn struck(name: &str, speeds: Speeds) -> Study {
    let bare = reference_study(name).edited(|data| data.contingencies.clear());
    bare.and_then(|bare| bare.with_hurricane(hurricane(Hazard::builder(speeds)))).expect("the study is valid")
}

#[allow(clippy::print_stdout)]
fn shown(study: &Study) -> Outcome {
    let outcome = Planner::new().plan(study).expect("planning succeeds");
    println!("{outcome}");
    outcome
}

/// Plans again with the plan fixed and all its patterns listed, so that the audit sees a dispatch for each.
fn assert_survives_a_separate_pass(study: &Study, outcome: &Outcome) {
    assert_eq!(outcome.solution.status, Status::Optimal);
    let plan = outcome.plan().expect("there is a plan");
    let patterns = kept_patterns(study, plan);
    let again = Planner::new().gap(0.5).plan(&pinned(&outcome.grid, plan, &patterns).into());
    let audit = again.expect("planning succeeds").solution.best.expect("no pattern needs shedding").audit;
    assert!(!patterns.is_empty() && audit.topologies_checked == 1 + patterns.len());
}

fn assert_explains_the_loss_of_the_zone(name: &str) {
    let outcome = shown(&struck(name, Speeds::Table { mps: vec![90.0], probability: vec![1.0] }));
    assert_eq!(outcome.solution.status, Status::Infeasible);
    let shortfall = &outcome.solution.shortfalls[0];
    let mut zone = outcome.grid.lines.iter().filter(|line| line.hurricane_zone);
    assert!(zone.all(|line| shortfall.message.contains(&line.name)));
    assert!(shortfall.stage.is_some() && !shortfall.buses.is_empty() && !shortfall.remedies.is_empty());
}

#[test]
#[ignore = "plans a large study"]
fn a_storm_that_fells_the_zone_of_rts24_is_explained() {
    assert_explains_the_loss_of_the_zone("rts24");
}

#[test]
#[ignore = "plans a large study"]
fn rts24_survives_its_own_patterns() {
    let study = struck("rts24", Speeds::Weibull { shape: 9.0, scale_mps: 35.0 });
    assert_survives_a_separate_pass(&study, &shown(&study));
}

#[test]
#[ignore = "plans a large study"]
fn rts24_pipeline_sheds_nothing_all_year() {
    let study = reference_study("rts24-pipeline");
    let outcome = shown(&study);
    assert_survives_a_separate_pass(&study, &outcome);
    let plan = outcome.plan().expect("there is a plan");
    let report =
        Planner::new().stress(&study, plan, &StressSettings::new().storms(0)).expect("the test runs");
    let year = report.full_year.expect("the study has a year");
    assert_eq!((year.hours, year.unserved_mwh), (vec![8784.0; 4], vec![0.0; 4]));
}
