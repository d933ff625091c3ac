//! MILPs whose solutions hold with their integers exactly whole.
//!
//! A solver takes 1e-7 for zero, which a coefficient of 1e9 turns into 100. So each solution is rounded and
//! checked against the rows. Where rounding breaks one and costs more than the gap, the program is split on that
//! integer here, outside the solver. Most programs need one solve and one check.

mod restriction;

use std::sync::Mutex;

use crate::backend::Engine;
use crate::supervision::locked;
use crate::{Backend, Basis, Column, Options, Program, Progress, Solution, SolverError, Status, scaling};
use restriction::Restriction;

/// A share of the objective that is lost in the solvers' tolerances anyway.
const LEAST_RELATIVE_GAP: f64 = 1e-9;
/// Two figures for one cost that differ by this share do not do so by rounding.
const DOUBTFUL_SHARE: f64 = 1e-7;

pub(crate) struct IntegerProgram {
    pub backend: Backend,
    pub program: Program,
}

impl Engine for IntegerProgram {
    fn add_row(&mut self, (lower, upper): (f64, f64), terms: &[(Column, f64)]) {
        self.program.add_row("", lower..=upper, terms.iter().copied());
    }

    fn set_bounds(&mut self, column: Column, (lower, upper): (f64, f64)) {
        self.program.set_bounds(column, lower..=upper);
    }

    fn set_basis(&mut self, _basis: &Basis) {}

    fn basis(&mut self) -> Option<Basis> {
        None
    }

    fn solve(&mut self, options: &Options) -> Result<Solution, SolverError> {
        let mut search = Search {
            backend: self.backend,
            program: &self.program,
            options,
            open: vec![(f64::NEG_INFINITY, Restriction::none(&self.program))],
            closed_bound: options.cutoff.unwrap_or(f64::INFINITY),
            best: Mutex::new(Solution::without_values(Status::Infeasible, f64::INFINITY)),
        };
        options.start.into_iter().for_each(|values| _ = search.offer_if_it_holds(values));
        let ending = search.run()?;
        let bound = search.bound_of_the_rest();
        let best = locked(&search.best).clone();
        let is_rounding =
            (0.0..=LEAST_RELATIVE_GAP * best.objective.abs()).contains(&(bound - best.objective));
        Ok(match ending {
            Some(Status::Unbounded) => Solution::without_values(Status::Unbounded, f64::NEG_INFINITY),
            _ => Solution {
                status: ending.unwrap_or(best.status),
                bound: if is_rounding { best.objective } else { bound },
                ..best
            },
        })
    }
}

struct Search<'a> {
    backend: Backend,
    program: &'a Program,
    options: &'a Options<'a>,
    /// What is still to be solved, each with its bound.
    open: Vec<(f64, Restriction<'a>)>,
    closed_bound: f64,
    best: Mutex<Solution>,
}

impl Search<'_> {
    /// Returns the status that cut the search short, if any.
    fn run(&mut self) -> Result<Option<Status>, SolverError> {
        while let Some((mut bound, restriction)) = self.open.pop() {
            let mut culprit = None;
            if !self.is_settled(bound) {
                let (solution, blamed) = self.examine(&restriction, bound)?;
                (bound, culprit) = (bound.max(solution.bound), blamed);
                if culprit.is_none() && !self.is_settled(bound) && self.falls_short_of(&solution) {
                    // No integer is to blame, so this is as exact as the solver gets.
                    self.offer(restriction::rounded(self.program, &solution.values));
                }
                let is_final = culprit.is_none() && solution.status == Status::Unbounded;
                if solution.status == Status::Limit || is_final {
                    self.closed_bound = self.closed_bound.min(bound);
                    return Ok(Some(solution.status));
                }
            }
            match culprit.filter(|_| !self.is_settled(bound)) {
                Some((column, value)) => {
                    self.open.extend(restriction.split(column, value).map(|piece| (bound, piece)));
                }
                None => self.closed_bound = self.closed_bound.min(bound),
            }
        }
        Ok(None)
    }

    /// Solves one restriction, and names the integer to split on. An answer in doubt gets a second solve,
    /// without presolving.
    fn examine(
        &self,
        restriction: &Restriction,
        bound: f64,
    ) -> Result<(Solution, Option<(Column, f64)>), SolverError> {
        let attempt = |skips_presolve| {
            let solution = self.solve(restriction, bound, skips_presolve)?;
            let culprit = match solution.status {
                Status::Unbounded => restriction.any_switch(),
                _ => solution.is_feasible().then(|| self.harvest(restriction, &solution.values)).flatten(),
            };
            Ok((solution, culprit))
        };
        let first = attempt(false);
        match &first {
            Ok((solution, culprit)) if !self.is_in_doubt(restriction, solution, culprit.is_some()) => first,
            _ => match attempt(true) {
                Ok(second)
                    if first.is_err()
                        || second.0.is_feasible() && !self.is_refuted(restriction, second.0.bound) =>
                {
                    Ok(second)
                }
                _ => first,
            },
        }
    }

    fn is_in_doubt(&self, restriction: &Restriction, solution: &Solution, has_culprit: bool) -> bool {
        self.is_refuted(restriction, solution.bound)
            || match solution.status {
                Status::Optimal => {
                    !has_culprit && !self.is_settled(solution.bound) && self.falls_short_of(solution)
                }
                Status::Infeasible => {
                    self.options.cutoff.is_none()
                        && restriction.is_badly_scaled()
                        && !self.has_no_solution(restriction)
                }
                Status::Unbounded | Status::Limit => false,
            }
    }

    /// Whether a solve without presolving confirms that. It leaves the costs out, on which it could circle for ever.
    fn has_no_solution(&self, restriction: &Restriction) -> bool {
        let mut program = Program::clone(&restriction.relaxation());
        program.costs.fill(0.0);
        let stop = |_| self.options.interrupt.is_some_and(|interrupt| interrupt(Progress::UNKNOWN));
        let options = Options { interrupt: Some(&stop), skips_presolve: true, ..self.options.limits() };
        let solution = scaling::load(self.backend, &program).and_then(|mut engine| engine.solve(&options));
        solution.is_ok_and(|solution| solution.status == Status::Infeasible)
    }

    /// Whether nothing that holds when rounded is as cheap as the solver's solution.
    fn falls_short_of(&self, solution: &Solution) -> bool {
        self.best_cost() - solution.objective > DOUBTFUL_SHARE * solution.objective.abs()
    }

    /// Whether a solution that is already known undercuts a bound on the whole program.
    fn is_refuted(&self, restriction: &Restriction, bound: f64) -> bool {
        !restriction.is_split() && bound > self.best_cost() + DOUBTFUL_SHARE * self.best_cost().abs()
    }

    fn bound_of_the_rest(&self) -> f64 {
        self.open.iter().map(|&(bound, _)| bound).fold(self.closed_bound, f64::min)
    }

    fn best_cost(&self) -> f64 {
        locked(&self.best).objective
    }

    /// Whether nothing that costs at least `bound` is of interest.
    fn is_settled(&self, bound: f64) -> bool {
        let (cost, options) = (self.best_cost(), self.options);
        let gap = options.absolute_gap.max(options.relative_gap.max(LEAST_RELATIVE_GAP) * cost.abs());
        bound >= options.cutoff.unwrap_or(f64::INFINITY) || cost.is_finite() && bound >= cost - gap
    }

    fn solve(
        &self,
        restriction: &Restriction,
        known_bound: f64,
        skips_presolve: bool,
    ) -> Result<Solution, SolverError> {
        let rest = self.bound_of_the_rest();
        let interrupt = |progress: Progress| {
            let bound = progress.bound.max(known_bound).min(rest);
            self.options.interrupt.is_some_and(|stop| stop(Progress { bound, objective: self.best_cost() }))
        };
        if interrupt(Progress::UNKNOWN) {
            return Ok(Solution::without_values(Status::Limit, known_bound));
        }
        let on_solution = |values: &[f64], _| _ = self.offer_if_it_holds(values);
        let mut options = Options {
            interrupt: self.options.interrupt.and(Some(&interrupt)),
            on_solution: Some(&on_solution),
            skips_presolve,
            ..*self.options
        };
        if restriction.is_split() {
            options = options.cutoff(self.best_cost().min(options.cutoff.unwrap_or(f64::INFINITY)));
            options.start = None;
        }
        scaling::load(self.backend, &restriction.relaxation())?.solve(&options)
    }

    /// Makes a solution of the solver's `values`. Where rounding them broke a row, returns the integer to blame
    /// and the value to try first.
    fn harvest(&self, restriction: &Restriction, values: &[f64]) -> Option<(Column, f64)> {
        if self.offer_if_it_holds(values) {
            return None;
        }
        let (rounded, culprit) = (restriction::rounded(self.program, values), restriction.culprit(values));
        let switched = restriction.with_switches_thrown(&rounded);
        let stop = |_| self.options.interrupt.is_some_and(|interrupt| interrupt(Progress::UNKNOWN));
        let options = Options { interrupt: Some(&stop), ..self.options.limits() };
        let fixed = Restriction::only(self.program, &switched);
        let settled =
            scaling::load(self.backend, &fixed.relaxation()).and_then(|mut engine| engine.solve(&options));
        settled
            .iter()
            .filter(|settled| settled.is_feasible())
            .for_each(|settled| _ = self.offer_if_it_holds(&settled.values));
        culprit
    }

    fn offer_if_it_holds(&self, values: &[f64]) -> bool {
        let rounded = restriction::rounded(self.program, values);
        let holds = restriction::holds(self.program, &rounded);
        if holds {
            self.offer(rounded);
        }
        holds
    }

    fn offer(&self, values: Vec<f64>) {
        let (objective, mut best) = (self.program.objective(&values), locked(&self.best));
        if objective < best.objective {
            self.options.on_solution.iter().for_each(|report| report(&values, objective));
            (best.status, best.objective, best.values) = (Status::Optimal, objective, values);
        }
    }
}
