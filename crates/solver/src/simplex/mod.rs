//! A sparse simplex method for small linear programs that are solved many times from a good basis.
//!
//! There a general solver spends most of its time on setting up. This one neither presolves nor scales, so nothing
//! that it says is taken on trust: each answer is checked against the program, and HiGHS takes over if that fails.

mod check;
mod dual;
mod factors;
mod packed;
mod primal;
mod state;
mod updates;

use crate::backend::Engine;
use crate::{Backend, Basis, Column, Options, Program, Progress, Solution, SolverError, Status, scaling};
use state::State;

/// Each pivot passes over all rows, which HiGHS avoids. At 6,000 rows it is twice as fast.
const MOST_ROWS: usize = 3_000;
/// Beyond this ratio of costs, the small ones drown in the rounding of the large.
const WIDEST_COST_SPREAD: f64 = 4e9;
/// How often the dual and the primal method may hand over to each other.
const MOST_ALTERNATIONS: usize = 6;

/// How a run of pivots ends.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Ending {
    Done,
    /// The state's row of the inverse should prove it.
    Infeasible,
    Stopped,
    Stuck,
}

pub(crate) struct Simplex {
    state: State,
    /// Once it has taken over, it keeps the program.
    highs: Option<Box<dyn Engine>>,
}

impl Simplex {
    pub fn suits(program: &Program) -> bool {
        let sizes = || program.costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0);
        program.rows().len() <= MOST_ROWS
            && !program.integer.contains(&true)
            && sizes().fold(0.0, f64::max) <= WIDEST_COST_SPREAD * sizes().fold(f64::INFINITY, f64::min)
    }

    pub fn new(program: Program) -> Self {
        Self { state: State::new(program), highs: None }
    }

    /// `None` without an answer that holds up.
    fn attempt(&mut self, options: &Options) -> Option<Solution> {
        let should_stop = || options.interrupt.is_some_and(|interrupt| interrupt(Progress::UNKNOWN));
        let state = &mut self.state;
        state.prepare()?;
        for _ in 0..MOST_ALTERNATIONS {
            // The dual method changes costs where that suits it, and the primal one mends that.
            let mut ending = state.reach_feasibility(&should_stop);
            if ending == Ending::Done {
                ending = state.reach_optimality(&should_stop);
            }
            match ending {
                Ending::Done => {
                    if let Some(solution) = check::optimum(state) {
                        return Some(solution);
                    }
                }
                Ending::Infeasible if check::proves_infeasible(state) => {
                    return Some(Solution::without_values(Status::Infeasible, f64::INFINITY));
                }
                Ending::Infeasible => {}
                Ending::Stopped => return Some(Solution::without_values(Status::Limit, f64::NEG_INFINITY)),
                Ending::Stuck => return None,
            }
            // Most doubts come from errors that the updates have piled up.
            state.refactor();
        }
        None
    }
}

impl Engine for Simplex {
    fn add_row(&mut self, sides: (f64, f64), terms: &[(Column, f64)]) {
        match &mut self.highs {
            Some(highs) => highs.add_row(sides, terms),
            None => self.state.add_row(sides, terms),
        }
    }

    fn set_bounds(&mut self, column: Column, bounds: (f64, f64)) {
        match &mut self.highs {
            Some(highs) => highs.set_bounds(column, bounds),
            None => self.state.set_bounds(column, bounds),
        }
    }

    fn set_basis(&mut self, basis: &Basis) {
        match &mut self.highs {
            Some(highs) => highs.set_basis(basis),
            None => self.state.set_basis(basis),
        }
    }

    fn basis(&mut self) -> Option<Basis> {
        self.highs.as_mut().map_or_else(|| Some(self.state.basis()), |highs| highs.basis())
    }

    fn solve(&mut self, options: &Options) -> Result<Solution, SolverError> {
        if let Some(highs) = &mut self.highs {
            return highs.solve(options);
        }
        if let Some(solution) = self.attempt(options) {
            return Ok(solution);
        }
        self.highs.insert(scaling::load(Backend::Highs, &self.state.program)?).solve(options)
    }
}
