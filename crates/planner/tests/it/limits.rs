//! Runs that end early say so, and their bounds still hold.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use proptest::prelude::*;
use stormgrid_grid_model::strategies::grids;
use stormgrid_planner::{Method, Observer, PlanError, Planner};
use stormgrid_results::{Solution, Status};

use crate::optimum::{exact, is_at_most, optimum_musd, reference_grid, seeded, solve};

const METHODS: [Method; 3] = [Method::Benders, Method::Monolithic, Method::Classic];

/// Cancels once it has been asked this often.
struct Patience(AtomicUsize);

impl Observer for Patience {
    fn should_stop(&self) -> bool {
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)).is_err()
    }
}

fn assert_honest(solution: &Solution, gap: f64, optimum_musd: f64) {
    let last = (solution.lower_bound_musd, solution.total_cost_musd());
    let history = solution.history.iter().map(|point| (point.lower_musd, point.upper_musd));
    for (lower_musd, upper_musd) in history.chain([last]) {
        assert!(
            lower_musd.is_none_or(|lower| is_at_most(lower, optimum_musd)),
            "{lower_musd:?} {optimum_musd}"
        );
        assert!(
            upper_musd.is_none_or(|upper| is_at_most(optimum_musd, upper)),
            "{upper_musd:?} {optimum_musd}"
        );
    }
    assert_eq!(solution.status == Status::Optimal, solution.gap().is_some_and(|reached| reached <= gap));
    assert!(solution.status != Status::Infeasible || optimum_musd.is_infinite());
    assert_eq!(solution.status == Status::Infeasible, !solution.shortfalls.is_empty());
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_cancelled_run_brackets_the_optimum(grid in grids(), first in 1..5usize) {
        let optimum_musd = optimum_musd(Method::Monolithic, &grid);
        for method in METHODS {
            for questions in [0, first, 6 * first, 30 * first] {
                let planner = exact(method).threads(1).observer(Patience(questions.into()));
                assert_honest(&solve(&planner, &grid), 1e-6, optimum_musd);
            }
        }
    }

    #[test]
    fn a_loose_gap_brackets_the_optimum(grid in grids(), gap in 0.001..0.2) {
        let solution = solve(&Planner::new().gap(gap), &grid);
        prop_assert_ne!(solution.status, Status::Limit);
        assert_honest(&solution, gap, optimum_musd(Method::Monolithic, &grid));
    }
}

#[test]
fn no_time_gives_a_limit() {
    let grid = reference_grid("rts24-small");
    for method in METHODS {
        let solution = solve(&exact(method).time_limit(Duration::ZERO), &grid);
        assert_eq!((solution.status, solution.best), (Status::Limit, None), "{method:?}");
    }
}

#[test]
fn unusable_settings_are_refused() {
    let study = reference_grid("exact/case-1").into();
    let gaps = [-0.1, 1.0, f64::NAN].map(|gap| Planner::new().gap(gap));
    for planner in gaps.into_iter().chain([0, usize::MAX].map(|threads| Planner::new().threads(threads))) {
        assert!(matches!(planner.plan(&study), Err(PlanError::BadInput(_))), "{planner:?}");
    }
}
