//! A two-stage problem given by its programs, and its extensive form as a second way to solve it.

use stormgrid_benders::{Decomposition, Master, Part, Subproblem};
use stormgrid_solver::{Backend, Column, Options, Program};

#[derive(Clone, Debug)]
pub struct Problem {
    pub master: Master,
    pub subproblems: Vec<Subproblem>,
}

impl Decomposition for Problem {
    fn master(&self) -> &Master {
        &self.master
    }

    fn subproblem(&self, part: usize, _integer: bool) -> Subproblem {
        self.subproblems[part].clone()
    }
}

/// A part, with the fields that the extensive form needs in the open.
#[derive(Clone, Debug)]
pub struct Recourse {
    pub links: Vec<Column>,
    pub values: Vec<Column>,
    pub is_lazy: bool,
    pub subproblem: Subproblem,
}

#[derive(Clone, Debug)]
pub struct Blueprint {
    pub first_stage: Program,
    pub groups: Vec<usize>,
    pub recourses: Vec<Recourse>,
}

impl Blueprint {
    pub fn problem(&self) -> Problem {
        let parts = self.recourses.iter().map(|recourse| {
            Part::new(recourse.links.clone()).priced(recourse.values.clone()).lazy(recourse.is_lazy)
        });
        Problem {
            master: Master::new(self.first_stage.clone(), parts).grouped(self.groups.clone()),
            subproblems: self.recourses.iter().map(|recourse| recourse.subproblem.clone()).collect(),
        }
    }

    pub fn optimum(&self) -> f64 {
        let mut program = self.first_stage.clone();
        let mut covers = std::collections::BTreeMap::new();
        for Recourse { links, values, subproblem, .. } in &self.recourses {
            let own = append(&mut program, subproblem.program(), links);
            let cover: &mut Vec<_> = covers.entry(values).or_default();
            for column in own {
                cover.push((column, -program.cost(column)));
                program.set_cost(column, 0.0);
            }
        }
        for (values, costs) in covers.into_iter().filter(|(values, _)| !values.is_empty()) {
            program.add_row("", 0.0..=f64::INFINITY, values.iter().map(|&value| (value, 1.0)).chain(costs));
        }
        optimum(&program)
    }
}

/// Copies a subproblem into `program`, and returns its own columns there.
pub fn append(program: &mut Program, subproblem: &Program, links: &[Column]) -> Vec<Column> {
    let own = subproblem.columns().skip(links.len()).map(|column| {
        let (lower, upper) = subproblem.bounds(column);
        let add = if subproblem.is_integer(column) { Program::add_integer } else { Program::add_column };
        add(program, "", lower..=upper, subproblem.cost(column))
    });
    let own: Vec<Column> = own.collect();
    let places = [links, &own].concat();
    for row in subproblem.rows() {
        let terms = subproblem.terms(row).iter().map(|&(column, factor)| (places[column.index()], factor));
        program.add_row("", subproblem.sides(row).0..=subproblem.sides(row).1, terms);
    }
    own
}

/// Infinite if the program is infeasible.
pub fn optimum(program: &Program) -> f64 {
    let solution = Backend::Highs.load(program).and_then(|mut solver| solver.solve(&Options::new()));
    solution.expect("HiGHS solves a small program").objective
}
