//! Solving small grids exactly, and comparing the results.

use std::path::Path;

use proptest::test_runner::{Config, RngSeed};
use stormgrid_grid_model::Grid;
use stormgrid_planner::{Method, Planner};
use stormgrid_results::{Solution, Status};
use stormgrid_study::Study;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() }
}

pub fn reference_study(name: &str) -> Study {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata").join(name);
    stormgrid_study_io::load_study(folder).expect("reference studies load").study
}

pub fn reference_grid(name: &str) -> Grid {
    reference_study(name).grid().clone()
}

pub fn exact(method: Method) -> Planner {
    Planner::new().method(method).gap(1e-6)
}

pub fn solve(planner: &Planner, grid: &Grid) -> Solution {
    planner.plan(&grid.clone().into()).expect("planning ends without an error").solution
}

/// Infinite if the grid is infeasible.
pub fn optimum_musd(method: Method, grid: &Grid) -> f64 {
    let solution = solve(&exact(method), grid);
    assert_ne!(solution.status, Status::Limit, "{method:?} stopped at a gap of {:?}", solution.gap());
    solution.total_cost_musd().unwrap_or(f64::INFINITY)
}

pub fn is_at_most(left_musd: f64, right_musd: f64) -> bool {
    left_musd <= right_musd + 1e-5 * right_musd.abs() + 1e-7
}

#[track_caller]
pub fn assert_same_cost(left_musd: f64, right_musd: f64) {
    let is_same = is_at_most(left_musd, right_musd) && is_at_most(right_musd, left_musd);
    assert!(is_same, "{left_musd} is not {right_musd}");
}

pub fn assert_equals_monolithic(method: Method, grid: &Grid) {
    assert_same_cost(optimum_musd(method, grid), optimum_musd(Method::Monolithic, grid));
}
