//! What an outage leaves of a planned grid.

use std::sync::OnceLock;

use stormgrid_grid_model::{Grid, Outage, Plan, StepDispatch, Topology};
use stormgrid_milp_model::{Network, Span};

use super::Rerouting;

pub(crate) struct Damage<'a> {
    grid: &'a Grid,
    outages: &'a [Outage],
    network: OnceLock<Network>,
    /// By stage.
    reroutings: Vec<Option<Rerouting<'a>>>,
}

impl<'a> Damage<'a> {
    pub fn new(grid: &'a Grid, plan: &Plan, outages: &'a [Outage]) -> Self {
        let reroutings = plan.stages.iter().map(|standing| Rerouting::new(grid, standing, outages)).collect();
        Self { grid, outages, network: OnceLock::new(), reroutings }
    }

    pub fn network(&self) -> &Network {
        self.network.get_or_init(|| Network::after(self.grid, self.outages))
    }

    /// Whether the steps of each span, found on another topology, also work here.
    pub fn carries(&self, spans: &[Span], run: &[Vec<StepDispatch>]) -> bool {
        spans.iter().zip(run).all(|(span, steps)| {
            let rerouting = self.reroutings[span.stage].as_ref();
            rerouting.is_some_and(|rerouting| steps.iter().all(|step| rerouting.carries(step)))
        })
    }
}

/// What stands in the last stage. Outages that leave the same there do so in every stage.
pub(crate) fn left_standing(grid: &Grid, plan: &Plan, outages: &[Outage]) -> Option<Topology> {
    plan.stages.last().map(|standing| Topology::after(grid, outages).under(grid, standing))
}
