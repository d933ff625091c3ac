//! Solving again after changes, and from a given basis.

use proptest::collection::vec;
use proptest::prelude::*;
use stormgrid_solver::{Basis, BasisStatus, Column, Options, Program, Status};

use crate::programs::*;

fn statuses() -> impl Strategy<Value = Vec<BasisStatus>> {
    vec(prop_oneof![Just(BasisStatus::Lower), Just(BasisStatus::Basic), Just(BasisStatus::Upper)], 8)
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_hint_gives_the_cold_answer(program in any_lps(), mut columns in statuses(), mut rows in statuses()) {
        columns.truncate(program.columns().len());
        rows.truncate(program.rows().len());
        let hint = Basis { columns, rows };
        for backend in backends() {
            let mut solver = backend.load(&program).unwrap();
            solver.set_basis(&hint);
            let warm = solver.solve(&Options::new()).unwrap();
            prop_assert_eq!(warm.status, solve(backend, &program).status, "{:?}", backend);
            if warm.status == Status::Optimal {
                assert_strong_duality(&program, &warm);
            }
        }
    }

    #[test]
    fn changes_between_solves_equal_a_fresh_load(
        original in solvable_lps(),
        changes in vec((vec(1..5, 7), -2..6, 0..7_usize, 0..3), 1..5),
    ) {
        for backend in backends() {
            let mut program = original.clone();
            let mut solver = backend.load(&program).unwrap();
            assert_strong_duality(&program, &solver.solve(&Options::new()).unwrap());
            for (values, side, index, upper) in &changes {
                let terms: Vec<_> = program.columns().zip(values.iter().copied().map(f64::from)).collect();
                let column = Column::from_index(index % terms.len());
                solver.add_row(-INFINITY..=f64::from(*side), &terms).unwrap();
                program.add_row("", -INFINITY..=f64::from(*side), terms);
                solver.set_bounds(column, -1.0..=f64::from(*upper)).unwrap();
                program.set_bounds(column, -1.0..=f64::from(*upper));
                let warm = solver.solve(&Options::new()).unwrap();
                prop_assert_eq!(warm.status, solve(backend, &program).status);
                if warm.status == Status::Optimal {
                    assert_strong_duality(&program, &warm);
                }
            }
        }
    }
}

#[test]
fn an_optimal_hint_decides_between_equal_optima() {
    let mut program = Program::new();
    let columns: Vec<_> = (0..3).map(|_| program.add_column("", 0.0..=5.0, 1.0)).collect();
    program.add_row("", 1.0..=INFINITY, columns.iter().map(|&column| (column, 1.0)));
    for (backend, chosen) in backends().flat_map(|backend| (0..3).map(move |chosen| (backend, chosen))) {
        let mut hint = Basis { columns: vec![BasisStatus::Lower; 3], rows: vec![BasisStatus::Lower] };
        hint.columns[chosen] = BasisStatus::Basic;
        let mut solver = backend.load(&program).unwrap();
        solver.set_basis(&hint);
        assert!(is_close(solver.solve(&Options::new()).unwrap().values[chosen], 1.0), "{backend:?}");
        assert_eq!(solver.basis(), Some(hint), "{backend:?}");
    }
}

#[test]
fn a_milp_is_solved_again_after_changes() {
    for backend in backends() {
        let mut program = knapsack(10, 2, true);
        let mut solver = backend.load(&program).unwrap();
        assert!(is_close(solver.solve(&Options::new()).unwrap().objective, brute_force(&program)));
        let terms: Vec<_> = program.columns().map(|column| (column, 1.0)).collect();
        solver.add_row(0.0..=3.0, &terms).unwrap();
        solver.set_bounds(terms[0].0, 1.0..=1.0).unwrap();
        program.set_bounds(terms[0].0, 1.0..=1.0);
        program.add_row("", 0.0..=3.0, terms);
        assert!(
            is_close(solver.solve(&Options::new()).unwrap().objective, brute_force(&program)),
            "{backend:?}"
        );
    }
}
