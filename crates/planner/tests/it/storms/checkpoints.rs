//! A run continues from any of its checkpoints.

use std::convert::Infallible;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use approx::assert_relative_eq;
use stormgrid_planner::{Checkpoint, Method, PlanError, Planner};
use stormgrid_results::{Outcome, Status};
use stormgrid_study::{HurricaneMode, Study};

use super::fixtures::*;
use super::full_year::hidden_peak;

/// The outcome, and every checkpoint after a trip through JSON.
pub fn recorded(planner: Planner, interval: Duration, study: &Study) -> (Outcome, Vec<Checkpoint>) {
    let texts = Arc::new(Mutex::new(Vec::new()));
    let store = Arc::clone(&texts);
    let planner = planner.on_checkpoint(interval, move |checkpoint| {
        store.lock().expect("no thread panics").push(serde_json::to_string(checkpoint).expect("it is JSON"));
        Ok::<(), Infallible>(())
    });
    let outcome = planner.plan(study).expect("planning succeeds");
    let mut texts = texts.lock().expect("no thread panics");
    texts.dedup();
    (outcome, texts.iter().map(|text| serde_json::from_str(text).expect("it reads back")).collect())
}

fn studies() -> [Study; 3] {
    let mut priced = town(80.0);
    priced.hurricane = Some(hurricane(storms(0.4)).mode(HurricaneMode::Priced));
    priced.risk.lost_load_usd_per_mwh = 1e5;
    [town(80.0), priced, hidden_peak()].map(built)
}

fn assert_resumes(planner: Planner, checkpoint: Checkpoint, study: &Study, whole: &Outcome) {
    let resumed = planner.resume(checkpoint).plan(study).expect("resuming succeeds");
    assert_eq!((resumed.solution.status, resumed.rounds.len()), (Status::Optimal, whole.rounds.len()));
    assert_eq!(resumed.grid, whole.grid);
    assert_relative_eq!(cost_musd(&resumed), cost_musd(whole), max_relative = 1e-5);
}

#[test]
fn every_checkpoint_resumes_to_the_same_optimum_by_either_method() {
    for study in studies() {
        let (whole, checkpoints) = recorded(exact(), Duration::ZERO, &study);
        let last = checkpoints.last().expect("there is one at the end");
        assert!(last.round() > 1 && last.bounds().gap().is_some_and(|gap| gap <= 1e-5));
        for checkpoint in checkpoints {
            assert_resumes(exact().method(Method::Monolithic), checkpoint.clone(), &study, &whole);
            assert_resumes(exact(), checkpoint, &study, &whole);
        }
    }
}

#[test]
fn a_run_stopped_anywhere_leaves_a_checkpoint_that_resumes() {
    for study in studies() {
        let whole = plan(&study);
        for questions in (0..).map(|count: usize| count * count) {
            let (stopped, mut checkpoints) =
                recorded(exact().observer(Countdown(questions.into())), Duration::MAX, &study);
            assert_resumes(exact(), checkpoints.pop().expect("there is one at the limit"), &study, &whole);
            if stopped.solution.status == Status::Optimal {
                break;
            }
        }
    }
}

#[test]
fn another_study_and_a_newer_format_are_refused() {
    let (_, mut checkpoints) = recorded(exact(), Duration::MAX, &built(town(80.0)));
    let checkpoint = checkpoints.pop().expect("there is one at the end");
    let text = serde_json::to_string(&checkpoint).expect("it is JSON");
    let refused = exact().resume(checkpoint).plan(&built(town(80.5)));
    assert!(matches!(refused, Err(PlanError::BadInput(cause)) if cause.contains("another study")));

    let newer = serde_json::from_str::<Checkpoint>(&text.replacen("\"format\":1", "\"format\":2", 1));
    assert!(newer.is_err_and(|error| error.to_string().contains("has format 2")));
    let damaged =
        serde_json::from_str(&text.replacen("{\"line\":0}", "{\"line\":9}", 1)).expect("it still reads");
    let refused = exact().resume(damaged).plan(&built(town(80.0)));
    assert!(matches!(refused, Err(PlanError::BadInput(cause)) if cause.contains("damaged")));
}

#[test]
fn a_store_that_fails_at_any_point_ends_the_run() {
    for successes in 0..6 {
        let calls = AtomicUsize::new(0);
        let store = move |_: &Checkpoint| {
            if calls.fetch_add(1, Ordering::Relaxed) < successes { Ok(()) } else { Err("disk full") }
        };
        let error =
            exact().on_checkpoint(Duration::ZERO, store).plan(&built(town(80.0))).expect_err("it ends");
        assert_eq!(error.to_string(), "cannot store a checkpoint: disk full");
    }
}
