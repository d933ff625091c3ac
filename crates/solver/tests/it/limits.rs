//! Gaps, cutoffs, starts, limits and interrupts.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use stormgrid_solver::{Options, Program, Progress, Solution, Status};

use crate::programs::*;

/// Far too hard to finish within a test.
fn endless() -> Program {
    knapsack(120, 15, true)
}

#[track_caller]
fn assert_stopped_honestly(program: &Program, solution: &Solution) {
    assert_eq!(solution.status, Status::Limit);
    assert!(solution.bound < solution.objective, "{solution:?}");
    assert!(!solution.is_feasible() || satisfies(program, &solution.values));
}

#[test]
fn gaps_end_the_search_early_with_bounds_that_close() {
    let program = knapsack(50, 3, true);
    for backend in backends() {
        let limited = Options::new().node_limit(100);
        for options in [limited.relative_gap(0.05), limited.absolute_gap(700.0)] {
            let solution = solve_with(backend, &program, options);
            assert_eq!(solution.status, Status::Optimal, "{backend:?}");
            assert!(
                (1.0..=750.0).contains(&(solution.objective - solution.bound)),
                "{backend:?}: {solution:?}"
            );
        }
    }
}

#[test]
fn a_cutoff_keeps_better_solutions_and_caps_the_bound() {
    let mut program = knapsack(12, 3, true);
    program.add_constant_cost(10_000.0);
    let optimum = brute_force(&program);
    for backend in backends() {
        let above = solve_with(backend, &program, Options::new().cutoff(optimum + 1.0));
        assert!(
            above.status == Status::Optimal && is_close(above.objective, optimum),
            "{backend:?}: {above:?}"
        );
        let below = solve_with(backend, &program, Options::new().cutoff(optimum - 1.0));
        assert!(below.bound <= optimum - 1.0 && below.objective >= optimum - 1e-6, "{backend:?}: {below:?}");
        let loose = solve_with(backend, &program, Options::new().cutoff(optimum + 1.0).relative_gap(0.2));
        assert!(loose.is_feasible() && loose.bound <= optimum + 1e-6, "{backend:?}: {loose:?}");
    }
}

#[test]
fn a_node_limit_stops_repeatably() {
    let program = knapsack(40, 5, true);
    for backend in backends() {
        let [first, second] = [(); 2].map(|()| solve_with(backend, &program, Options::new().node_limit(3)));
        assert_stopped_honestly(&program, &first);
        assert!(first.bound.is_finite());
        assert_eq!(first, second);
    }
}

#[test]
fn a_time_limit_stops_the_search() {
    let program = endless();
    for (backend, seconds) in backends().flat_map(|backend| [(backend, 0.0), (backend, 0.05)]) {
        assert_stopped_honestly(
            &program,
            &solve_with(backend, &program, Options::new().time_limit_s(seconds)),
        );
    }
}

#[test]
fn a_stopped_lp_can_be_finished() {
    let program = knapsack(300, 80, false);
    for backend in backends() {
        let mut solver = backend.load(&program).unwrap();
        for options in [Options::new().time_limit_s(1e-9), Options::new().interrupt(&|_| true)] {
            assert_stopped_honestly(&program, &solver.solve(&options).unwrap());
        }
        assert_strong_duality(&program, &solver.solve(&Options::new().interrupt(&|_| false)).unwrap());
    }
}

#[test]
fn a_start_is_kept_and_a_wrong_one_is_ignored() {
    let program = knapsack(13, 3, true);
    for backend in backends() {
        let best = solve(backend, &program);
        let started = solve_with(backend, &program, Options::new().start(&best.values).relative_gap(0.5));
        assert!(is_close(started.objective, best.objective), "{backend:?}");
    }
    let program = knapsack(8, 2, true);
    for (backend, start) in backends().flat_map(|backend| [(backend, &[1.0; 8][..]), (backend, &[0.0][..])]) {
        assert!(is_close(
            solve_with(backend, &program, Options::new().start(start)).objective,
            brute_force(&program)
        ));
    }
}

#[test]
fn an_interrupt_sees_true_bounds_and_keeps_the_best_solution() {
    let mut program = endless();
    program.add_constant_cost(50_000.0);
    for backend in backends() {
        let seen = Mutex::new(Vec::new());
        let once_bounded = |progress: Progress| {
            seen.lock().unwrap().push(progress);
            progress.bound > 0.0 && progress.objective.is_finite()
        };
        let solution = solve_with(backend, &program, Options::new().interrupt(&once_bounded));
        assert_stopped_honestly(&program, &solution);
        assert!(solution.is_feasible());
        for progress in seen.into_inner().unwrap() {
            assert!(progress.bound <= solution.bound + 1e-6, "{backend:?}: {progress:?}");
            assert!(progress.objective >= solution.objective - 1e-6, "{backend:?}: {progress:?}");
        }
    }
}

/// A long simplex run has no events, so the stop must reach it from outside.
#[test]
fn a_solve_is_interrupted_inside_the_simplex() {
    for (backend, integer) in backends().flat_map(|backend| [(backend, false), (backend, true)]) {
        let (program, questions) = (knapsack(900, 600, integer), AtomicUsize::new(0));
        let soon = |_| questions.fetch_add(1, Ordering::Relaxed) > 0;
        assert_stopped_honestly(&program, &solve_with(backend, &program, Options::new().interrupt(&soon)));
    }
}
