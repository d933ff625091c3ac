//! Closing the gap over the subproblems' integer variables, one assignment at a time.

use std::collections::BTreeSet;
use std::time::Instant;

use rayon::prelude::*;
use stormgrid_solver::{Options, Program, Solution, Status};

use super::Search;
use super::assignment::Depth;
use crate::error::Result;
use crate::relaxed_master::Assignment;
use crate::{BendersError, extensive};

/// Exact solves wait until this many are due, since a cheaper incumbent found meanwhile shortens them all.
const BATCH: usize = 8;

/// An assignment that certification has left below the cutoff.
pub(super) struct Waiting {
    pub bound: f64,
    assignments: Vec<Assignment>,
    /// The parts that its MILP holds in full. The others enter through their feasibility cuts.
    parts: BTreeSet<usize>,
}

impl Search<'_> {
    /// Certifies an assignment as far as that may help. Returns whether that closes it; if not, it waits.
    pub(super) fn resolve(&mut self, assignments: Vec<Assignment>) -> Result<bool> {
        let upper_before = self.bounds().upper;
        for depth in [Depth::Quick, Depth::Thorough] {
            let (bound, reached) = self
                .trials
                .get(&assignments)
                .map_or((f64::NEG_INFINITY, Depth::Untried), |trial| (trial.bound, trial.depth));
            let may_help =
                depth == Depth::Quick || bound < self.promising() || self.bounds().upper < upper_before;
            if reached < depth && bound < self.cutoff() && may_help {
                self.pursue(&assignments, depth)?;
            }
        }
        let trial = &self.trials[&assignments];
        self.current_bound = self.current_bound.max(trial.bound);
        if self.current_bound >= self.cutoff() {
            return Ok(true);
        }
        self.waiting.push(Waiting {
            bound: self.current_bound,
            parts: trial.troublesome.clone(),
            assignments,
        });
        Ok(false)
    }

    pub(super) fn exact_solves_are_due(&self) -> bool {
        let is_idle = self.queued_bound() >= self.cutoff() || self.incumbent.is_none();
        self.waiting.len() >= if is_idle { 1 } else { BATCH }
    }

    /// Solves each waiting assignment's continuous columns and its parts' integer variables as one MILP.
    /// One stays waiting if certification objects to its solution with a part that it did not hold.
    pub(super) fn solve_waiting(&mut self) -> Result<()> {
        let master = self.context.master;
        let priced: Vec<usize> = self
            .separators()
            .flat_map(|separator| separator.active_parts())
            .filter(|&part| !master.parts[part].values.is_empty())
            .collect();
        self.waiting.iter_mut().for_each(|waiting| waiting.parts.extend(&priced));
        let start = Instant::now();
        let solutions =
            self.waiting.par_iter().with_max_len(1).map(|waiting| {
                (waiting.bound < self.cutoff()).then(|| self.solve_fixed(waiting)).transpose()
            });
        let solutions: Vec<Option<Solution>> = solutions.collect::<Result<_>>()?;
        self.statistics.integer_s += start.elapsed().as_secs_f64();
        for (waiting, solution) in self.waiting.iter_mut().zip(&solutions) {
            waiting.bound =
                solution.as_ref().map_or(waiting.bound, |solution| solution.bound.max(waiting.bound));
        }
        if solutions.iter().flatten().any(|solution| solution.status == Status::Limit) {
            return Err(BendersError::Stopped);
        }

        let mut stays = Vec::new();
        for (index, solution) in solutions.into_iter().enumerate() {
            let known = self.waiting[index].parts.len();
            if let Some(solution) = solution.filter(|solution| solution.objective < self.bounds().upper) {
                let point = self.point_in(&solution.values);
                let verdict = self.certify(&point, Depth::Exact)?;
                self.activate(&verdict.binding);
                self.waiting[index].parts.extend(verdict.binding);
            }
            stays.push(self.waiting[index].parts.len() > known);
        }
        for (waiting, stays) in std::mem::take(&mut self.waiting).into_iter().zip(stays) {
            if stays {
                self.waiting.push(waiting);
            } else {
                self.closed_bound = self.closed_bound.min(waiting.bound);
            }
        }
        self.report()
    }

    /// The master's columns of a MILP solution.
    fn point_in(&self, values: &[f64]) -> Vec<f64> {
        let program = &self.context.master.program;
        let tidied = program.columns().zip(values).map(|(column, value)| {
            let (lower, upper) = program.bounds(column);
            if program.is_integer(column) { value.round() } else { value.clamp(lower, upper) }
        });
        tidied.collect()
    }

    fn solve_fixed(&self, waiting: &Waiting) -> Result<Solution> {
        let start = Instant::now();
        let monitor = self.context.monitor;
        let interrupt = |_| monitor.should_stop();
        let options =
            Options::new().cutoff(self.cutoff()).relative_gap(0.5 * self.settings.gap).interrupt(&interrupt);
        let solution = self.context.backend.load(&self.fixed_program(waiting))?.solve(&options)?;
        crate::trace(|| {
            format!(
                "milp {:?} from {} bound {} objective {} in {:?}",
                solution.status,
                waiting.bound,
                solution.bound,
                solution.objective,
                start.elapsed()
            )
        });
        Ok(solution)
    }

    fn fixed_program(&self, waiting: &Waiting) -> Program {
        let mut program = extensive::program(self.context.problem, &waiting.parts);
        for (&variable, &value) in self.joint.integers.iter().zip(waiting.assignments.iter().flatten()) {
            program.set_bounds(self.joint.columns[variable], f64::from(value)..=f64::from(value));
        }
        for cut in self.separators().flat_map(|separator| &separator.cuts).filter(|cut| cut.is_feasibility) {
            if cut.least_activity(&program) < cut.at_least {
                program.add_row("", cut.at_least - 1e-7..=f64::INFINITY, cut.terms.iter().copied());
            }
        }
        program
    }
}
