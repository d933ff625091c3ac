//! Which patterns are priced.
//!
//! Lines fail independently in a given storm, so the patterns over any set of elements have the right
//! probabilities for every plan that builds within that set: a build that does not stand fails to no effect.
//! The set starts with today's lines and grows until it holds all that the best plan builds.

use std::collections::HashMap;

use stormgrid_grid_model::{Outage, Plan};
use stormgrid_study::Study;

use super::patterns::{Kept, Patterns, taken_names};
use super::progress::{Gathered, Progress};
use super::protection::Protection;
use super::severities;
use crate::run::PlanError;

/// Hardening splits the patterns into about this many priced outages at most.
const MOST_PRICED_OUTAGES: usize = 4096;
const MOST_PARTS: usize = 256;
const FEWEST_PARTS: usize = 8;

/// The patterns to price once a plan's builds are exposed too.
pub(crate) struct Pricing {
    pub exposed_builds: Vec<u32>,
    pub gathered: Vec<Gathered>,
    /// The builds that were not exposed before.
    pub new_builds: Vec<String>,
    /// The patterns that were not priced before.
    pub unpriced: Vec<Vec<String>>,
    pub patterns: Patterns,
    /// How many patterns are split by a sample of the hardenings that hold.
    pub sampled_patterns: usize,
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
        let new_builds = new_builds.collect();

        // Hardening enters through each pattern's parts, so the patterns are those of the bare lines.
        exposed.stages.iter_mut().for_each(|stage| stage.hardenings.fill(false));
        let (patterns, protection) = (Patterns::of(study, &exposed)?, Protection::of(study, &exposed)?);
        let earlier: HashMap<_, _> =
            progress.gathered.iter().map(|priced| (&priced.outages, priced.record.round)).collect();
        let first_round = |kept: &Kept| earlier.get(&kept.contingency.outages).copied();
        let most_parts = (MOST_PRICED_OUTAGES / patterns.kept.len().max(1)).clamp(FEWEST_PARTS, MOST_PARTS);
        let (mut gathered, mut taken, mut sampled_patterns) = (Vec::new(), taken_names(grid), 0);
        for kept in &patterns.kept {
            let (parts, is_sample) = severities::of(&patterns.hazard, &protection, &kept.pattern, most_parts);
            sampled_patterns += usize::from(is_sample);
            for (holding, share) in parts {
                let mut part = Kept {
                    pattern: kept.pattern.clone(),
                    contingency: kept.contingency.clone().averted_by(holding),
                };
                part.pattern.probability *= share;
                gathered.push(part.gather(grid, first_round(kept).unwrap_or(progress.round()), &mut taken));
            }
        }
        let unpriced = (0..patterns.kept.len()).filter(|&index| first_round(&patterns.kept[index]).is_none());
        Ok(Self {
            exposed_builds,
            gathered,
            new_builds,
            unpriced: patterns.names(unpriced),
            patterns,
            sampled_patterns,
        })
    }
}
