//! What the storms do to the exposed lines, before any planning.

use serde::{Deserialize, Serialize};

/// Storm speeds, line failure probabilities and outage patterns. Displays as tables.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct HazardReport {
    /// The storms to plan against.
    pub scenarios: Vec<StormScenario>,
    /// The Kantorovich distance that reducing a distribution of speeds to these scenarios leaves.
    pub distance_mps: Option<f64>,
    /// The lines, links and builds that storms reach.
    pub lines: Vec<ExposedLine>,
    /// The kept patterns, each once, in the order in which the rule first keeps them.
    pub patterns: Vec<OutagePattern>,
    /// How much of the storms' probability they stand for.
    pub coverage: StormCoverage,
    /// Whether the rule would have kept more patterns than its limits allow.
    pub capped: bool,
    /// Why there is no pattern, if there is none.
    pub why_none: Option<String>,
    /// In sampled mode, this takes the place of all the above.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub catalogue: Option<CatalogueReport>,
}

/// The storms that sampled mode draws from, and what they do on average.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CatalogueReport {
    /// Which storms these are, in words.
    pub description: String,
    /// Their total rate.
    pub storms_per_year: f64,
    /// Each of them, the worst first.
    pub storms: Vec<StormDamage>,
    /// The lines, links and builds that stand, the most exposed first. Transformers are not among them.
    pub lines: Vec<LineRisk>,
}

/// The expected damage of one storm.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StormDamage {
    /// Its name.
    pub label: String,
    /// How often it comes.
    pub per_year: f64,
    /// The highest sustained wind on the grid.
    pub speed_mps: f64,
    /// Lines that trip or collapse, without those that only lose a substation.
    pub lines_out: f64,
    /// Those of them that collapse.
    pub lines_collapsed: f64,
    /// Substations that fail.
    pub substations: f64,
    /// Wind and solar sites that fail, built or not.
    pub farms: f64,
}

/// How often storms take out one line.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct LineRisk {
    /// Its id; `id#2` is a candidate's second build.
    pub line: String,
    /// The length of its route.
    pub length_km: f64,
    /// Its own trips and collapses.
    pub outages_per_year: f64,
    /// The collapses alone.
    pub collapses_per_year: f64,
}

/// One storm.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StormScenario {
    /// Its speed as text, or the name of its track.
    pub label: String,
    /// The chance that a storm is this one.
    pub probability: f64,
    /// The highest speed at any exposed line.
    pub speed_mps: f64,
    /// How many lines fail more often than in fair weather. Only these ever fail.
    pub vulnerable_lines: usize,
}

/// A line that storms reach.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ExposedLine {
    /// Its id; `id#2` is a candidate's second build.
    pub line: String,
    /// The length of its route.
    pub length_km: f64,
    /// Its chance of failing, by scenario.
    pub failure_probabilities: Vec<f64>,
}

/// Lines that fail together while all others stand.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct OutagePattern {
    /// The ids that fail.
    pub outages: Vec<String>,
    /// The same as indices into [`HazardReport::lines`].
    pub failed: Vec<usize>,
    /// The chance that a storm fells exactly these, over all scenarios.
    pub probability: f64,
    /// Each scenario that keeps it, by index, with the pattern's chance given that scenario.
    pub kept_in: Vec<(usize, f64)>,
}

/// The chances that a storm ends in a kept pattern, in no outage, or in neither. The three sum to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StormCoverage {
    /// The chance of one of the kept patterns. It is often small.
    pub kept: f64,
    /// The chance that nothing fails.
    pub no_outage: f64,
    /// The chance of an outage that was not kept, and so not planned for.
    pub uncovered: f64,
    /// `kept` as a share of the storms that break something.
    pub share_of_damaging: f64,
}

impl StormCoverage {
    /// Whether the kept patterns are under half of the storms that break something. What a plan survives or pays
    /// for under them then says little about the storms.
    pub fn is_thin(&self) -> bool {
        self.uncovered > 0.0 && self.share_of_damaging < 0.5
    }
}
