//! The patterns of all scenarios, most probable first, without listing the rest.
//!
//! A pattern is its scenario's likeliest one with some elements flipped, and each flip costs a fixed amount of
//! log probability. With the flips sorted by cost, a set of flips has two successors: add the flip after its
//! last, or move its last one on. That reaches every set once and never gains probability, so one heap yields
//! the patterns in order.

use std::{cmp::Ordering, collections::BinaryHeap};

use crate::{Pattern, Scenario, odds::Odds};

/// An iterator over every possible pattern, with the log probability that it is ranked by.
pub(crate) struct Ranking {
    roots: Vec<Root>,
    visited: Vec<FlipSet>,
    frontier: BinaryHeap<FlipSet>,
}

/// What the patterns of one scenario start from.
struct Root {
    likeliest: Vec<usize>,
    flips: Vec<(usize, f64)>,
    ln_weight: f64,
}

#[derive(Clone, Copy)]
struct FlipSet {
    scenario: usize,
    ln_probability: f64,
    ln_rank: f64,
    /// The visited set of all flips but the last, and the last. The likeliest pattern has neither.
    rest_and_last: Option<(usize, usize)>,
}

impl Ranking {
    pub(crate) fn new(scenarios: &[Scenario], weigh_by_scenario: bool) -> Self {
        let mut ranking = Self { roots: Vec::new(), visited: Vec::new(), frontier: BinaryHeap::new() };
        for (index, scenario) in scenarios.iter().enumerate() {
            let odds = Odds::new(scenario);
            let likeliest = odds.likeliest();
            let ln_probability = odds.ln_probability(&likeliest);
            let ln_weight = if weigh_by_scenario { scenario.probability.ln() } else { 0.0 };
            ranking.roots.push(Root { likeliest, flips: odds.flips(), ln_weight });
            ranking.offer(index, ln_probability, None);
        }
        ranking
    }

    fn offer(&mut self, scenario: usize, ln_probability: f64, rest_and_last: Option<(usize, usize)>) {
        let ln_rank = ln_probability + self.roots[scenario].ln_weight;
        self.frontier.push(FlipSet { scenario, ln_probability, ln_rank, rest_and_last });
    }

    /// Offers a visited set with one more flip, if the scenario has that flip.
    fn extend(&mut self, rest: usize, flip: usize) {
        let FlipSet { scenario, ln_probability, .. } = self.visited[rest];
        if let Some(&(_, cost)) = self.roots[scenario].flips.get(flip) {
            self.offer(scenario, ln_probability - cost, Some((rest, flip)));
        }
    }

    fn failed(&self, mut set: FlipSet) -> Vec<usize> {
        let root = &self.roots[set.scenario];
        let mut failed = root.likeliest.clone();
        while let Some((rest, last)) = set.rest_and_last {
            let element = root.flips[last].0;
            match failed.binary_search(&element) {
                Ok(place) => _ = failed.remove(place),
                Err(place) => failed.insert(place, element),
            }
            set = self.visited[rest];
        }
        failed
    }
}

impl Iterator for Ranking {
    type Item = (Pattern, f64);

    fn next(&mut self) -> Option<Self::Item> {
        let set = self.frontier.pop()?;
        let index = self.visited.len();
        self.visited.push(set);
        match set.rest_and_last {
            None => self.extend(index, 0),
            Some((rest, last)) => {
                self.extend(index, last + 1);
                self.extend(rest, last + 1);
            }
        }
        let FlipSet { scenario, ln_probability, ln_rank, .. } = set;
        let pattern =
            Pattern { scenario, failed: self.failed(set), probability: ln_probability.exp(), ln_probability };
        Some((pattern, ln_rank))
    }
}

impl Ord for FlipSet {
    /// Ties go to the earlier scenario and the earlier flips, so that the order is reproducible.
    fn cmp(&self, other: &Self) -> Ordering {
        self.ln_rank
            .total_cmp(&other.ln_rank)
            .then_with(|| (other.scenario, other.rest_and_last).cmp(&(self.scenario, self.rest_and_last)))
    }
}

impl PartialOrd for FlipSet {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for FlipSet {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for FlipSet {}
