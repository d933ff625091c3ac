//! Finds sets of buses whose inequalities a fractional plan violates in one storm.
//!
//! Small pockets are grown bus by bus from each damaged line. Whole regions come from a minimum cut.

use stormgrid_grid_model::{BusId, Islands};

use super::cut_set::{CutSet, Rounding};
use super::min_cut::short_side;
use super::transport::{Arc, Damage, Transport};

/// An inequality must be missed by this share of its need.
const LEAST_VIOLATION: f64 = 0.02;
const LEAST_DEFICIT_MW: f64 = 1e-4;
const LARGEST_POCKET: usize = 32;
/// A bus that sheds more of its load than this adds to a deficit, which weakens the rounding, and to nothing else.
const GIVEN_UP_SHARE: f64 = 0.95;
/// Rounding in units of a rating is tried while the deficit is at most this many of them.
const MOST_UNITS: f64 = 8.0;
/// In turn, the share of a typical rating at which searches clip the others.
const CLIPPING: [f64; 5] = [f64::INFINITY, 0.5, 2.0, 0.2, 1.0];

/// A fractional plan, as one storm sees it.
pub(super) struct Snapshot<'a> {
    transport: &'a Transport,
    /// By edge.
    is_firm: Vec<bool>,
    is_switched: Vec<bool>,
    /// By arc, how much of it is there.
    pub shares: Vec<f64>,
    /// By bus, the share of its load that is shed.
    pub shed_shares: Vec<f64>,
    supply_mw: Vec<f64>,
    /// By bus, what the plan's sizes give.
    added_mw: Vec<f64>,
}

/// Some loads of a set.
#[derive(Clone, Copy, Default)]
struct Loads {
    demand_mw: f64,
    shed_mw: f64,
}

/// A set of buses with its totals.
#[derive(Default)]
struct Set {
    buses: Vec<usize>,
    /// By bus.
    is_inside: Vec<bool>,
    /// The arcs that enter it, and are in service under some plan.
    border: Vec<Arc>,
    supply_mw: f64,
    added_mw: f64,
    /// By [`Scope`].
    loads: [Loads; 2],
}

/// Whose loads an inequality speaks of. Leaving some out stops their shedding from covering for the rest.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    FirstIsland,
    Everyone,
}

/// A violated inequality, of the first buses of a set.
#[derive(Clone, Copy)]
struct Finding {
    violation_mw: f64,
    size: usize,
    rounding: Rounding,
}

struct Search<'a> {
    snapshot: &'a Snapshot<'a>,
    /// Of the firm edges.
    islands: Islands,
    /// By arc, with switched ratings clipped.
    capacities_mw: Vec<f64>,
    /// By bus.
    needs_mw: Vec<f64>,
    set: Set,
    found: Vec<(f64, CutSet)>,
}

impl<'a> Snapshot<'a> {
    /// With nothing shed, and switched edges open both ways.
    pub fn new(transport: &'a Transport, damage: &Damage, plan: &[f64]) -> Self {
        let edges = transport.ratings_mw.len();
        let added_mw =
            transport.sizes.iter().map(|sizes| sizes.iter().map(|(size, mw)| mw * plan[size.index()]).sum());
        let mut snapshot = Self {
            transport,
            is_firm: vec![true; edges],
            is_switched: vec![false; edges],
            shares: vec![1.0; 2 * edges],
            shed_shares: vec![0.0; transport.demand_mw.len()],
            supply_mw: transport.supply_mw.clone(),
            added_mw: added_mw.collect(),
        };
        for (edge, switches) in &damage.doubtful {
            (snapshot.is_firm[*edge], snapshot.is_switched[*edge]) = (false, !switches.is_empty());
            let share = switches.iter().map(|switch| plan[switch.index()]).sum::<f64>().min(1.0);
            Arc::both_of(*edge).into_iter().for_each(|arc| snapshot.shares[arc.index()] = share);
        }
        for &(bus, lost_mw) in &damage.lost_supply_mw {
            snapshot.supply_mw[bus] = (snapshot.supply_mw[bus] - lost_mw).max(0.0);
        }
        snapshot
    }

    /// The most violated first. Each `round` searches in another way.
    pub fn violated_sets(&self, damage: &Damage, round: usize) -> Vec<CutSet> {
        let mut search = Search::new(self, damage, round);
        search.try_regions();
        let ends = damage.doubtful.iter().flat_map(|&(edge, _)| Arc::both_of(edge));
        let mut seeds: Vec<usize> = ends.map(|arc| self.transport.tails[arc.index()]).collect();
        seeds.sort_unstable();
        seeds.dedup();
        seeds.into_iter().for_each(|seed| search.grow_pocket(seed, round % 2 == 1));
        search.found.sort_by(|left, right| right.0.total_cmp(&left.0));
        search.found.into_iter().map(|(_, cut_set)| cut_set).collect()
    }

    fn joined_by(&self, joins: impl Fn(Arc) -> bool) -> Islands {
        let bus = |arc: Arc| BusId::from_index(self.transport.tails[arc.index()]);
        let arcs =
            self.transport.arcs_into.iter().flatten().filter(|&&arc| arc < arc.reversed() && joins(arc));
        Islands::new(self.supply_mw.len(), arcs.map(|&arc| (bus(arc), bus(arc.reversed()))))
    }
}

impl<'a> Search<'a> {
    fn new(snapshot: &'a Snapshot, damage: &Damage, round: usize) -> Self {
        let transport = snapshot.transport;
        let mut ratings_mw: Vec<f64> =
            damage.doubtful.iter().map(|&(edge, _)| transport.ratings_mw[edge]).collect();
        ratings_mw.sort_by(f64::total_cmp);
        let typical_mw =
            ratings_mw.get(ratings_mw.len() / 2).map_or(1.0, |rating_mw| rating_mw.max(f64::EPSILON));
        let clip_mw = typical_mw * CLIPPING[round % CLIPPING.len()];
        let capacities_mw = snapshot.shares.iter().enumerate().map(|(arc, share)| {
            let rating_mw = transport.ratings_mw[arc / 2];
            if snapshot.is_firm[arc / 2] { rating_mw } else { share * rating_mw.min(clip_mw) }
        });
        let needs_mw = transport.demand_mw.iter().enumerate().map(|(bus, demand_mw)| {
            demand_mw * (1.0 - snapshot.shed_shares[bus]) - snapshot.supply_mw[bus] - snapshot.added_mw[bus]
        });
        Self {
            snapshot,
            islands: snapshot.joined_by(|arc| snapshot.is_firm[arc.edge()]),
            capacities_mw: capacities_mw.collect(),
            needs_mw: needs_mw.collect(),
            set: Set { is_inside: vec![false; transport.demand_mw.len()], ..Set::default() },
            found: Vec::new(),
        }
    }

    /// Each connected part of the short side of a minimum cut.
    fn try_regions(&mut self) {
        let transport = self.snapshot.transport;
        let is_short = short_side(transport, self.capacities_mw.clone(), self.needs_mw.clone());
        let regions = self.snapshot.joined_by(|arc| {
            let ways = [arc, arc.reversed()];
            ways.iter().all(|way| is_short[transport.tails[way.index()]])
                && ways.iter().any(|way| self.capacities_mw[way.index()] > 0.0)
        });
        let region = |bus: &usize| regions.of(BusId::from_index(*bus));
        let mut short: Vec<usize> = (0..is_short.len()).filter(|&bus| is_short[bus]).collect();
        short.sort_by(|left, right| {
            region(left).cmp(&region(right)).then(self.needs_mw[*right].total_cmp(&self.needs_mw[*left]))
        });
        for buses in short.chunk_by(|left, right| region(left) == region(right)) {
            self.restart(buses);
            self.keep([Scope::FirstIsland, Scope::Everyone].map(|scope| self.examine(scope)));
        }
    }

    /// Takes in the neighbour that feeds the set most, or else the one that leaves it shortest.
    fn grow_pocket(&mut self, seed: usize, by_shortage: bool) {
        let (transport, mut best) = (self.snapshot.transport, [None::<Finding>; 2]);
        self.restart(&[seed]);
        while self.set.buses.len() <= LARGEST_POCKET {
            for (best, scope) in best.iter_mut().zip([Scope::FirstIsland, Scope::Everyone]) {
                let is_better = |new: &Finding| best.is_none_or(|old| new.violation_mw > old.violation_mw);
                *best = self.examine(scope).filter(is_better).or(*best);
            }
            let merit_mw = |arc: &Arc| match by_shortage {
                true => self.shortage_gained_mw(transport.tails[arc.index()]),
                false => self.capacities_mw[arc.index()],
            };
            let feeding = self.set.border.iter().filter(|arc| self.capacities_mw[arc.index()] > 0.0);
            let merits = feeding.map(|arc| (merit_mw(arc), transport.tails[arc.index()]));
            let Some((_, next)) = merits.max_by(|left, right| left.0.total_cmp(&right.0)) else { break };
            self.take_in(next);
            self.set.border.retain(|arc| transport.tails[arc.index()] != next);
        }
        self.keep(best);
    }

    fn shortage_gained_mw(&self, bus: usize) -> f64 {
        let transport = self.snapshot.transport;
        let change_mw = |arc: &Arc| match self.set.is_inside[transport.tails[arc.index()]] {
            true => self.capacities_mw[arc.reversed().index()],
            false => -self.capacities_mw[arc.index()],
        };
        self.needs_mw[bus] + transport.arcs_into[bus].iter().map(change_mw).sum::<f64>()
    }

    fn restart(&mut self, buses: &[usize]) {
        let set = &mut self.set;
        set.buses.drain(..).for_each(|bus| set.is_inside[bus] = false);
        set.border.clear();
        (set.supply_mw, set.added_mw, set.loads) = Default::default();
        buses.iter().for_each(|&bus| self.take_in(bus));
        let Set { border, is_inside, .. } = &mut self.set;
        border.retain(|arc| !is_inside[self.snapshot.transport.tails[arc.index()]]);
    }

    /// Leaves the arcs from `bus` on the border.
    fn take_in(&mut self, bus: usize) {
        let (snapshot, transport) = (self.snapshot, self.snapshot.transport);
        self.set.buses.push(bus);
        self.set.is_inside[bus] = true;
        self.set.supply_mw += snapshot.supply_mw[bus];
        self.set.added_mw += snapshot.added_mw[bus];
        for scope in [Scope::FirstIsland, Scope::Everyone] {
            if self.is_terminal(bus, scope) {
                self.set.loads[scope as usize].demand_mw += transport.demand_mw[bus];
                self.set.loads[scope as usize].shed_mw +=
                    transport.demand_mw[bus] * snapshot.shed_shares[bus];
            }
        }
        let Set { border, is_inside, .. } = &mut self.set;
        border.extend(transport.arcs_into[bus].iter().filter(|arc| {
            !is_inside[transport.tails[arc.index()]]
                && (snapshot.is_firm[arc.edge()] || snapshot.is_switched[arc.edge()])
        }));
    }

    fn is_terminal(&self, bus: usize, scope: Scope) -> bool {
        let island = |bus: usize| self.islands.of(BusId::from_index(bus));
        self.snapshot.transport.demand_mw[bus] > 0.0
            && self.snapshot.shed_shares[bus] < GIVEN_UP_SHARE
            && (scope == Scope::Everyone || island(bus) == island(self.set.buses[0]))
    }

    /// Each switched arc of the border, with its rating.
    fn switched_border(&self) -> impl Iterator<Item = (Arc, f64)> + '_ {
        let arcs = self.set.border.iter().filter(|arc| self.snapshot.is_switched[arc.edge()]);
        arcs.map(|&arc| (arc, self.snapshot.transport.ratings_mw[arc.edge()]))
    }

    /// The set's most violated rounding.
    fn examine(&self, scope: Scope) -> Option<Finding> {
        let (snapshot, set, loads) = (self.snapshot, &self.set, self.set.loads[scope as usize]);
        let covered_mw = loads.shed_mw + set.added_mw;
        let mut deficit_mw = loads.demand_mw - set.supply_mw;
        for arc in set.border.iter().filter(|arc| snapshot.is_firm[arc.edge()]) {
            deficit_mw -= snapshot.transport.ratings_mw[arc.edge()];
            if deficit_mw <= covered_mw {
                return None;
            }
        }
        if deficit_mw <= covered_mw.max(LEAST_DEFICIT_MW) {
            return None;
        }
        let in_part =
            self.switched_border().filter(|(arc, _)| (0.01..0.99).contains(&snapshot.shares[arc.index()]));
        let units_mw = in_part
            .map(|arc| arc.1)
            .filter(|&unit_mw| unit_mw < deficit_mw && deficit_mw < MOST_UNITS * unit_mw);
        let findings = units_mw.take(4).chain([deficit_mw]).map(|unit_mw| {
            let rounding = Rounding::new(deficit_mw, unit_mw);
            let credits_mw = self
                .switched_border()
                .map(|(arc, rating_mw)| snapshot.shares[arc.index()] * rounding.credit_mw(rating_mw));
            Finding {
                violation_mw: rounding.need_mw - covered_mw - credits_mw.sum::<f64>(),
                size: set.buses.len(),
                rounding,
            }
        });
        let violated = findings.filter(|found| {
            found.violation_mw > LEAST_DEFICIT_MW.max(LEAST_VIOLATION * found.rounding.need_mw)
        });
        violated.max_by(|left, right| left.violation_mw.total_cmp(&right.violation_mw))
    }

    /// Writes out what was found, by scope, while the set grew.
    fn keep(&mut self, findings: [Option<Finding>; 2]) {
        if findings.iter().all(Option::is_none) {
            return;
        }
        let grown = self.set.buses.clone();
        for (finding, scope) in findings.into_iter().zip([Scope::FirstIsland, Scope::Everyone]) {
            let Some(Finding { violation_mw, size, rounding }) = finding else { continue };
            self.restart(&grown[..size]);
            let terminals = self.set.buses.iter().filter(|&&bus| self.is_terminal(bus, scope));
            let mut cut_set = CutSet {
                terminals: terminals.map(|&bus| bus as u32).collect(),
                arcs: self
                    .switched_border()
                    .map(|(arc, rating_mw)| (arc, rounding.credit_mw(rating_mw)))
                    .collect(),
                sizes: self
                    .set
                    .buses
                    .iter()
                    .flat_map(|&bus| &self.snapshot.transport.sizes[bus])
                    .copied()
                    .collect(),
                need_mw: rounding.need_mw,
            };
            cut_set.terminals.sort_unstable();
            cut_set.arcs.sort_by_key(|&(arc, _)| arc);
            self.found.push((violation_mw, cut_set));
        }
    }
}
