//! Islands and the DC power flow.

use faer::MatMut;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};

use crate::BusId;

/// A flow this many times the power injected leaves too few correct digits to use.
const MAX_LOOP_GAIN: f64 = 1e9;

/// An AC branch as the DC power flow sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AcBranch {
    /// Positive flow leaves this bus.
    pub from: BusId,
    /// Positive flow reaches this bus.
    pub to: BusId,
    /// The susceptance.
    pub mw_per_rad: f64,
    /// The phase shift.
    pub shift_rad: f64,
    /// The limit in either direction; may be infinite.
    pub limit_mw: f64,
}

impl AcBranch {
    /// A branch without shift or limit.
    pub fn new(from: BusId, to: BusId, mw_per_rad: f64) -> Self {
        Self { from, to, mw_per_rad, shift_rad: 0.0, limit_mw: f64::INFINITY }
    }

    /// The flow at these bus angles.
    pub fn flow_mw(&self, angles_rad: &[f64]) -> f64 {
        self.mw_per_rad * (angles_rad[self.from.index()] - angles_rad[self.to.index()] - self.shift_rad)
    }
}

setters!(AcBranch { shift_rad: f64, limit_mw: f64 });

/// The connected parts of a network, numbered in the order of their first buses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Islands {
    island_of_bus: Vec<usize>,
    first_buses: Vec<usize>,
}

impl Islands {
    /// The islands that `edges` form. Edges to buses beyond `bus_count` are ignored.
    pub fn new(bus_count: usize, edges: impl IntoIterator<Item = (BusId, BusId)>) -> Self {
        let mut parents: Vec<usize> = (0..bus_count).collect();
        let root = |parents: &mut [usize], mut bus: usize| {
            while parents[bus] != bus {
                parents[bus] = parents[parents[bus]];
                bus = parents[bus];
            }
            bus
        };
        for (from, to) in edges.into_iter().filter(|(from, to)| from.max(to).index() < bus_count) {
            let (left, right) = (root(&mut parents, from.index()), root(&mut parents, to.index()));
            parents[left.max(right)] = left.min(right);
        }
        let mut islands = Self { island_of_bus: vec![0; bus_count], first_buses: Vec::new() };
        for bus in 0..bus_count {
            let first = root(&mut parents, bus);
            if first == bus {
                islands.island_of_bus[bus] = islands.first_buses.len();
                islands.first_buses.push(bus);
            }
            islands.island_of_bus[bus] = islands.island_of_bus[first];
        }
        islands
    }

    /// The number of islands.
    pub fn count(&self) -> usize {
        self.first_buses.len()
    }

    /// The island of a bus.
    pub fn of(&self, bus: BusId) -> usize {
        self.island_of_bus[bus.index()]
    }

    /// Whether a bus is its island's first, which the power flow holds at angle 0.
    pub fn is_reference(&self, bus: BusId) -> bool {
        self.first_buses[self.of(bus)] == bus.index()
    }
}

/// Why a network has no power flow.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PowerFlowError {
    /// A branch names a bus that does not exist.
    #[error("a branch ends at bus index {index}, but there are {bus_count} buses")]
    UnknownBus {
        /// The index given.
        index: usize,
        /// The number of buses.
        bus_count: usize,
    },
    /// Injections do not determine the angles.
    #[error("positive and negative reactances cancel, so the flows are undetermined")]
    Singular,
}

/// A factorised network that turns injections into angles.
#[derive(Debug)]
pub struct PowerFlow {
    islands: Islands,
    factors: Lu<usize, f64>,
    shift_injections_mw: Vec<f64>,
}

impl PowerFlow {
    /// Factorises the network once, for any number of solves.
    pub fn new(bus_count: usize, branches: &[AcBranch]) -> Result<Self, PowerFlowError> {
        let last_bus = branches.iter().map(|branch| branch.from.max(branch.to).index()).max();
        if let Some(index) = last_bus.filter(|&index| index >= bus_count) {
            return Err(PowerFlowError::UnknownBus { index, bus_count });
        }
        let islands = Islands::new(bus_count, branches.iter().map(|branch| (branch.from, branch.to)));
        let mut entries: Vec<_> =
            islands.first_buses.iter().map(|&bus| Triplet::new(bus, bus, 1.0)).collect();
        let mut shift_injections_mw = vec![0.0; bus_count];
        for branch in branches {
            for (near, far, sign) in [(branch.from, branch.to, 1.0), (branch.to, branch.from, -1.0)] {
                shift_injections_mw[near.index()] += sign * branch.mw_per_rad * branch.shift_rad;
                if !islands.is_reference(near) {
                    entries.push(Triplet::new(near.index(), near.index(), branch.mw_per_rad));
                    if !islands.is_reference(far) {
                        entries.push(Triplet::new(near.index(), far.index(), -branch.mw_per_rad));
                    }
                }
            }
        }
        let matrix = SparseColMat::try_new_from_triplets(bus_count, bus_count, &entries);
        let factors = matrix.ok().and_then(|matrix| matrix.sp_lu().ok()).ok_or(PowerFlowError::Singular)?;
        let flow = Self { islands, factors, shift_injections_mw };
        if flow.is_regular(branches) { Ok(flow) } else { Err(PowerFlowError::Singular) }
    }

    /// Rounding hides most zero pivots, but they show as loop flows far above the power injected.
    fn is_regular(&self, branches: &[AcBranch]) -> bool {
        // Equal injections would miss a loop flow that is symmetric in them.
        let probe_mw: Vec<f64> =
            (1..=self.shift_injections_mw.len()).map(|bus| (bus as f64).sqrt()).collect();
        let most_mw = MAX_LOOP_GAIN * probe_mw.iter().sum::<f64>();
        let angles_rad = self.angle_changes_rad(&probe_mw);
        branches.iter().all(|branch| branch.shift_rad(0.0).flow_mw(&angles_rad).abs() <= most_mw)
    }

    /// The network's islands.
    pub fn islands(&self) -> &Islands {
        &self.islands
    }

    /// The bus angles under these net injections. An island's imbalance falls on its reference bus.
    pub fn angles_rad(&self, injections_mw: &[f64]) -> Vec<f64> {
        let shifted: Vec<f64> =
            injections_mw.iter().zip(&self.shift_injections_mw).map(|(net, shift)| net + shift).collect();
        self.angle_changes_rad(&shifted)
    }

    /// How the angles move when these injections are added: the power flow without phase shifts.
    pub fn angle_changes_rad(&self, injections_mw: &[f64]) -> Vec<f64> {
        let bus_count = self.shift_injections_mw.len();
        let mut angles = injections_mw.to_vec();
        angles.resize(bus_count, 0.0);
        for &reference in &self.islands.first_buses {
            angles[reference] = 0.0;
        }
        self.factors.solve_in_place(MatMut::from_column_major_slice_mut(&mut angles, bus_count, 1));
        angles
    }
}
