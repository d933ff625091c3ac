//! Bounding a region, finding assignments in it, and dividing it.

use rayon::prelude::*;

use super::coupling::Place;
use super::{Node, Search};
use crate::error::Result;
use crate::rank::Rank;
use crate::relaxed_master::Assignment;
use crate::tree::{Restriction, Tree};

/// The share of the allowed gap that may be lost to unfinished trees.
const TREE_SHARE: f64 = 0.05;

/// A promising assignment is certified after this many slices at the latest, then ever less often.
const FIRST_HARVEST_SLICES: usize = 12;
/// Below the root, contradicting assignments are repaired in one region of so many.
const REPAIR_INTERVAL: usize = 16;

impl Search<'_> {
    /// Works on a region until it is closed, which it returns, or until it has queued its pieces.
    pub(super) fn explore(&mut self, mut region: Vec<Restriction>) -> Result<bool> {
        if !self.coupling.propagate(&mut region) {
            return Ok(false);
        }
        let is_root = self.nodes.len() == 1;
        let (mut slices, mut next_attempt, mut next_harvest) = (0_usize, 1, FIRST_HARVEST_SLICES);
        loop {
            self.trees.iter_mut().zip(&region).for_each(|(tree, restriction)| tree.focus(restriction));
            let bound = self.sum_over_trees(Tree::bound);
            self.current_bound = self.current_bound.max(bound);
            if self.current_bound >= self.cutoff() {
                return Ok(true);
            }
            let best: Option<Vec<Assignment>> =
                self.trees.iter().map(|tree| Some(tree.best.as_ref()?.0.clone())).collect();
            let is_spent = best.is_some() && self.trees_are_spent(bound);
            let is_attempt_due = is_root && slices >= next_attempt;
            let mut has_news = false;
            if let Some(best) = best.as_ref().filter(|_| is_spent || is_attempt_due) {
                next_attempt = slices + slices.div_ceil(2);
                has_news = self.attempt(&region, best, is_root || self.nodes.len() % REPAIR_INTERVAL == 1)?;
            }
            if self.harvest(is_spent || slices >= next_harvest)? {
                next_harvest = next_harvest.max(3 * slices);
                continue;
            }
            match best {
                _ if has_news => {}
                Some(best) if is_spent => {
                    self.divide(region, best);
                    return Ok(false);
                }
                _ if is_attempt_due && next_attempt > slices => {}
                _ => {
                    self.advance_trees(bound)?;
                    slices += 1;
                    self.report()?;
                }
            }
        }
    }

    /// More work in the trees is in vain once it could not bring the bound halfway to the cutoff.
    fn trees_are_spent(&self, bound: f64) -> bool {
        let missing = if self.incumbent.is_some() { self.cutoff() - bound } else { self.allowance() };
        self.sum_over_trees(Tree::best_cost) - bound <= 0.5 * missing.min(2.0 * self.allowance())
            || self.trees.iter().all(|tree| tree.is_done(self.tree_tolerance(), f64::INFINITY))
    }

    fn sum_over_trees(&self, value: impl Fn(&Tree) -> f64) -> f64 {
        let values: Vec<f64> = self.trees.iter().map(value).collect();
        if values.contains(&f64::INFINITY) {
            f64::INFINITY
        } else {
            self.lagrangian.constant + values.iter().sum::<f64>()
        }
    }

    fn tree_tolerance(&self) -> f64 {
        TREE_SHARE * self.allowance() / self.trees.len() as f64
    }

    fn advance_trees(&mut self, bound: f64) -> Result<()> {
        // A hair more than is missing, so that the sum surely passes the cutoff.
        let (context, tolerance) = (self.context, self.tree_tolerance());
        let missing = self.cutoff() - bound + 1e-3 * tolerance;
        self.trees.par_iter_mut().with_max_len(1).try_for_each(|tree| {
            let ceiling = if missing.is_finite() { tree.bound() + missing } else { f64::INFINITY };
            tree.advance(context, tolerance, ceiling)
        })
    }

    /// Makes one assignment of the groups' best, and settles it. Returns whether the trees restarted.
    fn attempt(&mut self, region: &[Restriction], best: &[Assignment], may_repair: bool) -> Result<bool> {
        if self.coupling.conflicts(region, best).next().is_none() {
            return self.consider(best, self.sum_over_trees(Tree::best_cost));
        }
        if !may_repair && self.incumbent.is_some() {
            return Ok(false);
        }
        match self.repair(region)? {
            Some(repaired) => self.consider(&repaired, self.sum_over_trees(Tree::best_cost)),
            None => Ok(false),
        }
    }

    /// Fixes the groups one by one from the last, each at the best that the ones before leave it.
    fn repair(&mut self, region: &[Restriction]) -> Result<Option<Vec<Assignment>>> {
        let (context, tolerance) = (self.context, self.tree_tolerance());
        let (mut region, mut assignments) = (region.to_vec(), Vec::new());
        for (group, tree) in self.trees.iter_mut().enumerate().rev() {
            tree.focus(&region[group]);
            let mut slices = 0;
            while !tree.is_done(tolerance, f64::INFINITY)
                && (tree.best.is_none() || slices < 2 && !assignments.is_empty())
            {
                tree.advance(context, tolerance, f64::INFINITY)?;
                slices += usize::from(tree.best.is_some());
            }
            let Some((assignment, _)) = tree.best.clone() else { return Ok(None) };
            region[group] = Restriction::only(&assignment);
            assignments.push(assignment);
            if !self.coupling.propagate(&mut region) {
                return Ok(None);
            }
        }
        assignments.reverse();
        Ok(Some(assignments))
    }

    fn divide(&mut self, mut region: Vec<Restriction>, best: Vec<Assignment>) {
        let bound = self.current_bound;
        let cost = |&((group, position), _): &(Place, i16)| {
            let relaxed = &self.trees[group].relaxed;
            Rank::of(self.lagrangian.costs[relaxed.columns[relaxed.integers[position]].index()].abs())
        };
        if let Some(((group, position), below)) = self.coupling.conflicts(&region, &best).max_by_key(cost) {
            let mut above = region.clone();
            region[group].ranges[position].1 = below;
            above[group].ranges[position].0 = below + 1;
            self.push(bound, Node::Region(region));
            return self.push(bound, Node::Region(above));
        }
        // What remains without this assignment: the groups agree with it up to one that does not.
        for (group, assignment) in best.iter().enumerate() {
            let mut rest = region.clone();
            rest[group].excluded.push(assignment.clone());
            self.push(bound, Node::Region(rest));
            region[group] = Restriction::only(assignment);
        }
        let own_bound = self.trials.get(&best).map_or(bound, |trial| trial.bound.max(bound));
        self.push(own_bound, Node::Fixed(best));
    }
}
