//! What an outage leaves of a planned grid.

use std::sync::OnceLock;

use stormgrid_grid_model::{Contingency, Grid, Plan, StagePlan, StepDispatch, Topology};
use stormgrid_milp_model::{Network, Span};

use super::Rerouting;

pub(crate) struct Damage<'a> {
    grid: &'a Grid,
    contingency: &'a Contingency,
    network: OnceLock<Network>,
    /// By stage.
    reroutings: Vec<Option<Rerouting<'a>>>,
}

impl<'a> Damage<'a> {
    pub fn new(grid: &'a Grid, plan: &Plan, contingency: &'a Contingency) -> Self {
        let reroutings =
            plan.stages.iter().map(|standing| Rerouting::new(grid, standing, contingency)).collect();
        Self { grid, contingency, network: OnceLock::new(), reroutings }
    }

    pub fn network(&self) -> &Network {
        self.network.get_or_init(|| {
            Network::averting(self.grid, &self.contingency.outages, &self.contingency.averted_by)
        })
    }

    /// Whether the steps of each span, found on another topology, also work here.
    pub fn carries(&self, spans: &[Span], run: &[Vec<StepDispatch>]) -> bool {
        spans.iter().zip(run).all(|(span, steps)| {
            let rerouting = self.reroutings[span.stage].as_ref();
            rerouting.is_some_and(|rerouting| steps.iter().all(|step| rerouting.carries(step)))
        })
    }
}

/// By stage, what stays in service.
pub(crate) fn left_standing(grid: &Grid, plan: &Plan, contingency: &Contingency) -> Vec<Topology> {
    let left = |standing: &StagePlan| {
        Topology::after(grid, &contingency.outages_under(grid, standing)).under(grid, standing)
    };
    plan.stages.iter().map(left).collect()
}
