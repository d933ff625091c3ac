//! Empty, contradictory and malformed programs.

use stormgrid_solver::{Backend, Column, Options, Program, SolverError, Status};

use crate::programs::*;

/// Checks the status of a one-column program after `change`, as an LP and as a MILP.
#[track_caller]
fn assert_status(expected: Status, change: impl Fn(&mut Program, Column)) {
    for (backend, integer) in backends().flat_map(|backend| [(backend, false), (backend, true)]) {
        let mut program = Program::new();
        let column = program.add_column("", 0.0..=3.0, -1.0);
        program.set_integer(column, integer);
        change(&mut program, column);
        assert_eq!(solve(backend, &program).status, expected, "{backend:?}, integer: {integer}");
    }
}

#[test]
fn a_program_without_columns_costs_its_constant() {
    for backend in backends() {
        let mut program = Program::new();
        program.add_constant_cost(7.0);
        assert_eq!(solve(backend, &program).objective, 7.0);
        program.add_row("", -1.0..=1.0, []);
        assert_strong_duality(&program, &solve(backend, &program));
        program.add_row("", 1.0..=2.0, []);
        assert_eq!(solve(backend, &program).status, Status::Infeasible);
    }
}

#[test]
fn an_empty_row_holds_if_it_allows_zero() {
    assert_status(Status::Optimal, |program, _| _ = program.add_row("", 0.0..=1.0, []));
    assert_status(Status::Infeasible, |program, _| _ = program.add_row("", 1.0..=2.0, []));
}

#[test]
fn crossed_bounds_are_infeasible_beyond_rounding() {
    assert_status(Status::Infeasible, |program, column| program.set_bounds(column, 2.0..=1.0));
    assert_status(Status::Infeasible, |program, column| _ = program.add_row("", 2.0..=1.0, [(column, 1.0)]));
    assert_status(Status::Optimal, |program, column| program.set_bounds(column, 1.0 + 1e-12..=1.0));
    assert_status(Status::Infeasible, |program, _| _ = program.add_integer("", 0.2..=0.8, 0.0));
}

#[test]
fn mended_bounds_make_a_loaded_program_feasible() {
    for backend in backends() {
        let mut program = Program::new();
        let column = program.add_column("", 2.0..=1.0, 1.0);
        let mut solver = backend.load(&program).unwrap();
        assert_eq!(solver.solve(&Options::new()).unwrap().status, Status::Infeasible);
        solver.set_bounds(column, 2.0..=3.0).unwrap();
        assert_eq!(solver.solve(&Options::new()).unwrap().values, [2.0]);
    }
}

#[test]
fn an_open_direction_is_unbounded_only_if_there_is_a_solution() {
    assert_status(Status::Unbounded, |program, column| program.set_bounds(column, 0.0..=INFINITY));
    assert_status(Status::Infeasible, |program, column| {
        program.set_bounds(column, 0.0..=INFINITY);
        let [first, second] = [(); 2].map(|()| program.add_column("", 0.0..=9.0, 0.0));
        program.add_row("", 2.0..=INFINITY, [(first, 1.0), (second, -1.0)]);
        program.add_row("", -INFINITY..=1.0, [(first, 1.0), (second, -1.0)]);
    });
}

#[test]
fn numbers_that_are_not_finite_are_refused() {
    for (bound, cost, coefficient) in [(f64::NAN, 1.0, 1.0), (1.0, INFINITY, 1.0), (1.0, 1.0, f64::NAN)] {
        let mut program = Program::new();
        let column = program.add_column("", 0.0..=bound, cost);
        program.add_row("", 0.0..=1.0, [(column, coefficient)]);
        assert!(backends().all(|backend| matches!(backend.load(&program), Err(SolverError::Malformed(_)))));
        assert_eq!(program.write_mps(Vec::new()).unwrap_err().kind(), std::io::ErrorKind::InvalidInput);
    }
}

#[test]
fn scip_is_available_exactly_with_its_feature() {
    let expected = if cfg!(feature = "scip") { None } else { Some(SolverError::Unavailable) };
    assert_eq!(Backend::Scip.is_available(), expected.is_none());
    assert_eq!(Backend::Scip.load(&Program::new()).err(), expected);
}

/// The relaxation is unbounded, so HiGHS answers "unbounded or infeasible" before it has looked at the integers.
#[test]
fn an_open_direction_is_not_unbounded_where_only_the_integers_fail() {
    for (total, expected) in [(1.0, Status::Infeasible), (2.0, Status::Unbounded)] {
        // Each pair of five binaries on a ring adds up to `total`, which for 1 needs halves.
        let mut program = Program::new();
        let ring = [(); 5].map(|()| program.add_integer("", 0.0..=1.0, 0.0));
        let spare = [(); 5].map(|()| program.add_integer("", -3.0..=3.0, 0.0));
        for index in 0..5 {
            let terms = [
                (ring[index], 1.0),
                (ring[(index + 1) % 5], 1.0),
                (spare[index], 2.0),
                (spare[(index + 2) % 5], -2.0),
            ];
            program.add_row("", total..=total, terms);
        }
        program.add_column("", 0.0..=INFINITY, -1.0);
        for backend in backends() {
            assert_eq!(solve(backend, &program).status, expected, "{backend:?}");
        }
    }
}
