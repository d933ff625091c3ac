//! The DC power flow.

mod factors;
mod islands;
mod refinement;

use std::sync::Arc;

use crate::BusId;
use factors::{Entry, Factors, Ordering};
pub use islands::Islands;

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

/// The pairs of buses that branches may join, analysed once. Factorising any network within them is then several
/// times faster than [`PowerFlow::new`]. Cheap to clone.
#[derive(Clone, Debug)]
pub struct FlowPattern {
    bus_count: usize,
    ordering: Option<Arc<Ordering>>,
}

impl FlowPattern {
    /// The pattern of branches between these ends. Ends beyond `bus_count` are ignored.
    pub fn new(bus_count: usize, ends: impl IntoIterator<Item = (BusId, BusId)>) -> Self {
        let pairs = ends.into_iter().map(|(from, to)| (from.index(), to.index()));
        let pairs: Vec<_> = pairs.filter(|&(from, to)| from.max(to) < bus_count).collect();
        Self { bus_count, ordering: Ordering::new(bus_count, &pairs).map(Arc::new) }
    }

    /// Factorises a network. A branch outside the pattern is allowed, and costs only time.
    pub fn power_flow(&self, branches: &[AcBranch]) -> Result<PowerFlow, PowerFlowError> {
        let bus_count = self.bus_count;
        let last_bus = branches.iter().map(|branch| branch.from.max(branch.to).index()).max();
        if let Some(index) = last_bus.filter(|&index| index >= bus_count) {
            return Err(PowerFlowError::UnknownBus { index, bus_count });
        }
        let islands = Islands::new(bus_count, branches.iter().map(|branch| (branch.from, branch.to)));
        let (mut diagonal, mut entries) = (vec![0.0; bus_count], Vec::with_capacity(branches.len()));
        let mut shift_injections_mw = vec![0.0; bus_count];
        for branch in branches.iter().filter(|branch| branch.from != branch.to) {
            for (bus, sign) in [(branch.from.index(), 1.0), (branch.to.index(), -1.0)] {
                shift_injections_mw[bus] += sign * branch.mw_per_rad * branch.shift_rad;
                diagonal[bus] += branch.mw_per_rad;
            }
            if !islands.is_reference(branch.from) && !islands.is_reference(branch.to) {
                entries.push(Entry {
                    ends: (branch.from.index(), branch.to.index()),
                    value: -branch.mw_per_rad,
                });
            }
        }
        islands.first_buses.iter().for_each(|&reference| diagonal[reference] = 1.0);
        // Without pivoting, elimination is stable only while every reactance is positive.
        let is_definite = branches.iter().all(|branch| branch.mw_per_rad > 0.0);
        let ordering = self.ordering.as_ref().filter(|_| is_definite);
        let factors = ordering
            .and_then(|ordering| Factors::symmetric(ordering, &diagonal, &entries))
            .or_else(|| Factors::pivoted(&diagonal, &entries))
            .ok_or(PowerFlowError::Singular)?;
        let refinements = refinement::rounds_for(branches);
        let flow =
            PowerFlow { islands, factors, shift_injections_mw, branches: branches.to_vec(), refinements };
        if flow.factors.is_definite() || flow.is_regular() { Ok(flow) } else { Err(PowerFlowError::Singular) }
    }
}

/// A factorised network that turns injections into angles.
#[derive(Debug)]
pub struct PowerFlow {
    islands: Islands,
    factors: Factors,
    shift_injections_mw: Vec<f64>,
    branches: Vec<AcBranch>,
    refinements: usize,
}

impl PowerFlow {
    /// Factorises the network once, for any number of solves.
    pub fn new(bus_count: usize, branches: &[AcBranch]) -> Result<Self, PowerFlowError> {
        FlowPattern::new(bus_count, branches.iter().map(|branch| (branch.from, branch.to)))
            .power_flow(branches)
    }

    /// Rounding hides most zero pivots, but they show as loop flows far above the power injected.
    fn is_regular(&self) -> bool {
        // Equal injections would miss a loop flow that is symmetric in them.
        let probe_mw: Vec<f64> =
            (1..=self.shift_injections_mw.len()).map(|bus| (bus as f64).sqrt()).collect();
        let most_mw = MAX_LOOP_GAIN * probe_mw.iter().sum::<f64>();
        self.flow_changes_mw(&probe_mw).iter().all(|flow_mw| flow_mw.abs() <= most_mw)
    }

    /// The network's islands.
    pub fn islands(&self) -> &Islands {
        &self.islands
    }

    /// The bus angles under these net injections. An island's imbalance falls on its reference bus.
    pub fn angles_rad(&self, injections_mw: &[f64]) -> Vec<f64> {
        self.angle_changes_rad(&self.with_shifts_mw(injections_mw))
    }

    /// The flow of each branch under these net injections. Across a very stiff branch it is more exact than
    /// the difference of two angles can be.
    pub fn flows_mw(&self, injections_mw: &[f64]) -> Vec<f64> {
        let driven_mw = self.flow_changes_mw(&self.with_shifts_mw(injections_mw)).into_iter();
        driven_mw
            .zip(&self.branches)
            .map(|(flow_mw, branch)| flow_mw - branch.mw_per_rad * branch.shift_rad)
            .collect()
    }

    /// How the flows move when these injections are added.
    pub fn flow_changes_mw(&self, injections_mw: &[f64]) -> Vec<f64> {
        self.refined(injections_mw).1
    }

    fn with_shifts_mw(&self, injections_mw: &[f64]) -> Vec<f64> {
        injections_mw.iter().zip(&self.shift_injections_mw).map(|(net, shift)| net + shift).collect()
    }

    /// How the angles move when these injections are added: the power flow without phase shifts.
    pub fn angle_changes_rad(&self, injections_mw: &[f64]) -> Vec<f64> {
        if self.refinements == 0 { self.solve(injections_mw) } else { self.refined(injections_mw).0 }
    }

    fn solve(&self, injections_mw: &[f64]) -> Vec<f64> {
        let bus_count = self.shift_injections_mw.len();
        let mut angles = injections_mw.to_vec();
        angles.resize(bus_count, 0.0);
        for &reference in &self.islands.first_buses {
            angles[reference] = 0.0;
        }
        self.factors.solve(&mut angles);
        angles
    }
}
