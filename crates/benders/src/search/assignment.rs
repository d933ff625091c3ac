//! Everything that is done with the master's integers fixed: finding incumbents, and closing the gap exactly.

use std::collections::BTreeSet;
use std::time::Instant;

use stormgrid_solver::{Options, Program, Progress, Status};

use super::{Incumbent, Search};
use crate::error::Result;
use crate::relaxed_master::Assignment;
use crate::separator::Thoroughness;
use crate::{BendersError, Bounds, Effort, Verdict, extensive};

/// The share of the allowed gap that a certificate may lose to unfinished integer subproblems.
const CERTIFICATE_SHARE: f64 = 0.05;
/// An assignment is certified only if it promises to gain this share of the allowed gap.
const WORTHWHILE_SHARE: f64 = 0.1;
/// Stale prices may cost this share of the allowed gap before the trees restart.
const STALE_PRICES_SHARE: f64 = 0.15;

/// What is known about one assignment.
#[derive(Debug, Default)]
pub(super) struct Trial {
    pub bound: f64,
    is_certified: bool,
    /// Parts that certification objected to although their relaxations did not.
    troublesome: BTreeSet<usize>,
}

impl<'a> Search<'a> {
    /// Settles an assignment, and certifies it if it looks better than the incumbent. `estimate` is its
    /// cost in the trees. Returns whether the trees or the incumbent changed.
    pub(super) fn try_assignments(&mut self, assignments: &[Assignment], estimate: f64) -> Result<bool> {
        if self.trials.contains_key(assignments) {
            return Ok(false);
        }
        let state = |search: &Self| {
            (
                search.bounds().upper,
                search.separators().map(|separator| separator.active_parts().count()).sum::<usize>(),
            )
        };
        let before = state(self);
        self.pursue(assignments, false)?;
        let after = state(self);
        let is_stale = self.trials[assignments].bound - estimate > STALE_PRICES_SHARE * self.allowance();
        if after.0 < before.0
            && is_stale
            && self.coupling.lagrangian(self.context.master, &self.joint) != self.lagrangian
        {
            crate::trace(|| format!("reprice {estimate}"));
            self.reprice();
        }
        Ok(after != before)
    }

    /// Closes the node of one assignment, or queues it again under a higher bound. Returns whether it is closed.
    pub(super) fn resolve(&mut self, assignments: &[Assignment]) -> Result<bool> {
        if !self.trials.get(assignments).is_some_and(|trial| trial.is_certified) {
            self.pursue(assignments, true)?;
            self.current_bound = self.current_bound.max(self.trials[assignments].bound);
            if self.trials[assignments].is_certified {
                self.push(self.current_bound, super::Node::Fixed(assignments.to_vec()));
                return Ok(false);
            }
            return Ok(true);
        }
        self.solve_exactly(assignments)?;
        Ok(true)
    }

    /// Takes up the best point of an earlier solve.
    pub(super) fn revisit(&mut self, point: &[f64]) -> Result<()> {
        let effort = self.effort(self.context.master.program.objective(point), false);
        let verdict = self.certify(point, &effort)?;
        self.activate(&verdict.binding);
        Ok(())
    }

    /// Alternates between settling and certifying until no further part turns out to bind.
    fn pursue(&mut self, assignments: &[Assignment], is_needed: bool) -> Result<()> {
        let mut trial = Trial::default();
        loop {
            let promising = self.incumbent.as_ref().map_or(f64::INFINITY, |incumbent| {
                incumbent.cost - incumbent.premium - WORTHWHILE_SHARE * self.allowance()
            });
            trial.bound = self.settle(assignments, promising.max(self.cutoff()))?;
            crate::trace(|| format!("settled {:.3} promising {promising:.3}", trial.bound));
            if trial.bound >= if is_needed { self.cutoff() } else { promising } {
                break;
            }
            let point = self.joint.point();
            let verdict = self.certify(&point, &self.effort(trial.bound, false))?;
            let is_news = self.activate(&verdict.binding) || verdict.cost.is_none();
            if !is_news
                || self.separate_all(&point, &point, Thoroughness::Exact)?.excess
                    <= CERTIFICATE_SHARE * self.allowance()
            {
                trial.is_certified = true;
                trial.troublesome.extend(verdict.binding);
                break;
            }
        }
        self.trials.insert(assignments.to_vec(), trial);
        Ok(())
    }

    fn effort(&self, objective: f64, is_exact: bool) -> Effort<'a> {
        Effort {
            tolerance: CERTIFICATE_SHARE * self.settings.allowance(objective),
            node_limit: (!is_exact).then_some(crate::knob("NODES", 50.0) as u32),
            ..Effort::exact(self.context.backend, self.context.monitor)
        }
    }

    fn certify(&mut self, point: &[f64], effort: &Effort) -> Result<Verdict> {
        let start = Instant::now();
        let verdict = self.context.problem.certify(point, effort);
        self.statistics.integer_s += start.elapsed().as_secs_f64();
        let verdict = verdict?;
        crate::trace(|| format!("certified {verdict:?} in {:?}", start.elapsed()));
        if let Some(cost) = verdict.cost.filter(|&cost| cost < self.bounds().upper) {
            let relaxed_cost = self.context.master.program.objective(point);
            let premium =
                if relaxed_cost >= self.bounds().lower { (cost - relaxed_cost).max(0.0) } else { 0.0 };
            self.incumbent = Some(Incumbent { point: point.to_vec(), cost, premium });
            self.report()?;
        }
        Ok(verdict)
    }

    /// Returns whether any of the parts was not active before.
    fn activate(&mut self, parts: &[usize]) -> bool {
        let activated = parts.iter().filter(|&&part| {
            self.spanning.activate(part) || self.trees.iter_mut().any(|tree| tree.activate(part))
        });
        activated.count() > 0
    }

    /// Solves the continuous columns and the parts' integer variables as one MILP. It holds the priced
    /// parts; the others enter through their cuts, and in full only once they object to its solution.
    fn solve_exactly(&mut self, assignments: &[Assignment]) -> Result<()> {
        let master = self.context.master;
        let priced = self
            .separators()
            .flat_map(|separator| separator.active_parts())
            .filter(|&part| !master.parts[part].values.is_empty());
        let mut parts: BTreeSet<usize> =
            priced.chain(self.trials[assignments].troublesome.iter().copied()).collect();
        while self.current_bound < self.cutoff() {
            let program = self.fixed_program(assignments, &parts);
            let Some(mut point) = self.solve_fixed(&program)? else { break };
            point.truncate(master.program.columns().len());
            for (column, value) in master.program.columns().zip(&mut point) {
                let (lower, upper) = program.bounds(column);
                *value = value.clamp(lower, upper);
            }
            let verdict = self.certify(&point, &self.effort(self.current_bound, true))?;
            self.activate(&verdict.binding);
            let known = parts.len();
            parts.extend(verdict.binding);
            if parts.len() == known {
                break;
            }
        }
        Ok(())
    }

    fn fixed_program(&self, assignments: &[Assignment], parts: &BTreeSet<usize>) -> Program {
        let mut program = extensive::program(self.context.problem, parts);
        for (&variable, &value) in self.joint.integers.iter().zip(assignments.iter().flatten()) {
            program.set_bounds(self.joint.columns[variable], f64::from(value)..=f64::from(value));
        }
        for cut in self.separators().flat_map(|separator| &separator.cuts).filter(|cut| cut.is_feasibility) {
            let least = |&(column, coefficient): &(_, f64)| {
                let (lower, upper) = program.bounds(column);
                (coefficient * lower).min(coefficient * upper)
            };
            if cut.terms.iter().map(least).sum::<f64>() < cut.at_least {
                program.add_row("", cut.at_least - 1e-7..=f64::INFINITY, cut.terms.iter().copied());
            }
        }
        program
    }

    /// Raises the current bound, and returns a solution that would beat the incumbent.
    fn solve_fixed(&mut self, program: &Program) -> Result<Option<Vec<f64>>> {
        let (monitor, Bounds { lower, upper }, cutoff) = (self.context.monitor, self.bounds(), self.cutoff());
        let elsewhere = self.queued_bound().min(self.closed_bound);
        let interrupt = |progress: Progress| {
            monitor.on_bounds(Bounds { lower: lower.max(progress.bound.min(cutoff).min(elsewhere)), upper });
            monitor.should_stop()
        };
        let options =
            Options::new().cutoff(cutoff).relative_gap(0.5 * self.settings.gap).interrupt(&interrupt);
        let start = Instant::now();
        let solution = self.context.backend.load(program)?.solve(&options)?;
        self.statistics.integer_s += start.elapsed().as_secs_f64();
        crate::trace(|| {
            format!(
                "milp {:?} from {} bound {} objective {} in {:?}",
                solution.status,
                self.current_bound,
                solution.bound,
                solution.objective,
                start.elapsed()
            )
        });
        self.current_bound = self.current_bound.max(solution.bound);
        if solution.status == Status::Limit {
            return Err(BendersError::Stopped);
        }
        Ok((solution.objective < upper).then_some(solution.values))
    }
}
