//! The rows against other ways to write the same physics.

mod big_m;
mod converter;
mod whole;

use proptest::test_runner::{Config, RngSeed};
use stormgrid_solver::{Backend, Options, Program, Solution};

const FREE: std::ops::RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() }
}

fn solve(program: &Program) -> Solution {
    let solution = Backend::Highs.load(program).and_then(|mut solver| solver.solve(&Options::new()));
    solution.expect("HiGHS solves a small program")
}

/// Both may be infinite, for infeasible programs.
#[track_caller]
fn assert_same(found: f64, expected: f64) {
    approx::assert_relative_eq!(found, expected, epsilon = 1e-6, max_relative = 1e-6);
}
