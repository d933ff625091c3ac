//! The document that `stress.json` holds.

mod priced;
mod storms;
mod summary;
mod year;

use serde::{Deserialize, Serialize};
use stormgrid_grid_model::{Grid, Plan};

use crate::plan_report::known_format;
use crate::{NamedPlan, Validation};
pub use priced::{OutageLoss, PricedOutageStress};
pub use storms::{BusImpact, LineImpact, StormStress, TrackReplay};
pub use year::{FullYear, WorstDay};

/// How a plan fares in every hour of the year and in storms. It names what it mentions, and displays as a
/// summary.
///
/// Reading needs only `format`, ignores unknown fields and refuses a newer format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StressReport {
    /// The version of this document.
    #[serde(deserialize_with = "known_format")]
    pub format: u32,
    /// The study's name.
    #[serde(default)]
    pub name: String,
    /// Whether a limit stopped the test. The figures then cover the hours and samples that they state.
    #[serde(default)]
    pub partial: bool,
    /// The plan that was tested.
    #[serde(default)]
    pub plan: NamedPlan,
    /// The intact grid, hour by hour; `None` if that was not asked for.
    pub full_year: Option<FullYear>,
    /// The study's listed priced outages; `None` if it has none.
    pub priced_outages: Option<PricedOutageStress>,
    /// Storms drawn from the study's hazard; `None` if none were drawn.
    pub storms: Option<StormStress>,
    /// The plan beside doing nothing, if the study samples its storms.
    pub validation: Option<Validation>,
    /// Each historical or imagined track on its own.
    #[serde(default)]
    pub tracks: Vec<TrackReplay>,
    /// What a reader should know about these figures, in sentences.
    #[serde(default)]
    pub notes: Vec<String>,
    /// How long the test took.
    #[serde(default)]
    pub total_s: f64,
}

impl StressReport {
    /// The format that this version writes, and the newest that it reads.
    pub const FORMAT: u32 = crate::PlanReport::FORMAT;

    /// The report of a plan that has not been tested yet.
    pub fn new(grid: &Grid, plan: &Plan) -> Self {
        Self {
            format: Self::FORMAT,
            name: grid.name.clone(),
            partial: false,
            plan: NamedPlan::new(grid, plan),
            full_year: None,
            priced_outages: None,
            storms: None,
            validation: None,
            tracks: Vec::new(),
            notes: Vec::new(),
            total_s: 0.0,
        }
    }
}
