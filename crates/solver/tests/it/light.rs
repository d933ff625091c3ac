//! The light simplex method, against HiGHS and against its own duals.

use proptest::collection::vec;
use proptest::prelude::*;
use stormgrid_solver::{Backend, Basis, BasisStatus, Column, Options, Program, Solver, SolverError, Status};

use crate::programs::*;

#[track_caller]
fn assert_agrees_with_highs(solver: &mut Solver, program: &Program) {
    let (light, highs) = (solver.solve(&Options::new()).unwrap(), solve(Backend::Highs, program));
    assert_eq!(light.status, highs.status);
    if light.status == Status::Optimal {
        assert!(is_close(light.objective, highs.objective), "{} is not {}", light.objective, highs.objective);
        assert_strong_duality(program, &light);
    }
}

/// A ring of buses over angles, with units of few prices, so that it is large enough to be factored again, and full
/// of ties.
fn ring(buses: &[(u8, u8, u8)]) -> Program {
    let mut program = Program::new();
    let bounds = |bus| if bus == 0 { 0.0..=0.0 } else { -INFINITY..=INFINITY };
    let angles: Vec<Column> = (0..buses.len()).map(|bus| program.add_column("", bounds(bus), 0.0)).collect();
    for (bus, &(load, price, rating)) in buses.iter().enumerate() {
        let [before, own, next] = [buses.len() - 1, 0, 1].map(|step| angles[(bus + step) % buses.len()]);
        let unit = program.add_column("", 0.0..=12.0, price.into());
        program.add_row(
            "",
            f64::from(load)..=f64::from(load),
            [(unit, 1.0), (own, -2.0), (before, 1.0), (next, 1.0)],
        );
        program.add_row("", -f64::from(rating)..=f64::from(rating), [(own, 1.0), (next, -1.0)]);
    }
    program
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_hint_gives_the_answer_of_highs(program in any_lps(), hint in vec(0..3_usize, 16)) {
        let mut statuses = hint.into_iter().map(|index| [BasisStatus::Lower, BasisStatus::Basic, BasisStatus::Upper][index]);
        let columns = statuses.by_ref().take(program.columns().len()).collect();
        let mut solver = Backend::Highs.load_for_warm_solves(program.clone()).unwrap();
        solver.set_basis(&Basis { columns, rows: statuses.take(program.rows().len()).collect() });
        assert_agrees_with_highs(&mut solver, &program);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn changes_to_a_network_give_the_answers_of_highs(
        buses in vec((0..14_u8, 0..4_u8, 1..9_u8), 3..150),
        changes in vec((any::<prop::sample::Index>(), 0..12_u8), 6),
    ) {
        let mut program = ring(&buses);
        let mut solver = Backend::Highs.load_for_warm_solves(program.clone()).unwrap();
        assert_agrees_with_highs(&mut solver, &program);
        for (place, size) in changes {
            let first = buses.len() + place.index(buses.len() - 1);
            let units = [first, first + 1].map(|unit| (Column::from_index(unit), 1.0));
            solver.set_bounds(units[0].0, 0.0..=size.into()).unwrap();
            program.set_bounds(units[0].0, 0.0..=size.into());
            solver.add_row(size.into()..=INFINITY, &units).unwrap();
            program.add_row("", size.into()..=INFINITY, units);
            assert_agrees_with_highs(&mut solver, &program);
        }
    }
}

#[test]
fn it_stops_when_asked_and_refuses_what_is_no_number() {
    let mut program = ring(&[(5, 1, 3), (9, 2, 4), (1, 0, 2)].repeat(200));
    let mut solver = Backend::Highs.load_for_warm_solves(program.clone()).unwrap();
    assert_eq!(solver.solve(&Options::new().interrupt(&|_| true)).unwrap().status, Status::Limit);
    program.set_cost(Column::from_index(0), f64::NAN);
    assert!(matches!(Backend::Highs.load_for_warm_solves(program), Err(SolverError::Malformed(_))));
}
