//! Outage patterns, and the choice of those worth planning against.

use std::{collections::HashSet, fmt};

use serde::{Deserialize, Serialize};

use crate::limits::MAX_LISTED_FAILURES;
use crate::{Coverage, PatternRule, Scenario, Settings, odds::Odds, ranking::Ranking};

/// One outcome of one scenario: these elements fail and all others stand.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pattern {
    /// Index into [`Exposure::scenarios`](crate::Exposure::scenarios).
    pub scenario: usize,
    /// The failed elements, ascending.
    pub failed: Vec<usize>,
    /// Its chance given the scenario, so without the scenario's own probability.
    pub probability: f64,
    /// The natural logarithm of that, which stays finite where thousands of elements round the chance to 0.
    pub ln_probability: f64,
}

/// A set of failed elements, whichever scenario causes it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outage {
    /// The failed elements, ascending.
    pub failed: Vec<usize>,
    /// The chance that a storm fells exactly these: the sum over all scenarios, each times its probability.
    pub probability: f64,
}

/// Why there is no pattern to plan against.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NoPatterns {
    /// The list of elements is empty.
    NothingExposed,
    /// No scenario makes any element vulnerable.
    Calm {
        /// The highest speed at any element in any scenario.
        highest_speed_mps: f64,
    },
}

impl fmt::Display for NoPatterns {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NothingExposed => formatter.write_str("no line is exposed to the storms"),
            Self::Calm { highest_speed_mps } => write!(
                formatter,
                "the storms are too calm for these lines: at up to {highest_speed_mps:.1} m/s, no exposed line fails more often \
                 than in fair weather"
            ),
        }
    }
}

/// The patterns that a [`PatternRule`] keeps.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PatternSet {
    /// Pairs of a scenario and its failed elements, most probable first.
    pub patterns: Vec<Pattern>,
    /// The different sets of failed elements among them, in order of first appearance.
    pub distinct: Vec<Outage>,
    /// How much of the storms' probability they stand for.
    pub coverage: Coverage,
    /// Whether the rule would have kept more than the limits allow.
    pub capped: bool,
    /// Why `patterns` is empty, if it is.
    pub why_none: Option<NoPatterns>,
}

impl PatternSet {
    pub(crate) fn new(scenarios: &[Scenario], settings: &Settings) -> Self {
        let (patterns, capped) = keep(scenarios, settings);
        let odds: Vec<_> = scenarios.iter().map(Odds::new).collect();
        let distinct = distinct(&patterns, scenarios, &odds);
        let coverage = Coverage::new(&distinct, scenarios, &odds);
        let why_none = patterns.is_empty().then(|| why_none(scenarios));
        Self { patterns, distinct, coverage, capped, why_none }
    }
}

/// The patterns that pass the rule, and whether a limit cut them short.
fn keep(scenarios: &[Scenario], settings: &Settings) -> (Vec<Pattern>, bool) {
    let (share, wanted, most) = match settings.patterns {
        PatternRule::AboveShare(share) => (share, usize::MAX, settings.max_patterns),
        PatternRule::MostProbable(count) => (0.0, count, count),
    };
    let outages =
        Ranking::new(scenarios, settings.weigh_by_scenario).filter(|(pattern, _)| !pattern.failed.is_empty());
    let (mut patterns, mut failures, mut ln_best) = (Vec::new(), 0, None);
    for (pattern, ln_rank) in outages.take(wanted) {
        if ln_rank - *ln_best.get_or_insert(ln_rank) <= share.ln() {
            break;
        }
        if patterns.len() == most || failures >= MAX_LISTED_FAILURES {
            return (patterns, true);
        }
        failures += pattern.failed.len();
        patterns.push(pattern);
    }
    (patterns, false)
}

fn distinct(patterns: &[Pattern], scenarios: &[Scenario], odds: &[Odds]) -> Vec<Outage> {
    let mut seen = HashSet::new();
    let outage = |failed: &Vec<usize>| {
        let chances = scenarios.iter().zip(odds);
        let probability =
            chances.map(|(scenario, odds)| scenario.probability * odds.ln_probability(failed).exp()).sum();
        Outage { failed: failed.clone(), probability }
    };
    patterns.iter().map(|pattern| &pattern.failed).filter(|&failed| seen.insert(failed)).map(outage).collect()
}

fn why_none(scenarios: &[Scenario]) -> NoPatterns {
    if scenarios.iter().all(|scenario| scenario.failure_probabilities.is_empty()) {
        return NoPatterns::NothingExposed;
    }
    NoPatterns::Calm {
        highest_speed_mps: scenarios.iter().map(|scenario| scenario.speed_mps).fold(0.0, f64::max),
    }
}
