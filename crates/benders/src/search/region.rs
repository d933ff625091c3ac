//! Bounding a region, finding assignments in it, and dividing it.

use rayon::prelude::*;

use super::{Node, Search};
use crate::error::Result;
use crate::relaxed_master::Assignment;
use crate::tree::{Restriction, Tree};

/// The share of the allowed gap that may be lost to unfinished trees.
const TREE_SHARE: f64 = 0.05;

impl Search<'_> {
    /// Works on a region until it is closed, which it returns, or until it has queued its pieces.
    pub(super) fn explore(&mut self, mut region: Vec<Restriction>) -> Result<bool> {
        if !self.coupling.propagate(&mut region) {
            return Ok(false);
        }
        let is_root = self.nodes.len() == 1;
        let (mut slices, mut next_attempt) = (0, if is_root { 1 } else { usize::MAX });
        loop {
            self.trees.iter_mut().zip(&region).for_each(|(tree, restriction)| tree.focus(restriction));
            let bound = self.sum_over_trees(Tree::bound);
            self.current_bound = self.current_bound.max(bound);
            if self.current_bound >= self.cutoff() {
                return Ok(true);
            }
            crate::trace(|| {
                format!(
                    "region {} bound {bound:.3} best {:.3} cutoff {:.3} {:?}",
                    self.nodes.len(),
                    self.sum_over_trees(Tree::best_cost),
                    self.cutoff(),
                    self.trees
                        .iter()
                        .map(|t| format!(
                            "{:.2} n{} s{}",
                            t.best_cost() - t.bound(),
                            t.separator.statistics.nodes,
                            t.separator.statistics.subproblem_solves
                        ))
                        .collect::<Vec<_>>()
                )
            });
            let best: Option<Vec<Assignment>> =
                self.trees.iter().map(|tree| Some(tree.best.as_ref()?.0.clone())).collect();
            if let Some(best) = best {
                // More work in the trees is in vain once it could not bring the bound halfway to the cutoff.
                let missing = if self.incumbent.is_some() { self.cutoff() - bound } else { self.allowance() };
                let tolerance = self.tree_tolerance();
                let is_spent = self.sum_over_trees(Tree::best_cost) - bound <= 0.5 * missing
                    || self.trees.iter().all(|tree| tree.is_done(tolerance, f64::INFINITY));
                if is_spent || slices >= next_attempt {
                    next_attempt = (2 * slices).max(1);
                    let has_news = self.attempt(&region, &best, is_root)?;
                    if is_spent && !has_news {
                        self.divide(region, best);
                        return Ok(false);
                    }
                    slices += usize::from(slices == 0);
                    continue;
                }
            }
            self.advance_trees(bound)?;
            slices += 1;
            self.report()?;
        }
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

    /// Tries to make an incumbent from the groups' best. Returns whether the trees have anything new to go on.
    fn attempt(&mut self, region: &[Restriction], best: &[Assignment], may_repair: bool) -> Result<bool> {
        if self.coupling.conflicts(region, best).next().is_none() {
            return self.try_assignments(best, self.sum_over_trees(Tree::best_cost));
        }
        if !may_repair && self.incumbent.is_some() {
            return Ok(false);
        }
        match self.repair(region)? {
            Some(repaired) => self.try_assignments(&repaired, self.sum_over_trees(Tree::best_cost)),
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
        let cost = |&((group, position), _): &((usize, usize), i16)| {
            let relaxed = &self.trees[group].relaxed;
            crate::tree::Rank::of(
                self.lagrangian.costs[relaxed.columns[relaxed.integers[position]].index()].abs(),
            )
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
