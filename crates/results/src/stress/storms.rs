//! What sampled storms do to a plan.

use serde::{Deserialize, Serialize};
use stormgrid_grid_model::Position;

/// Statistics over sampled storms. Energies are for one storm, from the strike until the repair.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StormStress {
    /// The stage whose grid was struck, from 1.
    pub stage: usize,
    /// The storms that were evaluated.
    pub samples: usize,
    /// The seed that drew them.
    pub seed: u64,
    /// How long failed lines stay out.
    pub repair_h: f64,
    /// The share of storms that fell at least one line.
    pub damage_probability: f64,
    /// The mean number of lines that a storm fells.
    pub mean_failed_lines: f64,
    /// The share of storms in which load is shed.
    pub shedding_probability: f64,
    /// Its 95% confidence interval, by Wilson's score.
    pub shedding_probability_interval: [f64; 2],
    /// The mean unserved energy.
    pub expected_unserved_mwh: f64,
    /// Its 95% confidence interval, by the normal approximation.
    pub expected_unserved_interval_mwh: [f64; 2],
    /// CVaR is the mean over the worst `1 - cvar_level` of storms.
    pub cvar_level: f64,
    /// The CVaR of unserved energy.
    pub cvar_unserved_mwh: f64,
    /// The unserved energy of the worst storm.
    pub worst_unserved_mwh: f64,
    /// Points `(unserved_mwh, share of storms that lose at least as much)`, by rising energy.
    pub exceedance: Vec<(f64, f64)>,
    /// The lines that are blamed for the most unserved energy, worst first.
    pub critical_lines: Vec<LineImpact>,
    /// The lines that fail most often, worst first.
    pub damaged_lines: Vec<LineImpact>,
    /// The buses that lose the most energy, worst first.
    pub critical_buses: Vec<BusImpact>,
}

/// What storms do to a line, link or build, and through it to the load.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct LineImpact {
    /// Its id; `id#2` is a candidate's second build.
    pub line: String,
    /// The bus at one end.
    pub from: String,
    /// The bus at the other.
    pub to: String,
    /// Where those buses are, if the study says.
    pub ends: Option<[Position; 2]>,
    /// The share of storms that fell it.
    pub failure_probability: f64,
    /// Its part of the expected unserved energy. A bus's loss is shared by the failed lines around its
    /// island or, on the main grid, by the nearest failed lines.
    pub blamed_unserved_mwh: f64,
}

/// What storms do to a bus's load.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct BusImpact {
    /// Its id.
    pub bus: String,
    /// Where it is, if the study says.
    pub position: Option<Position>,
    /// The share of storms in which it sheds load.
    pub shedding_probability: f64,
    /// Its mean unserved energy.
    pub expected_unserved_mwh: f64,
}

/// One track, replayed many times with fresh failures and hours.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TrackReplay {
    /// A key, such as `AL092008`.
    pub id: String,
    /// A name, such as `IKE`. It may be empty.
    pub name: String,
    /// Where the eye went.
    pub path: Vec<Position>,
    /// The highest speed at any line, as the fragility curves read it.
    pub peak_speed_mps: f64,
    /// The statistics of its replays.
    pub storms: StormStress,
}
