//! Closing the gap over the subproblems' integer variables, one assignment at a time.

use std::collections::BTreeSet;
use std::time::Instant;

use rayon::prelude::*;
use stormgrid_solver::{Options, Program, Solution};

use super::Search;
use super::assignment::Depth;
use crate::error::Result;
use crate::extensive;
use crate::relaxed_master::Assignment;

/// Exact solves wait until this many are due, since a cheaper incumbent found meanwhile shortens them all.
const BATCH: usize = 8;
const UNFIXED_NODES_PER_SOLVE: usize = 200;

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

    /// Solves the first waiting assignments: each one's continuous columns and its parts' integer variables as one MILP.
    /// One stays waiting if certification objects to its solution with a part that it did not hold.
    pub(super) fn solve_waiting(&mut self) -> Result<()> {
        let priced = self.priced_parts();
        self.waiting.iter_mut().for_each(|waiting| waiting.parts.extend(&priced));
        let start = Instant::now();
        // The first often find an incumbent that closes the rest, so batches start small.
        let count = self.exact_solves.clamp(2, BATCH).min(self.waiting.len());
        let solutions = self.waiting[..count].par_iter().with_max_len(1).map(|waiting| {
            let is_open =
                waiting.bound.max(self.floor) < self.cutoff() && !self.context.monitor.should_stop();
            is_open
                .then(|| {
                    self.solve_milp(&self.program_with(&waiting.parts, &waiting.assignments), Options::new())
                })
                .transpose()
        });
        let solutions: Vec<Option<Solution>> = solutions.collect::<Result<_>>()?;
        self.statistics.integer_s += start.elapsed().as_secs_f64();
        self.exact_solves += solutions.iter().flatten().count();
        for (waiting, solution) in self.waiting.iter_mut().zip(&solutions) {
            waiting.bound =
                solution.as_ref().map_or(waiting.bound, |solution| solution.bound.max(waiting.bound));
        }
        self.report()?;

        for (index, solution) in solutions.into_iter().enumerate().rev() {
            let mut parts = self.waiting[index].parts.clone();
            if solution.map_or(Ok(false), |solution| self.adopt(&solution, &mut parts))? {
                self.waiting[index].parts = parts;
            } else {
                self.closed_bound = self.closed_bound.min(self.waiting.remove(index).bound);
            }
        }
        self.try_unfixed()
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

    /// Where assignments keep coming, the integer variables cost so much that the relaxation cannot tell
    /// them apart. Then one MILP over all of them is tried, with ever more nodes.
    fn try_unfixed(&mut self) -> Result<()> {
        let patience = if self.incumbent.is_some() { 3 * BATCH } else { BATCH / 2 };
        if self.exact_solves < patience.max(2 * self.exact_solves_at_last_unfixed) {
            return Ok(());
        }
        self.exact_solves_at_last_unfixed = self.exact_solves;
        let nodes = u32::try_from(UNFIXED_NODES_PER_SOLVE * self.exact_solves).unwrap_or(u32::MAX);
        let mut parts = self.priced_parts();
        parts.extend(self.trials.values().flat_map(|trial| &trial.troublesome));
        while self.floor < self.cutoff() {
            let start = Instant::now();
            let solution =
                self.solve_milp(&self.program_with(&parts, &[]), Options::new().node_limit(nodes))?;
            self.statistics.integer_s += start.elapsed().as_secs_f64();
            self.floor = self.floor.max(solution.bound);
            self.report()?;
            if !self.adopt(&solution, &mut parts)? {
                break;
            }
        }
        Ok(())
    }

    /// Certifies a MILP's solution if it beats the incumbent. Returns whether `parts` had to grow.
    fn adopt(&mut self, solution: &Solution, parts: &mut BTreeSet<usize>) -> Result<bool> {
        let known = parts.len();
        if solution.objective < self.bounds().upper {
            let verdict = self.certify(&self.point_in(&solution.values), Depth::Exact)?;
            self.activate(&verdict.binding);
            parts.extend(verdict.binding);
        }
        Ok(parts.len() > known)
    }

    fn priced_parts(&self) -> BTreeSet<usize> {
        let active = self.separators().flat_map(|separator| separator.active_parts());
        active.filter(|&part| !self.context.master.parts[part].values.is_empty()).collect()
    }

    fn solve_milp(&self, program: &Program, options: Options) -> Result<Solution> {
        let monitor = self.context.monitor;
        let interrupt = |_| monitor.should_stop();
        let options = options.cutoff(self.cutoff()).relative_gap(0.5 * self.settings.gap);
        let options = options.absolute_gap(0.5 * self.settings.absolute_gap);
        let options = options.time_limit_s(monitor.remaining_s()).interrupt(&interrupt);
        Ok(self.context.backend.load(program)?.solve(&options)?)
    }

    /// The master with these parts in full, every feasibility cut, and the integers fixed at any `assignments`.
    fn program_with(&self, parts: &BTreeSet<usize>, assignments: &[Assignment]) -> Program {
        let mut program = extensive::program(self.context.problem, parts);
        for (&variable, &value) in self.joint.integers.iter().zip(assignments.iter().flatten()) {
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
