//! The kept patterns of a plan, in the terms of the grid.

use std::collections::HashSet;

use stormgrid_grid_model::{Contingency, Grid, Outage, Plan};
use stormgrid_results::{HazardReport, StormContingency};
use stormgrid_study::Study;

use super::progress::Gathered;
use crate::run::PlanError;

/// A generated name lists this many lines, and counts the rest.
const MAX_NAMED_LINES: usize = 12;

pub(crate) struct Patterns {
    pub hazard: HazardReport,
    /// What fails in each of the hazard's patterns.
    pub outages: Vec<Vec<Outage>>,
}

impl Patterns {
    /// The study must have a hurricane.
    pub fn of(study: &Study, plan: &Plan) -> Result<Self, PlanError> {
        let (exposed, hazard) = (study.exposed_elements(plan), study.hazard_report(plan)?);
        let outages = (hazard.patterns.iter())
            .map(|pattern| pattern.failed.iter().map(|&element| exposed[element].0).collect())
            .collect();
        Ok(Self { hazard, outages })
    }

    /// The ids that fail in each of these patterns.
    pub(super) fn names(&self, patterns: impl IntoIterator<Item = usize>) -> Vec<Vec<String>> {
        patterns.into_iter().map(|index| self.hazard.patterns[index].outages.clone()).collect()
    }

    /// A pattern as a contingency, under a name that is not yet `taken`.
    pub(super) fn gather(
        &self,
        grid: &Grid,
        index: usize,
        round: usize,
        taken: &mut HashSet<String>,
    ) -> Gathered {
        let pattern = &self.hazard.patterns[index];
        let names: Vec<String> = self.outages[index].iter().map(|&outage| grid.outage_name(outage)).collect();
        let (named, rest) = names.split_at(names.len().min(MAX_NAMED_LINES));
        let more = if rest.is_empty() { String::new() } else { format!("+{}-more", rest.len()) };
        let stem = format!("storm:{}{more}", named.join("+"));
        let (mut name, mut copies) = (stem.clone(), 1);
        while !taken.insert(name.clone()) {
            copies += 1;
            name = format!("{stem}/{copies}");
        }
        let mut record = StormContingency::default();
        (record.contingency, record.outages) = (name, names);
        (record.probability, record.round) = (pattern.probability, round);
        Gathered { outages: self.outages[index].clone(), record }
    }
}

/// The names of a grid's contingencies and priced outages.
pub(super) fn taken_names(grid: &Grid) -> HashSet<String> {
    let priced = grid.priced_outages.iter().map(|priced| &priced.contingency);
    grid.contingencies.iter().chain(priced).map(|Contingency { name, .. }| name.clone()).collect()
}
