//! The textbook algorithm against solving the program at once.

use proptest::prelude::*;
use stormgrid_benders::BendersError;
use stormgrid_solver::{Column, Program};

use crate::problem::{append, optimum};
use crate::two_stage::blueprints;
use crate::{Referee, assert_solved, exact, seeded};

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn equals_the_whole_program(blueprint in blueprints()) {
        let mut program = blueprint.first_stage;
        let blocks = blueprint.recourses.iter().take(3);
        let blocks: Vec<_> = blocks.map(|part| append(&mut program, part.subproblem.program(), &part.links)).collect();
        let referee = Referee { optimum: optimum(&program), questions_left: usize::MAX.into() };
        let outcome = exact().monitor(&referee).solve_classic(&program, &blocks)?;
        assert_solved(outcome.status, outcome.bounds.lower, outcome.bounds.upper, referee.optimum);
        for (values, row) in outcome.values.iter().flat_map(|values| program.rows().map(move |row| (values, row))) {
            let (lower, upper) = program.sides(row);
            prop_assert!((lower - 1e-4..=upper + 1e-4).contains(&program.activity(row, values)));
        }
    }
}

#[test]
fn blocks_that_do_not_split_the_program_are_refused() {
    let mut program = Program::new();
    let [left, right] = [(); 2].map(|()| program.add_column("", 0.0..=1.0, 1.0));
    let bottomless = program.add_column("", 0.0..=f64::INFINITY, -1.0);
    program.add_row("", 1.0..=1.0, [(left, 1.0), (right, 1.0)]);
    let (joined, repeated) = (vec![vec![left], vec![right]], vec![vec![left, left]]);
    for blocks in [joined, repeated, vec![vec![Column::from_index(3)]], vec![vec![bottomless]]] {
        assert!(
            matches!(exact().solve_classic(&program, &blocks), Err(BendersError::Malformed(_))),
            "{blocks:?}"
        );
    }
}
