//! What planning against storms and against the full year found, round by round.

use serde::{Deserialize, Serialize};

use crate::HazardReport;

/// How a plan stands towards its study's storms.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ResilienceReport {
    /// Whether the plan pays for what patterns shed, instead of having to survive them.
    pub priced: bool,
    /// The patterns of the last plan's own exposed lines; if priced, of the builds that any round chose too.
    pub hazard: HazardReport,
    /// The patterns that became contingencies or priced outages. The lower bound holds for these.
    pub contingencies: Vec<StormContingency>,
    /// The kept patterns that the plan fails, or that were not checked or priced. Empty unless at a limit.
    pub unproven: Vec<Vec<String>>,
    /// The priced patterns that can be withstood in too many ways to list, so that a sample of those ways stands in.
    pub sampled_patterns: usize,
}

impl ResilienceReport {
    /// The share of damaging storms that the kept patterns cover, if that [is thin](crate::StormCoverage::is_thin).
    pub fn thin_coverage(&self) -> Option<f64> {
        let coverage = self.hazard.coverage;
        coverage.is_thin().then_some(coverage.share_of_damaging)
    }

    /// What the reader must know if some patterns are [sampled](Self::sampled_patterns).
    pub fn sampling_caveat(&self) -> Option<String> {
        (self.sampled_patterns > 0).then(|| format!(
            "For {} of the patterns, which hardenings hold was sampled. The cost and the bound are those of that sample.",
            self.sampled_patterns
        ))
    }
}

/// An outage pattern that planning took into the model.
///
/// Shedding is the least that the outage allows, summed over the stages and weighted like the formulation's
/// yearly sums: as if the lines stayed out for one year of each stage.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StormContingency {
    /// Its name in the grid.
    pub contingency: String,
    /// The ids that fail; `id#2` is a candidate's second build.
    pub outages: Vec<String>,
    /// The hardenings that keep their lines in service under it.
    pub averted_by: Vec<String>,
    /// The chance that a storm fells exactly these, among the lines exposed when it was added.
    pub probability: f64,
    /// The round that added it, from 1.
    pub round: usize,
    /// The paper's (56), in the scenario where it is largest. `None` with `shedding_before_mwh`.
    pub risk_index_mwh: Option<f64>,
    /// Under that round's plan; `None` if no amount of shedding was enough, or if the pattern is priced.
    pub shedding_before_mwh: Option<f64>,
    /// Under the final plan; `None` if there is none, or if time ran out.
    pub shedding_after_mwh: Option<f64>,
}

/// One plan, and what checking it added to the model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Round {
    /// The plan's cost; `None` if the round found none.
    pub total_cost_musd: Option<f64>,
    /// The bound for the model of this round.
    pub lower_bound_musd: Option<f64>,
    /// The patterns kept for the plan's exposed lines.
    pub kept_patterns: usize,
    /// Those that the plan was found not to survive.
    pub failed_patterns: usize,
    /// The contingencies added, or the builds newly exposed to priced storms.
    pub added: Vec<String>,
    /// The days of the year added, from 0.
    pub added_days: Vec<usize>,
    /// Planning and checking together.
    pub seconds: f64,
}

/// The test of a plan on every hour of the year, which closes the planning loop.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct YearCheck {
    /// Whether the plan keeps the study's shedding limits all year in every stage; `None` if it was not checked.
    pub holds: Option<bool>,
    /// The days, from 0, that planning added hour by hour, in the order in which they came.
    pub added_days: Vec<usize>,
    /// The days, from 0, on which the plan still fails, worst first.
    pub failing_days: Vec<usize>,
    /// The contingencies and kept patterns that the check covers beside the intact grid.
    pub outages: usize,
    /// The priced outages, whose loss is measured on the representative hours alone.
    pub unchecked_priced_outages: usize,
}

impl YearCheck {
    /// What the check covers, and what it does not.
    pub fn scope(&self) -> Vec<String> {
        let covered = match self.outages {
            0 => "The check covers the intact grid only.".into(),
            1 => "The check covers the intact grid and 1 outage.".into(),
            count => format!("The check covers the intact grid and {count} outages."),
        };
        let unchecked = (self.unchecked_priced_outages > 0).then(|| {
            "The storm risk is that of the representative hours; the hours that they leave out may add to it.".into()
        });
        [covered].into_iter().chain(unchecked).collect()
    }
}
