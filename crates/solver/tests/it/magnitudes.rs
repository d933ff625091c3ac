//! Costs and coefficients that lie many orders apart.

use proptest::collection::vec;
use proptest::prelude::*;
use stormgrid_solver::{Program, Solution, Status};

use crate::programs::*;

#[track_caller]
fn assert_optimum(solution: &Solution, optimum: f64) {
    assert_eq!(solution.status, Status::Optimal);
    for found in [solution.objective, solution.bound] {
        assert!((found - optimum).abs() <= 1e-7 * optimum, "{found} is not {optimum}");
    }
}

fn costs(count: usize) -> impl Strategy<Value = Vec<f64>> {
    vec((-9.0..9.0).prop_map(|exponent| 10_f64.powf(exponent)), count)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_merit_order_is_followed_over_eighteen_orders_of_cost(mut costs in costs(8), need in 1..8_usize) {
        let mut program = Program::new();
        let units: Vec<_> = costs.iter().map(|&cost| (program.add_column("", 0.0..=1.0, cost), 1.0)).collect();
        program.add_row("", need as f64..=need as f64, units);
        costs.sort_by(f64::total_cmp);
        for backend in backends() {
            assert_optimum(&solve(backend, &program), costs[..need].iter().sum());
        }
    }

    #[test]
    fn a_cover_matches_brute_force_over_eighteen_orders_of_cost(costs in costs(8), sizes in vec(vec(1..9_i32, 8), 2)) {
        let mut program = Program::new();
        costs.iter().for_each(|&cost| _ = program.add_integer("", 0.0..=1.0, cost));
        for sizes in sizes {
            program.add_row("", 8.0..=INFINITY, program.columns().zip(sizes.into_iter().map(f64::from)));
        }
        for backend in backends() {
            assert_optimum(&solve(backend, &program), brute_force(&program));
        }
    }

    /// Any one plant can meet the need, so the optimum is the cheapest plant by itself.
    #[test]
    fn a_big_m_lets_nothing_through_a_closed_plant(plants in vec((1.0..99.0, 1.0..9.0, 2..16_i32), 1..6), need in 0.01..9.0) {
        let (mut program, mut outputs) = (Program::new(), Vec::new());
        for &(opening, price, exponent) in &plants {
            let is_open = program.add_integer("", 0.0..=1.0, opening);
            let [output, spilled] = [price, 0.0].map(|cost| program.add_column("", 0.0..=INFINITY, cost));
            program.add_row("", -INFINITY..=0.0, [(output, 1.0), (is_open, -10_f64.powi(exponent))]);
            outputs.extend([(output, 1.0), (spilled, -1.0)]);
        }
        program.add_row("", need..=need, outputs);
        let optimum = plants.iter().map(|(opening, price, _)| opening + price * need).fold(INFINITY, f64::min);
        for backend in backends() {
            let solution = solve(backend, &program);
            assert_optimum(&solution, optimum);
            prop_assert!(satisfies(&program, &solution.values));
        }
    }
}
