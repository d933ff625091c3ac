//! What the search does with an adviser's cuts and points.

use std::sync::atomic::{AtomicBool, Ordering};

use stormgrid_benders::{Adviser, BendersError, Decomposition, Effort, Master, Part, Subproblem, ValueBound};
use stormgrid_solver::{Column, Program};

use crate::{assert_optimum, exact, solve};

/// A town of 1 MW loses 10 unless one of two lines of 1,000 MW stands. They cost 3 and 4, and exclude each other.
struct Town {
    master: Master,
    cut: ValueBound,
    suggestion: Vec<f64>,
    has_suggested: AtomicBool,
}

fn town(slope: f64, suggestion: [f64; 3]) -> Town {
    let mut program = Program::new();
    let lines = [3.0, 4.0].map(|cost| program.add_integer("", 0.0..=1.0, cost));
    program.add_row("", 0.0..=1.0, lines.map(|line| (line, 1.0)));
    let loss = program.add_column("", 0.0..=f64::INFINITY, 1.0);
    let master = Master::new(program, [Part::new(lines).priced([loss]).lazy(true)]);
    Town {
        master,
        cut: ValueBound::new(loss, 10.0, lines.map(|line| (line, slope))),
        suggestion: suggestion.into(),
        has_suggested: false.into(),
    }
}

impl Decomposition for Town {
    fn master(&self) -> &Master {
        &self.master
    }

    fn subproblem(&self, _part: usize, _integer: bool) -> Subproblem {
        let mut program = Program::new();
        let lines: [(Column, f64); 2] = [(); 2].map(|()| (program.add_column("", 0.0..=1.0, 0.0), 1000.0));
        let shed = program.add_column("", 0.0..=1.0, 10.0);
        program.add_row("", 1.0..=f64::INFINITY, lines.into_iter().chain([(shed, 1.0)]));
        Subproblem::new(program, 2)
    }

    fn adviser(&self) -> Option<&dyn Adviser> {
        Some(self)
    }
}

impl Adviser for Town {
    fn cuts(&self, point: &[f64], _: &Effort) -> Result<Option<Vec<ValueBound>>, BendersError> {
        Ok(point.iter().all(|&value| value == 0.0).then(|| vec![self.cut.clone()]))
    }

    fn improve(&self, _incumbent: &[f64], _: &Effort) -> Result<Option<Vec<f64>>, BendersError> {
        Ok((!self.has_suggested.swap(true, Ordering::Relaxed)).then(|| self.suggestion.clone()))
    }
}

#[test]
fn good_advice_ends_the_search_without_a_tree() {
    let outcome = solve(&exact(), &town(-10.0, [1.0, 0.0, 0.0]));
    assert_optimum(&outcome, 3.0);
    assert_eq!(outcome.statistics.nodes, 0);
}

#[test]
fn a_point_that_breaks_the_master_is_ignored() {
    for suggestion in [[0.5, 0.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [f64::NAN; 3]] {
        assert_optimum(&solve(&exact(), &town(-10.0, suggestion)), 3.0);
    }
}

#[test]
fn a_cut_that_is_no_number_is_an_error() {
    assert!(matches!(exact().solve(&town(f64::NAN, [0.0; 3])), Err(BendersError::Malformed(_))));
}
