//! Outages that a plan must survive, and outages whose harm it pays for.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{BranchId, Build, CandidateId, GeneratorId, Grid, HardeningId, LineId, LinkId, Phase, StagePlan};

/// Something that can fail. Each id converts with `into`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outage {
    /// An existing AC line, with all its circuits.
    Line(LineId),
    /// An existing HVDC link.
    Link(LinkId),
    /// Every build of a candidate.
    Candidate(CandidateId),
    /// One build of a candidate.
    Build(Build),
    /// A generator.
    Generator(GeneratorId),
}

variants_from!(Outage: Line(LineId), Link(LinkId), Candidate(CandidateId), Build(Build), Generator(GeneratorId));

impl Outage {
    /// The branch that fails, wholly or in one build; `None` for a generator.
    pub fn branch(self) -> Option<BranchId> {
        match self {
            Self::Line(line) => Some(line.into()),
            Self::Link(link) => Some(link.into()),
            Self::Candidate(candidate) | Self::Build(Build { candidate, .. }) => Some(candidate.into()),
            Self::Generator(_) => None,
        }
    }
}

/// Outages that happen together, which the plan must survive in every stage and step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contingency {
    /// Unique among contingencies.
    pub name: String,
    /// What fails.
    pub outages: Vec<Outage>,
    /// A line in `outages` stays in service wherever one of its hardenings in this list stands.
    #[serde(default)]
    pub averted_by: Vec<HardeningId>,
}

impl Contingency {
    /// A contingency of these outages.
    pub fn new(name: impl Into<String>, outages: impl IntoIterator<Item = impl Into<Outage>>) -> Self {
        let outages = outages.into_iter().map(Into::into).collect();
        Self { name: name.into(), outages, averted_by: Vec::new() }
    }

    /// Sets the hardenings that keep their lines in service.
    #[must_use]
    pub fn averted_by(self, hardenings: impl IntoIterator<Item = HardeningId>) -> Self {
        Self { averted_by: hardenings.into_iter().collect(), ..self }
    }

    /// The outages that a stage's hardenings do not avert.
    pub fn outages_under(&self, grid: &Grid, standing: &StagePlan) -> Vec<Outage> {
        let averting = self.averted_by.iter().filter(|&&hardening| standing.is_hardened(hardening));
        let saved: BTreeSet<BranchId> =
            averting.map(|hardening| grid.hardenings[hardening.index()].line).collect();
        let fails = |outage: &Outage| outage.branch().is_none_or(|branch| !saved.contains(&branch));
        self.outages.iter().copied().filter(fails).collect()
    }
}

/// Outages under which any load may be shed, at the price that [`RiskPricing`] sets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PricedOutage {
    /// What fails.
    pub contingency: Contingency,
    /// The chance of exactly this pattern in a storm. What all patterns leave of 1 does no harm.
    pub probability: f64,
    /// Its own hours and duration, in place of the stage's and the study's.
    #[serde(default)]
    pub phase: Option<Phase>,
}

impl PricedOutage {
    /// A pattern with its chance in a storm.
    pub fn new(contingency: Contingency, probability: f64) -> Self {
        Self { contingency, probability, phase: None }
    }
}

setters!(PricedOutage { phase: Phase });

/// The price of shedding under [`PricedOutage`]s.
///
/// A pattern's loss is the least energy unserved from the strike until the repair, averaged over the year, times
/// the value of lost load. A year costs `storms_per_year` times a blend of the mean loss and its CVaR.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RiskPricing {
    /// How often a storm strikes. Default: 0.2.
    pub storms_per_year: f64,
    /// How long failed lines stay out. Default: 72.
    pub outage_duration_h: f64,
    /// The price of load lost in a storm. Default: 10,000.
    pub lost_load_usd_per_mwh: f64,
    /// The share of CVaR in the blend; 0 is the plain expectation. Default: 0.
    pub cvar_weight: f64,
    /// CVaR is the mean loss of the worst `1 - cvar_level` of storms. Default: 0.95.
    pub cvar_level: f64,
    /// The most energy that storms may be expected to leave unserved in a year of any stage. Default: no limit.
    pub max_unserved_mwh_per_year: Option<f64>,
}

impl Default for RiskPricing {
    fn default() -> Self {
        Self {
            storms_per_year: 0.2,
            outage_duration_h: 72.0,
            lost_load_usd_per_mwh: 10_000.0,
            cvar_weight: 0.0,
            cvar_level: 0.95,
            max_unserved_mwh_per_year: None,
        }
    }
}

impl RiskPricing {
    /// The blend of mean and CVaR for one storm, from each pattern's `(probability, loss)`.
    pub fn blended_loss(&self, patterns: &[(f64, f64)]) -> f64 {
        let mean: f64 = patterns.iter().map(|(probability, loss)| probability * loss).sum();
        let mut worst_first = patterns.to_vec();
        worst_first.sort_by(|left, right| right.1.total_cmp(&left.1));
        let tail = 1.0 - self.cvar_level;
        let (mut unfilled, mut tail_loss) = (tail, 0.0);
        for (probability, loss) in worst_first {
            let taken = probability.min(unfilled);
            tail_loss += taken * loss;
            unfilled -= taken;
        }
        (1.0 - self.cvar_weight) * mean + self.cvar_weight * tail_loss / tail
    }
}

setters!(RiskPricing {
    storms_per_year: f64,
    outage_duration_h: f64,
    lost_load_usd_per_mwh: f64,
    cvar_weight: f64,
    cvar_level: f64,
    max_unserved_mwh_per_year: f64,
});
