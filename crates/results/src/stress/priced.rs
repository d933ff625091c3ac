//! What the study's own priced outages do to a plan.

use serde::{Deserialize, Serialize};

/// The losses under the listed priced outages, exactly as planning charges them. Energies are for one storm,
/// from the strike until the repair.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PricedOutageStress {
    /// How many there are.
    pub outages: usize,
    /// The chance that a storm is one of them.
    pub probability: f64,
    /// By stage, the mean over all storms.
    pub expected_unserved_mwh: Vec<f64>,
    /// Their present cost over the horizon, with any CVaR blended in.
    pub storm_risk_musd: f64,
    /// Those that add the most to the expected loss, worst first.
    pub worst_outages: Vec<OutageLoss>,
}

/// The loss under one priced outage.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct OutageLoss {
    /// Its id.
    pub contingency: String,
    /// Its chance in a storm.
    pub probability: f64,
    /// By stage.
    pub unserved_mwh: Vec<f64>,
}
