//! The topologies under which a plan operates, each with the rules that hold for it.

use stormgrid_grid_model::{Formulation, Grid, Outage};

/// The intact grid, a contingency or a priced outage.
pub(crate) struct Case<'a> {
    pub name: String,
    pub outages: &'a [Outage],
    pub max_hourly_shedding: f64,
    pub max_annual_shedding: f64,
    /// Whether reserve and the curtailment cap are lifted.
    pub is_emergency: bool,
    /// The chance of a priced outage in a storm.
    pub probability: Option<f64>,
}

impl<'a> Case<'a> {
    pub fn intact(grid: &Grid) -> Self {
        Self {
            name: "intact grid".into(),
            outages: &[],
            max_hourly_shedding: grid.operation.max_hourly_shedding,
            max_annual_shedding: grid.operation.max_annual_shedding,
            is_emergency: false,
            probability: None,
        }
    }

    /// The contingencies, then the priced outages.
    pub fn outages(grid: &'a Grid) -> impl Iterator<Item = Self> {
        let contingencies = grid.contingencies.iter().map(|contingency| Self {
            name: format!("contingency `{}`", contingency.name),
            outages: &contingency.outages,
            max_hourly_shedding: grid.resilience.max_hourly_shedding,
            max_annual_shedding: grid.resilience.max_annual_shedding,
            is_emergency: grid.formulation != Formulation::Published,
            probability: None,
        });
        contingencies.chain(grid.priced_outages.iter().map(|priced| Self {
            name: format!("priced outage `{}`", priced.contingency.name),
            outages: &priced.contingency.outages,
            max_hourly_shedding: 1.0,
            max_annual_shedding: 1.0,
            is_emergency: true,
            probability: Some(priced.probability),
        }))
    }
}
