//! Tests of the decomposition through its public interface.

mod advice;
mod classic;
mod elimination;
mod facilities;
mod malformed;
mod problem;
mod two_stage;

use proptest::test_runner::{Config, RngSeed};
use stormgrid_benders::{Benders, Bounds, Decomposition, Outcome, Status};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

fn exact() -> Benders<'static> {
    Benders::new().gap(1e-6)
}

fn solve(settings: &Benders, problem: &dyn Decomposition) -> Outcome {
    settings.solve(problem).expect("the solve ends without an error")
}

fn is_at_most(left: f64, right: f64) -> bool {
    left <= right + 1e-5 * (1.0 + right.abs())
}

#[track_caller]
fn assert_brackets(lower: f64, upper: f64, optimum: f64) {
    assert!(is_at_most(lower, optimum) && is_at_most(optimum, upper), "{optimum} is not in {lower}..{upper}");
}

/// `optimum` is infinite for an infeasible problem.
#[track_caller]
fn assert_optimum(outcome: &Outcome, optimum: f64) {
    assert_solved(outcome.status, outcome.lower_bound, outcome.upper_bound, optimum);
}

#[track_caller]
fn assert_solved(status: Status, lower: f64, upper: f64, optimum: f64) {
    assert_brackets(lower, upper, optimum);
    assert_brackets(upper, lower, optimum);
    assert_eq!(status, if optimum.is_finite() { Status::Optimal } else { Status::Infeasible });
}

/// Checks every pair of bounds against the optimum, and stops after it has been asked so often.
struct Referee {
    optimum: f64,
    questions_left: std::sync::atomic::AtomicUsize,
}

impl stormgrid_benders::Monitor for Referee {
    fn should_stop(&self) -> bool {
        use std::sync::atomic::Ordering::Relaxed;
        self.questions_left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_err()
    }

    fn on_bounds(&self, bounds: Bounds) {
        assert_brackets(bounds.lower, bounds.upper, self.optimum);
    }
}
