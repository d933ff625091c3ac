//! Screening by power flow: does a known dispatch also work on another topology?

use stormgrid_grid_model::{
    AcBranch, BusId, CandidateKind, Contingency, Generator, Grid, PowerFlow, StagePlan, StepDispatch,
    Topology, Transfer,
};

const TOLERANCE_MW: f64 = 1e-6;

/// The AC network that a stage's plan and some outages leave.
pub(crate) struct Rerouting<'a> {
    grid: &'a Grid,
    topology: Topology,
    lines: Vec<(usize, AcBranch)>,
    builds: Vec<(usize, AcBranch)>,
    flow: PowerFlow,
}

impl<'a> Rerouting<'a> {
    /// `None` where the flows are undetermined.
    pub fn new(grid: &'a Grid, standing: &StagePlan, contingency: &Contingency) -> Option<Self> {
        let topology =
            Topology::after(grid, &contingency.outages_under(grid, standing)).under(grid, standing);
        let (lines, builds) = (topology.line_branches(grid), topology.build_branches(grid));
        let branches: Vec<AcBranch> = lines.iter().chain(&builds).map(|&(_, branch)| branch).collect();
        let flow = PowerFlow::new(grid.buses.len(), &branches).ok()?;
        Some(Self { grid, topology, lines, builds, flow })
    }

    /// Whether the step's injections balance each island here, and overload nothing.
    pub fn carries(&self, step: &StepDispatch) -> bool {
        let is_idle = |transfer: &Transfer| transfer.from_mw == 0.0 && transfer.to_mw == 0.0;
        let links = self.topology.links.iter().zip(&step.link_transfers);
        let builds = self.topology.builds.iter().zip(&step.build_transfers).enumerate();
        let dc_builds = builds.filter(|&(index, _)| !self.is_ac(index)).map(|(_, link)| link);
        // A link that is out must be idle. One that stands has its losses to draw, unless it may be blocked.
        let suits_link = |(&is_available, transfer): (&bool, &Transfer)| {
            if is_available { self.grid.hvdc.switchable || !is_idle(transfer) } else { is_idle(transfer) }
        };
        // Likewise a unit that has failed must be off, and one that is always on must not be.
        let mut units = self.grid.generators.iter().zip(&self.topology.generators).zip(&step.commitment);
        let suits_unit = |((unit, &is_available), &commitment): ((&Generator, &bool), &f64)| {
            if is_available { commitment == 1.0 || !unit.is_always_on() } else { commitment == 0.0 }
        };
        if !(links.chain(dc_builds).all(suits_link) && units.all(suits_unit)) {
            return false;
        }
        let injections_mw = self.injections_mw(step);
        let mut imbalances_mw = vec![0.0; self.flow.islands().count()];
        for (bus, injection_mw) in injections_mw.iter().enumerate() {
            imbalances_mw[self.flow.islands().of(BusId::from_index(bus))] += injection_mw;
        }
        imbalances_mw.iter().all(|imbalance_mw| imbalance_mw.abs() <= TOLERANCE_MW) && {
            let mut branches = self.lines.iter().chain(&self.builds).zip(self.flow.flows_mw(&injections_mw));
            branches.all(|((_, branch), flow_mw)| flow_mw.abs() <= branch.limit_mw + TOLERANCE_MW)
        }
    }

    /// The step with the AC flows that its injections cause here.
    pub fn rerouted(&self, step: &StepDispatch) -> StepDispatch {
        let flows_mw = self.flow.flows_mw(&self.injections_mw(step));
        let mut step = step.clone();
        step.line_flow_mw.fill(0.0);
        self.lines
            .iter()
            .zip(&flows_mw)
            .for_each(|((index, _), &flow_mw)| step.line_flow_mw[*index] = flow_mw);
        for index in (0..step.build_transfers.len()).filter(|&index| self.is_ac(index)) {
            step.build_transfers[index] = Transfer::default();
        }
        for ((index, _), &flow_mw) in self.builds.iter().zip(&flows_mw[self.lines.len()..]) {
            step.build_transfers[*index] = Transfer { from_mw: flow_mw, to_mw: -flow_mw };
        }
        step
    }

    fn is_ac(&self, build: usize) -> bool {
        self.grid.candidates[self.grid.builds()[build].candidate.index()].kind == CandidateKind::Ac
    }

    /// What each bus feeds into the AC network.
    fn injections_mw(&self, step: &StepDispatch) -> Vec<f64> {
        let lines = self
            .grid
            .lines
            .iter()
            .zip(&step.line_flow_mw)
            .map(|(line, &flow_mw)| (line.from, line.to, flow_mw));
        let builds = self
            .grid
            .builds()
            .iter()
            .zip(&step.build_transfers)
            .enumerate()
            .filter(|&(index, _)| self.is_ac(index));
        let builds = builds.map(|(_, (build, transfer))| {
            let line = &self.grid.candidates[build.candidate.index()];
            (line.from, line.to, transfer.from_mw)
        });
        let mut injections_mw = vec![0.0; self.grid.buses.len()];
        for (from, to, flow_mw) in lines.chain(builds) {
            injections_mw[from.index()] += flow_mw;
            injections_mw[to.index()] -= flow_mw;
        }
        injections_mw
    }
}
