//! Programs to test on, and checks that need no solver.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stormgrid_solver::{Backend, Column, Options, Program, Solution, Status};

pub const INFINITY: f64 = f64::INFINITY;

pub fn backends() -> impl Iterator<Item = Backend> {
    [Backend::Highs, Backend::Scip].into_iter().filter(|backend| backend.is_available())
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn solve(backend: Backend, program: &Program) -> Solution {
    solve_with(backend, program, Options::new())
}

pub fn solve_with(backend: Backend, program: &Program, options: Options) -> Solution {
    backend.load(program).unwrap().solve(&options).unwrap()
}

pub fn is_close(left: f64, right: f64) -> bool {
    left == right || approx::relative_eq!(left, right, epsilon = 1e-6, max_relative = 1e-6)
}

pub fn satisfies(program: &Program, values: &[f64]) -> bool {
    let within = |value: f64, (lower, upper): (f64, f64)| (lower - 1e-6..=upper + 1e-6).contains(&value);
    let column_holds = |column: Column| {
        let value = values[column.index()];
        within(value, program.bounds(column))
            && (!program.is_integer(column) || is_close(value, value.round()))
    };
    program.columns().all(column_holds)
        && program.rows().all(|row| within(program.activity(row, values), program.sides(row)))
}

/// Proves an LP's solution optimal: it is feasible, and the Lagrangian bound of its duals equals its cost.
#[track_caller]
pub fn assert_strong_duality(program: &Program, solution: &Solution) {
    assert_eq!(solution.status, Status::Optimal);
    assert!(satisfies(program, &solution.values));
    assert_eq!(solution.row_duals.len(), program.rows().len());
    let least = |price: f64, (lower, upper): (f64, f64)| match price {
        1e-9.. => price * lower,
        ..-1e-9 => price * upper,
        _ => 0.0,
    };
    let mut reduced_costs: Vec<f64> = program.columns().map(|column| program.cost(column)).collect();
    let mut bound = program.constant_cost();
    for (row, &dual) in program.rows().zip(&solution.row_duals) {
        bound += least(dual, program.sides(row));
        program.terms(row).iter().for_each(|&(column, value)| reduced_costs[column.index()] -= dual * value);
    }
    bound += program
        .columns()
        .zip(reduced_costs)
        .map(|(column, cost)| least(cost, program.bounds(column)))
        .sum::<f64>();
    for cost in [program.objective(&solution.values), solution.objective, solution.bound] {
        assert!(is_close(bound, cost), "the duals prove {bound}, not {cost}");
    }
}

/// Intervals around zero of every kind: closed, a point, half open and free.
fn open_intervals() -> impl Strategy<Value = (f64, f64)> {
    let end = || prop_oneof![2 => Just(0.0), 4 => (1..8).prop_map(f64::from), 1 => Just(INFINITY)];
    (end(), end()).prop_map(|(below, above)| (-below, above))
}

fn closed_intervals() -> impl Strategy<Value = (f64, f64)> {
    (0..2, 0..3).prop_map(|(below, above)| (-f64::from(below), f64::from(above)))
}

/// Programs in whole numbers. With a `shift` of 0, all zeros is a solution.
fn programs(
    bounds: impl Strategy<Value = (f64, f64)>,
    integer: impl Strategy<Value = bool>,
    shift: i32,
) -> impl Strategy<Value = Program> {
    let columns = vec((bounds, integer, -9..10_i32), 1..8);
    let rows = vec((open_intervals(), -shift..=shift, vec(prop_oneof![Just(0), -4..5_i32], 7)), 0..7);
    (columns, rows, -50..50_i32).prop_map(|(columns, rows, constant)| {
        let mut program = Program::new();
        program.add_constant_cost(constant.into());
        for ((lower, upper), integer, cost) in columns {
            let column = program.add_column("", lower..=upper, cost.into());
            program.set_integer(column, integer);
        }
        for ((lower, upper), shift, values) in rows {
            let terms = program.columns().zip(values.into_iter().map(f64::from));
            program.add_row("", lower + f64::from(shift)..=upper + f64::from(shift), terms);
        }
        program
    })
}

/// LPs that have an optimum.
pub fn solvable_lps() -> impl Strategy<Value = Program> {
    programs(closed_intervals(), Just(false), 0)
}

/// LPs that may also be infeasible or unbounded.
pub fn any_lps() -> impl Strategy<Value = Program> {
    programs(open_intervals(), Just(false), 3)
}

/// Integer programs small enough to enumerate.
pub fn integer_programs() -> impl Strategy<Value = Program> {
    programs(closed_intervals(), Just(true), 2)
}

pub fn mixed_programs() -> impl Strategy<Value = Program> {
    programs(open_intervals(), any::<bool>(), 2)
}

/// A knapsack with several tight weights, which no solver settles at the root. All zeros is a solution.
pub fn knapsack(items: usize, weights: usize, integer: bool) -> Program {
    let mut state = 1_u64;
    let mut draw = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((state >> 33) % 1000) as f64 + 1.0
    };
    let table: Vec<Vec<f64>> = (0..weights).map(|_| (0..items).map(|_| draw()).collect()).collect();
    let mut program = Program::new();
    for item in 0..items {
        let mean_weight = table.iter().map(|row| row[item]).sum::<f64>() / weights as f64;
        let column = program.add_column("", 0.0..=1.0, -mean_weight - draw() / 10.0);
        program.set_integer(column, integer);
    }
    for row in table {
        program.add_row("", -INFINITY..=row.iter().sum::<f64>() / 2.0, program.columns().zip(row));
    }
    program
}

/// The least cost over all whole-numbered points; infinite if none is a solution.
pub fn brute_force(program: &Program) -> f64 {
    fn extend(program: &Program, values: &mut Vec<f64>) -> f64 {
        let Some(column) = program.columns().nth(values.len()) else {
            return if satisfies(program, values) { program.objective(values) } else { INFINITY };
        };
        let (lower, upper) = program.bounds(column);
        (lower as i32..=upper as i32).fold(INFINITY, |best, value| {
            values.push(value.into());
            let cost = extend(program, values);
            values.pop();
            best.min(cost)
        })
    }
    extend(program, &mut Vec::new())
}
