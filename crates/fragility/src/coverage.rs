//! How much of the storms' probability the kept patterns stand for.

use serde::{Deserialize, Serialize};

use crate::{Outage, Scenario, odds::Odds};

/// The chances that a storm ends in a kept pattern, in no outage, or in neither.
///
/// A pattern kept for one scenario counts in all of them, since a plan survives it whatever caused it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The chance of exactly one of the kept patterns. It is often small.
    pub kept: f64,
    /// The chance that nothing fails.
    pub no_outage: f64,
    /// The chance of an outage that was not kept. With the two above it sums to 1.
    pub uncovered: f64,
    /// `kept` as a share of the storms that break something, or 1 if none does.
    pub share_of_damaging: f64,
}

impl Coverage {
    pub(crate) fn new(distinct: &[Outage], scenarios: &[Scenario], odds: &[Odds]) -> Self {
        let (mut no_outage, mut damaging) = (0.0, 0.0);
        for (scenario, odds) in scenarios.iter().zip(odds) {
            let ln_intact = odds.ln_probability(&[]);
            no_outage += scenario.probability * ln_intact.exp();
            damaging -= scenario.probability * ln_intact.exp_m1();
        }
        // Rounding must not push a probability past 1, or a part past its whole.
        let (no_outage, damaging) = (f64::min(no_outage, 1.0), f64::min(damaging, 1.0));
        let kept = distinct.iter().fold(0.0, |sum, outage| sum + outage.probability).min(damaging);
        let share_of_damaging = if damaging > 0.0 { kept / damaging } else { 1.0 };
        Self { kept, no_outage, uncovered: damaging - kept, share_of_damaging }
    }
}
