//! Bounds on the angle across each switched line that hold for every plan on one topology.
//!
//! Here `existing` lines are in service under every plan, and `candidates` under some.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use stormgrid_grid_model::{AcBranch, BusId, Grid, Islands, PowerFlow};

use super::{Angles, Capability, Tie};

/// A smaller one would drown in the solvers' tolerances.
const LEAST_BIG_M_MW: f64 = 0.1;

pub(super) fn ties(grid: &Grid, angles: &Angles, existing: &[AcBranch], candidates: &[AcBranch]) -> Vec<Tie> {
    if candidates.is_empty() {
        return Vec::new();
    }
    let (existing, candidates) = with_finite_limits(grid, existing, candidates);
    let mut ties: Vec<Tie> =
        candidates.iter().map(|&branch| Tie { branch, big_m_mw: 0.0, weaker_bands: Vec::new() }).collect();
    // The parts of the angles up to a band add up to the angles of the network without the weaker lines.
    let mut stiffer_rad = vec![0.0; candidates.len()];
    for (index, band) in angles.bands.iter().enumerate() {
        let is_within = |branch: &AcBranch| angles.band_of(branch) <= band.number;
        let within = |branches: &[AcBranch]| branches.iter().copied().filter(is_within).collect::<Vec<_>>();
        let bounds_rad = angles_across_rad(grid.buses.len(), &within(&existing), &within(&candidates));
        let ties = ties.iter_mut().zip(&mut stiffer_rad).filter(|(tie, _)| is_within(&tie.branch));
        for ((tie, stiffer_rad), angle_rad) in ties.zip(bounds_rad) {
            if angles.band_of(&tie.branch) == band.number {
                let driven_mw = tie.branch.mw_per_rad.abs() * (angle_rad + tie.branch.shift_rad.abs());
                tie.big_m_mw = driven_mw.max(LEAST_BIG_M_MW);
                tie.branch.limit_mw = tie.branch.limit_mw.min(tie.big_m_mw);
            } else {
                let apart = (angle_rad + *stiffer_rad) * grid.base_mva / band.unit;
                tie.weaker_bands.push((index, (band.stiffest_mw * apart).max(LEAST_BIG_M_MW)));
            }
            *stiffer_rad = angle_rad;
        }
    }
    ties
}

/// By candidate, an angle that no plan needs to exceed across it.
fn angles_across_rad(bus_count: usize, existing: &[AcBranch], candidates: &[AcBranch]) -> Vec<f64> {
    let graph = Graph::new(bus_count, existing);
    let any_path_rad = graph.longest_path_rad(candidates);
    let across = |&branch: &AcBranch| match graph.distances_rad(branch.from)[branch.to.index()] {
        angle_rad if angle_rad.is_finite() => angle_rad,
        _ => graph.bridge_angle_rad(branch, candidates).unwrap_or(any_path_rad),
    };
    candidates.iter().map(across).collect()
}

/// The largest angle across a branch that stands.
fn span_rad(branch: &AcBranch) -> f64 {
    branch.limit_mw / branch.mw_per_rad.abs() + branch.shift_rad.abs()
}

/// Lowers each limit to one that no flow can exceed.
///
/// Over positive reactances power runs downhill, so no branch carries more than all that is fed in. Phase
/// shifters and negative reactances count as feeding in what they can carry.
fn with_finite_limits(
    grid: &Grid,
    existing: &[AcBranch],
    candidates: &[AcBranch],
) -> (Vec<AcBranch>, Vec<AcBranch>) {
    let (mut existing, mut candidates) = (existing.to_vec(), candidates.to_vec());
    let shifts_mw: f64 =
        existing.iter().chain(&candidates).map(|branch| (branch.mw_per_rad * branch.shift_rad).abs()).sum();
    let supply_mw = Capability::of(grid).throughput_mw + shifts_mw;
    bound_unrated_capacitors(
        grid,
        &mut existing,
        supply_mw + candidates.iter().map(|branch| branch.limit_mw).sum::<f64>(),
    );
    let capacitors = existing.iter().chain(&candidates).filter(|branch| branch.mw_per_rad < 0.0);
    let largest_flow_mw = supply_mw + shifts_mw + capacitors.map(|branch| branch.limit_mw).sum::<f64>();
    for branch in existing.iter_mut().chain(&mut candidates) {
        branch.limit_mw = branch.limit_mw.min(largest_flow_mw);
    }
    (existing, candidates)
}

/// Bounds the flow over unrated negative reactances by their shift factors on the existing lines.
fn bound_unrated_capacitors(grid: &Grid, existing: &mut [AcBranch], supply_mw: f64) {
    let is_open = |branch: &AcBranch| branch.mw_per_rad < 0.0 && branch.limit_mw.is_infinite();
    if !existing.iter().any(is_open) {
        return;
    }
    // Where the reactances cancel, a current may circle at any strength; the supply is as good a cap as any.
    let flow = PowerFlow::new(grid.buses.len(), existing).ok();
    for branch in existing.iter_mut().filter(|branch| is_open(branch)) {
        let mut injections = vec![0.0; grid.buses.len()];
        (injections[branch.from.index()], injections[branch.to.index()]) =
            (branch.mw_per_rad, -branch.mw_per_rad);
        let factors = flow.as_ref().map_or(vec![1.0], |flow| flow.angle_changes_rad(&injections));
        let (least, most) =
            factors.iter().fold((0.0, 0.0), |(least, most), &factor| (factor.min(least), factor.max(most)));
        branch.limit_mw = (most - least) * supply_mw + (branch.mw_per_rad * branch.shift_rad).abs();
    }
}

/// The existing lines, with their angle spans as lengths.
struct Graph {
    neighbours: Vec<Vec<(usize, f64)>>,
    islands: Islands,
}

impl Graph {
    fn new(bus_count: usize, existing: &[AcBranch]) -> Self {
        let mut neighbours = vec![Vec::new(); bus_count];
        for branch in existing {
            neighbours[branch.from.index()].push((branch.to.index(), span_rad(branch)));
            neighbours[branch.to.index()].push((branch.from.index(), span_rad(branch)));
        }
        Self {
            neighbours,
            islands: Islands::new(bus_count, existing.iter().map(|branch| (branch.from, branch.to))),
        }
    }

    fn distances_rad(&self, source: BusId) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.neighbours.len()];
        // The bits of floats that are not negative sort as the floats do.
        let mut frontier = BinaryHeap::from([Reverse((0.0f64.to_bits(), source.index()))]);
        while let Some(Reverse((bits, bus))) = frontier.pop() {
            if distances[bus].is_infinite() {
                distances[bus] = f64::from_bits(bits);
                let onward = self.neighbours[bus].iter().filter(|&&(next, _)| distances[next].is_infinite());
                frontier
                    .extend(onward.map(|&(next, span)| Reverse(((distances[bus] + span).to_bits(), next))));
            }
        }
        distances
    }

    /// Covers any path in any plan: it need cross each island of existing lines only once.
    fn longest_path_rad(&self, candidates: &[AcBranch]) -> f64 {
        let crossings =
            candidates.iter().filter(|branch| self.islands.of(branch.from) != self.islands.of(branch.to));
        let mut spans: Vec<f64> = crossings.map(span_rad).collect();
        if spans.is_empty() {
            return 0.0;
        }
        spans.sort_by(|left, right| right.total_cmp(left));
        let references =
            (0..self.neighbours.len()).map(BusId::from_index).filter(|&bus| self.islands.is_reference(bus));
        let radius = |bus| {
            self.distances_rad(bus).into_iter().filter(|distance| distance.is_finite()).fold(0.0, f64::max)
        };
        2.0 * references.map(radius).sum::<f64>() + spans.iter().take(self.islands.count() - 1).sum::<f64>()
    }

    /// Where a corridor is the only way between its ends, either a build in it holds their angles together,
    /// or one side can be turned freely.
    fn bridge_angle_rad(&self, branch: AcBranch, candidates: &[AcBranch]) -> Option<f64> {
        let corridor = |branch: &AcBranch| (branch.from.min(branch.to), branch.from.max(branch.to));
        let (parallel, others): (Vec<&AcBranch>, Vec<_>) =
            candidates.iter().partition(|other| corridor(other) == corridor(&branch));
        let island = |bus| BusId::from_index(self.islands.of(bus));
        let joined = Islands::new(
            self.islands.count(),
            others.iter().map(|other| (island(other.from), island(other.to))),
        );
        let is_bridge = joined.of(island(branch.from)) != joined.of(island(branch.to));
        is_bridge.then(|| parallel.into_iter().map(span_rad).fold(0.0, f64::max))
    }
}
