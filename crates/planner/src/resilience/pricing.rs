//! Which patterns are priced.
//!
//! Lines fail independently in a given storm, so the patterns over any set of elements have the right
//! probabilities for every plan that builds within that set: a build that does not stand fails to no effect.
//! The set starts with today's lines and grows until it holds all that the best plan builds.

use std::collections::HashMap;

use stormgrid_grid_model::{Outage, Plan};
use stormgrid_study::Study;

use super::patterns::{Patterns, taken_names};
use super::progress::{Gathered, Progress};
use crate::run::PlanError;

/// The patterns to price once a plan's builds are exposed too.
pub(crate) struct Pricing {
    pub exposed_builds: Vec<u32>,
    pub gathered: Vec<Gathered>,
    /// The builds that were not exposed before.
    pub new_builds: Vec<String>,
    /// The patterns that were not priced before.
    pub unpriced: Vec<Vec<String>>,
    pub patterns: Patterns,
}

impl Pricing {
    /// `study` is the one given, without what planning added.
    pub fn of(study: &Study, progress: &Progress, plan: &Plan) -> Result<Self, PlanError> {
        let (grid, mut exposed) = (study.grid(), plan.clone());
        let exposed_before = |candidate: usize| progress.exposed_builds.get(candidate).copied().unwrap_or(0);
        let builds = plan.stages.last().map_or(&[][..], |stage| &stage.builds).iter().enumerate();
        let exposed_builds: Vec<u32> =
            builds.map(|(candidate, &count)| count.max(exposed_before(candidate))).collect();
        exposed.stages.iter_mut().for_each(|stage| stage.builds.clone_from(&exposed_builds));
        let new_builds = study.exposed_elements(&exposed).into_iter().filter_map(|(outage, _)| {
            matches!(outage, Outage::Build(build) if build.ordinal >= exposed_before(build.candidate.index()))
                .then(|| grid.outage_name(outage))
        });

        let patterns = Patterns::of(study, &exposed)?;
        let earlier: HashMap<_, _> =
            progress.gathered.iter().map(|priced| (&priced.outages, priced.record.round)).collect();
        let (indices, mut taken) = (0..patterns.outages.len(), taken_names(grid));
        let first_round = |index: usize| earlier.get(&patterns.outages[index]).copied();
        let gathered = indices.clone().map(|index| {
            patterns.gather(grid, index, first_round(index).unwrap_or(progress.round()), &mut taken)
        });
        Ok(Self {
            exposed_builds,
            gathered: gathered.collect(),
            new_builds: new_builds.collect(),
            unpriced: patterns.names(indices.filter(|&index| first_round(index).is_none())),
            patterns,
        })
    }
}
