//! Random programs against brute force, duality and the other backend.

use proptest::prelude::*;
use rayon::prelude::*;
use stormgrid_solver::Status;

use crate::programs::*;

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn integer_optimum_matches_brute_force(program in integer_programs()) {
        let optimum = brute_force(&program);
        for backend in backends() {
            let solution = solve(backend, &program);
            prop_assert_eq!(solution.status, if optimum.is_finite() { Status::Optimal } else { Status::Infeasible });
            prop_assert!(is_close(solution.objective, optimum) && is_close(solution.bound, optimum), "{solution:?}");
            prop_assert!(!solution.is_feasible() || satisfies(&program, &solution.values));
        }
    }

    #[test]
    #[cfg(feature = "scip")]
    fn highs_and_scip_agree(program in prop_oneof![any_lps(), mixed_programs()]) {
        use stormgrid_solver::Backend;
        let (highs, scip) = (solve(Backend::Highs, &program), solve(Backend::Scip, &program));
        prop_assert_eq!(highs.status, scip.status);
        prop_assert!(is_close(highs.objective, scip.objective), "{highs:?} against {scip:?}");
    }
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn duals_prove_every_lp_optimum(program in any_lps()) {
        let solutions: Vec<_> = backends().map(|backend| solve(backend, &program)).collect();
        for solution in &solutions {
            prop_assert_eq!(solution.status, solutions[0].status);
            if solution.status == Status::Optimal {
                assert_strong_duality(&program, solution);
            }
        }
    }
}

#[test]
fn parallel_solves_equal_serial_ones() {
    let programs: Vec<_> =
        (6..14).flat_map(|items| [knapsack(items, 2, true), knapsack(items, 9, false)]).collect();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    for backend in backends() {
        let serial: Vec<_> = programs.iter().map(|program| solve(backend, program)).collect();
        let parallel: Vec<_> =
            pool.install(|| programs.par_iter().map(|program| solve(backend, program)).collect());
        assert_eq!(serial, parallel, "{backend:?}");
    }
}

#[test]
fn the_unit_of_cost_does_not_change_the_optimum() {
    for integer in [false, true] {
        let program = knapsack(10, 3, integer);
        for (backend, unit) in backends().flat_map(|backend| [(backend, 1e-11), (backend, 1e9)]) {
            let mut scaled = program.clone();
            program.columns().for_each(|column| scaled.set_cost(column, program.cost(column) * unit));
            assert!(is_close(solve(backend, &scaled).objective / unit, solve(backend, &program).objective));
        }
    }
}
