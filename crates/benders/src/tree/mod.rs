//! The branch-and-cut tree of one group.
//!
//! No leaf is ever pruned for its cost: the leaves always cover the group's whole integer space. So one
//! tree answers every question of the form "what is cheapest within this restriction", and grows only where asked.

mod branching;
mod restriction;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;
use std::time::Instant;

use crate::Master;
use crate::error::Result;
use crate::relaxed_master::{Assignment, Ranges, RelaxedMaster};
use crate::separator::{Context, Separator, Thoroughness};
use crate::simplex::{Reach, Tight};
use branching::{PseudoCosts, Split};
pub(crate) use restriction::Restriction;

/// A slice of work ends after this many nodes, each subproblem solve counting as several.
const SLICE_WORK: u64 = 1500;
const WORK_PER_SUBPROBLEM: u64 = 10;
const GOMORY_ROUNDS: usize = 8;
const GOMORY_LEAST_GAIN: f64 = 2e-4;

#[derive(Clone, Debug)]
struct Leaf {
    ranges: Ranges,
    bound: f64,
    start: Option<Arc<[Tight]>>,
    /// The integer, side, distance and parent's bound of the split that made it, until it is first solved.
    origin: Option<(usize, usize, f64, f64)>,
}

/// An `f64` with a total order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank(i64);

impl Rank {
    pub fn of(value: f64) -> Self {
        let bits = value.to_bits() as i64;
        Self(if bits < 0 { bits ^ i64::MAX } else { bits })
    }
}

#[derive(Debug)]
pub(crate) struct Tree {
    pub relaxed: RelaxedMaster,
    pub separator: Separator,
    known_cuts: usize,
    full_ranges: Ranges,
    leaves: Vec<Leaf>,
    pseudo_costs: PseudoCosts,
    /// Assignments that the active parts accept, each with a cost that is at least its relaxed optimum.
    found: BTreeMap<Assignment, f64>,
    restriction: Restriction,
    /// The leaves that meet the restriction, but for the one that a dive goes to next.
    queue: BinaryHeap<Reverse<(Rank, usize)>>,
    dive: Option<usize>,
    /// The cheapest found within the restriction.
    pub best: Option<(Assignment, f64)>,
}

impl Tree {
    pub fn new(master: &Master, group: usize, separator: Separator) -> Self {
        let program = &master.program;
        let columns =
            program.columns().filter(|column| master.group_of_column[column.index()] == group).collect();
        let relaxed = RelaxedMaster::new(
            program,
            columns,
            program.rows().filter(|&row| master.group_of_row(row) == Some(group)),
        );
        let full_ranges = relaxed.full_ranges(program);
        Self {
            pseudo_costs: PseudoCosts::new(full_ranges.len()),
            restriction: Restriction { ranges: full_ranges.clone(), excluded: Vec::new() },
            relaxed,
            separator,
            known_cuts: 0,
            full_ranges,
            leaves: Vec::new(),
            found: BTreeMap::new(),
            queue: BinaryHeap::new(),
            dive: None,
            best: None,
        }
    }

    pub fn unrestricted(&self) -> Restriction {
        Restriction { ranges: self.full_ranges.clone(), excluded: Vec::new() }
    }

    /// Starts over with new costs for the master's columns. The cuts stay.
    pub fn restart(&mut self, costs: &[f64]) {
        let costs: Vec<f64> = self.relaxed.columns.iter().map(|column| costs[column.index()]).collect();
        self.relaxed.simplex.set_costs(&costs);
        self.leaves = vec![Leaf {
            ranges: self.full_ranges.clone(),
            bound: f64::NEG_INFINITY,
            start: None,
            origin: None,
        }];
        self.found.clear();
        self.refocus();
    }

    /// Makes a lazy part active, if it is one of this group's.
    pub fn activate(&mut self, part: usize) -> bool {
        let is_new = self.separator.activate(part);
        if is_new {
            self.found.clear();
            self.best = None;
        }
        is_new
    }

    pub fn focus(&mut self, restriction: &Restriction) {
        if *restriction != self.restriction {
            self.restriction = restriction.clone();
            self.refocus();
        }
    }

    fn refocus(&mut self) {
        let open = self
            .leaves
            .iter()
            .enumerate()
            .filter(|(_, leaf)| leaf.bound < f64::INFINITY && self.restriction.meets(&leaf.ranges));
        self.queue = open.map(|(index, leaf)| Reverse((Rank::of(leaf.bound), index))).collect();
        self.dive = None;
        let admitted = self.found.iter().filter(|(assignment, _)| self.restriction.admits(assignment));
        self.best = admitted
            .min_by_key(|&(_, &cost)| Rank::of(cost))
            .map(|(assignment, &cost)| (assignment.clone(), cost));
    }

    /// Nothing within the restriction costs less.
    pub fn bound(&self) -> f64 {
        self.dive.map_or(f64::INFINITY, |leaf| self.leaves[leaf].bound).min(self.queued_bound())
    }

    fn queued_bound(&self) -> f64 {
        self.queue.peek().map_or(f64::INFINITY, |&Reverse((_, leaf))| self.leaves[leaf].bound)
    }

    pub fn best_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.1)
    }

    /// Whether the best found is within `tolerance` of the bound, or the bound has reached `ceiling`.
    pub fn is_done(&self, tolerance: f64, ceiling: f64) -> bool {
        self.bound() >= ceiling.min(self.best_cost() - tolerance)
    }

    /// Alternates Gomory cuts and Benders cuts on the group's own relaxation, while they raise its bound.
    pub fn strengthen(&mut self, context: Context) -> Result<()> {
        let mut binaries = vec![false; self.relaxed.columns.len()];
        for (&variable, &range) in self.relaxed.integers.iter().zip(&self.full_ranges) {
            binaries[variable] = range == (0, 1);
        }
        self.relaxed.restrict(self.full_ranges.iter().copied());
        for _ in 0..crate::knob("GR", GOMORY_ROUNDS as f64) as usize {
            self.relaxed.learn(&self.separator.cuts, &mut self.known_cuts);
            let simplex = &mut self.relaxed.simplex;
            let before = simplex.solve(Reach::All)?;
            let mut bound = before;
            for _ in 0..2 {
                if bound.is_finite() && simplex.add_gomory_cuts(&binaries) > 0 {
                    bound = simplex.solve(Reach::All)?;
                }
            }
            if !(bound.is_finite() && bound - before > GOMORY_LEAST_GAIN * bound.abs()) {
                break;
            }
            let point = self.relaxed.point();
            self.separator.separate(context, &point, &point, Thoroughness::Likely)?;
        }
        Ok(())
    }

    /// Does one slice of work, whose length does not depend on the clock.
    pub fn advance(&mut self, context: Context, tolerance: f64, ceiling: f64) -> Result<()> {
        let work = |tree: &Self| {
            tree.separator.statistics.nodes
                + WORK_PER_SUBPROBLEM * tree.separator.statistics.subproblem_solves
        };
        let end = work(self) + SLICE_WORK;
        while work(self) < end && !self.is_done(tolerance, ceiling) {
            context.check_stop()?;
            let Some(leaf) = self.dive.take().or_else(|| self.queue.pop().map(|Reverse((_, leaf))| leaf))
            else {
                break;
            };
            let visited = self.visit(context, leaf, tolerance, ceiling);
            if visited.is_err() {
                self.enqueue(leaf);
            }
            visited?;
        }
        Ok(())
    }

    fn enqueue(&mut self, leaf: usize) {
        if self.leaves[leaf].bound < f64::INFINITY && self.restriction.meets(&self.leaves[leaf].ranges) {
            self.queue.push(Reverse((Rank::of(self.leaves[leaf].bound), leaf)));
        }
    }

    /// A dive goes on while its leaf could still beat the best found by a good margin.
    fn is_worth_diving(&self, leaf: usize, ceiling: f64) -> bool {
        let (bound, lowest) = (self.leaves[leaf].bound, self.queued_bound());
        let limit = ceiling.min(self.best_cost());
        bound < limit
            && (bound <= lowest || bound - lowest <= crate::knob("DIVE", 0.3) * (limit - lowest))
            && self.restriction.meets(&self.leaves[leaf].ranges)
    }

    fn dive_or_enqueue(&mut self, leaf: usize, ceiling: f64) {
        if self.is_worth_diving(leaf, ceiling) {
            self.dive = Some(leaf);
        } else {
            self.enqueue(leaf);
        }
    }

    /// Solves a leaf, then splits it or asks the parts about it.
    fn visit(&mut self, context: Context, leaf: usize, tolerance: f64, ceiling: f64) -> Result<()> {
        let start = Instant::now();
        let whole = self.solve_and_split(leaf, ceiling);
        self.separator.statistics.nodes += 1;
        self.separator.statistics.master_s += start.elapsed().as_secs_f64();
        let Some(assignment) = whole? else { return Ok(()) };

        let (point, bound) = (self.relaxed.point(), self.leaves[leaf].bound);
        let margin = (self.best_cost() - bound).max(tolerance);
        let separation =
            self.separator.separate(context, &point, &point, Thoroughness::UntilRejected(margin))?;
        let cost = bound + separation.excess;
        if cost < self.found.get(&assignment).copied().unwrap_or(f64::INFINITY) {
            self.found.insert(assignment.clone(), cost);
        }
        if cost < self.best_cost() {
            self.best = Some((assignment, cost));
        }
        if separation.excess > tolerance {
            self.dive_or_enqueue(leaf, ceiling);
        } else {
            self.enqueue(leaf);
        }
        Ok(())
    }

    /// Returns the leaf's solution if that is whole and admitted; otherwise the leaf has been dealt with.
    fn solve_and_split(&mut self, leaf: usize, ceiling: f64) -> Result<Option<Assignment>> {
        let values = self.solve(leaf)?;
        if !self.is_worth_diving(leaf, ceiling) {
            self.enqueue(leaf);
            return Ok(None);
        }
        let Leaf { ranges, bound, .. } = &self.leaves[leaf];
        let crossing =
            self.restriction.crossing(&values).map(|(integer, below)| Split::at(integer, below, *bound));
        let split = crossing.or_else(|| self.pseudo_costs.choose(&mut self.relaxed, ranges, &values, *bound));
        let assignment: Assignment = values.iter().map(|&value| value as i16).collect();
        if split.is_none() && self.restriction.admits(&assignment) {
            return Ok(Some(assignment));
        }
        // An excluded solution is split off step by step, until its leaf holds nothing else.
        let split = split.or_else(|| {
            let integer = ranges.iter().position(|(least, most)| least < most)?;
            Some(Split::at(integer, assignment[integer].min(ranges[integer].1 - 1), *bound))
        });
        if let Some(split) = split {
            self.split(leaf, split, ceiling);
        }
        Ok(None)
    }

    /// Raises the leaf's bound, and returns the values of the integer variables.
    fn solve(&mut self, leaf: usize) -> Result<Vec<f64>> {
        let (relaxed, leaf) = (&mut self.relaxed, &mut self.leaves[leaf]);
        relaxed.learn(&self.separator.cuts, &mut self.known_cuts);
        relaxed.restrict(leaf.ranges.iter().copied());
        leaf.start.iter().for_each(|start| relaxed.simplex.restore(start));
        let mut values = Vec::new();
        // Old cuts are worth a scan only before subproblems would be solved.
        for reach in [Reach::Living, Reach::All] {
            leaf.bound = leaf.bound.max(relaxed.simplex.solve(reach)?);
            let all = relaxed.values();
            values = relaxed.integers.iter().map(|&variable| all[variable]).collect();
            if leaf.bound == f64::INFINITY || values.iter().any(|value| value.fract() != 0.0) {
                break;
            }
        }
        leaf.start = (leaf.bound < f64::INFINITY).then(|| relaxed.simplex.tight().into());
        if let Some((integer, side, distance, parent_bound)) = leaf.origin.take() {
            self.pseudo_costs.record(integer, side, distance, leaf.bound - parent_bound);
        }
        Ok(values)
    }

    fn split(&mut self, leaf: usize, split: Split, ceiling: f64) {
        let children = [leaf, self.leaves.len()];
        let parent_bound = self.leaves[leaf].bound;
        self.leaves.push(self.leaves[leaf].clone());
        self.leaves[children[0]].ranges[split.integer].1 = split.below;
        self.leaves[children[1]].ranges[split.integer].0 = split.below + 1;
        for (side, &child) in children.iter().enumerate() {
            self.leaves[child].bound = split.bounds[side];
            self.leaves[child].origin =
                split.distances.map(|distances| (split.integer, side, distances[side], parent_bound));
        }
        // Building more keeps a dive feasible, so it goes up unless the solution is nearly down.
        let can_go_up =
            split.bounds[1] < f64::INFINITY && self.restriction.meets(&self.leaves[children[1]].ranges);
        let goes_up = can_go_up
            && split.distances.is_none_or(|distances| {
                distances[0] > crate::knob("UP", 0.2) || split.bounds[0] == f64::INFINITY
            });
        self.enqueue(children[usize::from(!goes_up)]);
        self.dive_or_enqueue(children[usize::from(goes_up)], ceiling);
    }
}
