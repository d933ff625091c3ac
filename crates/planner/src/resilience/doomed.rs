//! Candidates that a storm fells for certain.
//!
//! A plan that builds one faces the same pattern with that build added, and as probably. So they fail in the
//! contingency from the start, which saves a round for each of them that a plan would try.

use stormgrid_grid_model::{CandidateId, Outage, Plan};
use stormgrid_study::Study;

use super::patterns::Patterns;

const CERTAIN: f64 = 1.0 - 1e-9;

/// Adds to each pattern the candidates that fail in every scenario that keeps it.
pub(super) fn add_doomed_candidates(study: &Study, patterns: &mut Patterns) {
    let candidates = failure_probabilities(study);
    for (pattern, outages) in patterns.hazard.patterns.iter().zip(&mut patterns.outages) {
        for (candidate, chances) in &candidates {
            let is_certain = |&(scenario, _): &(usize, f64)| {
                chances.get(scenario).is_some_and(|&chance| chance >= CERTAIN)
            };
            if pattern.kept_in.iter().all(is_certain) {
                outages.retain(
                    |outage| !matches!(outage, Outage::Build(build) if build.candidate == *candidate),
                );
                outages.push(Outage::Candidate(*candidate));
            }
        }
    }
}

/// Each exposed candidate's chance of failing, by scenario. None if the user's own storm model refuses them.
fn failure_probabilities(study: &Study) -> Vec<(CandidateId, Vec<f64>)> {
    let mut one_of_each = Plan::empty(study.grid());
    one_of_each.stages.iter_mut().for_each(|stage| stage.builds.fill(1));
    let (outages, elements): (Vec<_>, Vec<_>) = study.exposed_elements(&one_of_each).into_iter().unzip();
    let Some(Ok(exposure)) = study.hurricane().map(|storms| storms.hazard.expose(&elements)) else {
        return Vec::new();
    };
    let chances =
        |index: usize| exposure.scenarios().iter().map(|storm| storm.failure_probabilities[index]).collect();
    let candidates = outages.into_iter().enumerate().filter_map(|(index, outage)| match outage {
        Outage::Build(build) => Some((build.candidate, chances(index))),
        _ => None,
    });
    candidates.collect()
}
