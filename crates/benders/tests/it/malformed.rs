//! Problems that break the documented rules get an error, not a panic or a wrong answer.

use stormgrid_benders::{
    Benders, BendersError, Decomposition, Effort, Master, Part, Status, Subproblem, Verdict,
};
use stormgrid_solver::{Column, Program};

use crate::problem::Problem;
use crate::{Referee, assert_optimum, exact, solve};

const LINK: Column = Column::from_index(0);
const VALUE: Column = Column::from_index(1);
const UNKNOWN: Column = Column::from_index(9);

/// Buying up to 5 units at 1 each saves making the 3 that are needed at 2 each.
fn problem(change: impl FnOnce(&mut Program, &mut Part, &mut Subproblem)) -> Problem {
    let mut master = Program::new();
    master.add_integer("", 0.0..=5.0, 1.0);
    master.add_column("", 0.0..=f64::INFINITY, 1.0);
    let mut program = Program::new();
    let (bought, made) = (program.add_column("", 0.0..=5.0, 0.0), program.add_column("", 0.0..=9.0, 2.0));
    program.add_row("", 3.0..=f64::INFINITY, [(bought, 1.0), (made, 1.0)]);
    let (mut part, mut subproblem) = (Part::new([LINK]).priced([VALUE]), Subproblem::new(program, 1));
    change(&mut master, &mut part, &mut subproblem);
    Problem { master: Master::new(master, [part]), subproblems: vec![subproblem] }
}

#[track_caller]
fn assert_malformed(settings: &Benders, problem: &Problem) {
    let result = settings.solve(problem);
    assert!(matches!(result, Err(BendersError::Malformed(_))), "{result:?}");
}

#[test]
fn unusable_columns_are_refused() {
    for bounds in [0.0..=f64::INFINITY, 0.0..=1e6, 2.0..=1.0, f64::NAN..=1.0] {
        assert_malformed(&exact(), &problem(|master, _, _| master.set_bounds(LINK, bounds)));
    }
    assert_malformed(&exact(), &problem(|master, _, _| master.set_bounds(VALUE, f64::NEG_INFINITY..=0.0)));
    for cost in [-1.0, f64::NAN] {
        assert_malformed(&exact(), &problem(|master, _, _| master.set_cost(VALUE, cost)));
    }
}

#[test]
fn unusable_rows_are_refused() {
    for (sides, term) in
        [(0.0..=1.0, (UNKNOWN, 1.0)), (0.0..=1.0, (LINK, f64::NAN)), (f64::NAN..=1.0, (LINK, 1.0))]
    {
        assert_malformed(&exact(), &problem(|master, _, _| _ = master.add_row("", sides, [term])));
    }
}

#[test]
fn parts_that_do_not_fit_are_refused() {
    for misfit in [Part::new([UNKNOWN]), Part::new([LINK]).priced([UNKNOWN]), Part::new([])] {
        assert_malformed(&exact(), &problem(|_, part, _| *part = misfit));
    }
    assert_malformed(&exact(), &problem(|_, _, subproblem| *subproblem = Subproblem::new(Program::new(), 1)));
}

#[test]
fn groups_that_do_not_fit_are_refused() {
    for groups in [vec![0], vec![0, 7], vec![0, usize::MAX]] {
        let Problem { master, subproblems } = problem(|_, _, _| {});
        assert_malformed(&exact(), &Problem { master: master.grouped(groups), subproblems });
    }
}

#[test]
fn the_memory_of_another_problem_is_refused() {
    let outcome = solve(&exact(), &problem(|_, _, _| {}));
    assert_optimum(&outcome, 3.0);
    let wider = problem(|master, _, _| _ = master.add_column("", 0.0..=1.0, 1.0));
    assert_malformed(&exact().resume(outcome.memory), &wider);
}

#[test]
fn a_memory_whose_bound_lies_above_its_own_point_is_a_contradiction() {
    let problem = problem(|_, _, _| {});
    let mut memory = serde_json::to_value(solve(&exact(), &problem).memory).unwrap();
    memory["lower_bound"] = 3.001.into();
    let result = exact().resume(serde_json::from_value(memory).unwrap()).solve(&problem);
    assert!(matches!(result, Err(BendersError::Contradiction(_))), "{result:?}");
}

#[test]
fn a_point_that_certification_always_rejects_is_not_pursued_for_ever() {
    /// Rejects every point, and blames a part whose cuts are too fine to move the master.
    struct Stubborn(Problem);

    impl Decomposition for Stubborn {
        fn master(&self) -> &Master {
            &self.0.master
        }
        fn subproblem(&self, part: usize, integer: bool) -> Subproblem {
            self.0.subproblem(part, integer)
        }
        fn certify(&self, _: &[f64], _: &Effort) -> Result<Verdict, BendersError> {
            Ok(Verdict::new(None, vec![0]))
        }
    }

    // The cut misses by 2e-6, which the simplex cannot see beside a coefficient of 1e8.
    let mut master = Program::new();
    master.add_column("", 0.0..=1.0, 1.0);
    let mut program = Program::new();
    let (link, own) = (program.add_column("", 0.0..=1.0, 0.0), program.add_column("", 0.0..=0.0, 0.0));
    program.add_row("", 2e-6..=f64::INFINITY, [(link, 1e8), (own, 1.0)]);
    let master = Master::new(master, [Part::new([LINK])]);
    let problem = Stubborn(Problem { master, subproblems: vec![Subproblem::new(program, 1)] });
    let referee = Referee { optimum: 0.0, questions_left: 10_000.into() };
    assert_eq!(solve(&exact().monitor(&referee), &problem).status, Status::Limit);
    assert!(referee.questions_left.into_inner() > 0, "it ends by itself");
}

#[test]
fn an_integer_column_without_a_whole_value_is_infeasible() {
    assert_optimum(
        &solve(&exact(), &problem(|master, _, _| master.set_bounds(LINK, 0.2..=0.8))),
        f64::INFINITY,
    );
}

#[test]
fn an_empty_problem_costs_its_constant() {
    let mut program = Program::new();
    program.add_constant_cost(4.0);
    assert_optimum(
        &solve(&exact(), &Problem { master: Master::new(program, []), subproblems: Vec::new() }),
        4.0,
    );
}
