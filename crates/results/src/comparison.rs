//! Several plans of one study side by side: the paper's four schemes, and a sweep over the price of risk.

use serde::{Deserialize, Serialize};

use crate::Outcome;

/// A study planned with and without resilience, and with and without batteries and HVDC. Displays as a table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The study's name.
    pub name: String,
    /// Schemes I to IV.
    pub schemes: Vec<Scheme>,
}

/// One row of a [`Comparison`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scheme {
    /// `I` to `IV`.
    pub name: String,
    /// Whether it plans against the study's contingencies and storms.
    pub resilient: bool,
    /// Whether it may build batteries and HVDC links.
    pub batteries_and_hvdc: bool,
    /// Its plan, cost and gap, or why it has none.
    pub outcome: Outcome,
    /// What an unprotected plan sheds under the outages; `None` for the others, or if time ran out.
    pub shedding: Option<StormShedding>,
}

impl Scheme {
    /// The scheme of these options, under the paper's name for it.
    pub fn new(resilient: bool, batteries_and_hvdc: bool, outcome: Outcome) -> Self {
        let name = [["I", "II"], ["III", "IV"]][usize::from(resilient)][usize::from(batteries_and_hvdc)];
        Self { name: name.into(), resilient, batteries_and_hvdc, outcome, shedding: None }
    }

    /// The share of damaging storms behind its plan or its shedding, if that is under half.
    pub fn thin_coverage(&self) -> Option<f64> {
        self.outcome.thin_coverage().or_else(|| self.shedding.as_ref()?.thin_coverage)
    }
}

/// The least that a plan sheds under a set of outages, with reserve and the curtailment cap lifted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StormShedding {
    /// How many outages were tried.
    pub outages: usize,
    /// Those under which load is shed.
    pub shedding_outages: usize,
    /// Those that no amount of shedding makes feasible. They count as losing all load.
    pub inoperable_outages: usize,
    /// Whether each outage counts as equally likely in a storm, since the study gives no probabilities.
    pub equally_likely: bool,
    /// Under the worst outage, if it lasted for one year of each stage.
    pub worst_mwh: f64,
    /// The same, summed over all outages.
    pub total_mwh: f64,
    /// Expected over the horizon, at the study's storm rate and outage duration.
    pub expected_mwh: f64,
    /// The present cost of that, at the study's value of lost load.
    pub expected_cost_musd: f64,
    /// The share of a hurricane's damaging storms that these outages stand for, if that is under half.
    pub thin_coverage: Option<f64>,
}

/// Cost against expected unserved energy, as the value of lost load varies. Displays as a table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RiskCurve {
    /// The study's name.
    pub name: String,
    /// One for each value asked for, in that order. All price the same patterns.
    pub points: Vec<RiskPoint>,
}

/// The best plan at one value of lost load.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RiskPoint {
    /// The price of load lost in a storm.
    pub lost_load_usd_per_mwh: f64,
    /// The plan, its cost and its gap.
    pub outcome: Outcome,
    /// Unserved under the priced outages, over the horizon; `None` without a plan, or if time ran out.
    pub expected_unserved_mwh: Option<f64>,
}

impl RiskPoint {
    /// The point of an outcome, at its grid's value of lost load.
    pub fn new(outcome: Outcome, expected_unserved_mwh: Option<f64>) -> Self {
        Self {
            lost_load_usd_per_mwh: outcome.grid.risk.lost_load_usd_per_mwh,
            outcome,
            expected_unserved_mwh,
        }
    }

    /// Investment and operation, without the price of the risk: the curve's other axis.
    pub fn cost_without_risk_musd(&self) -> Option<f64> {
        let costs = &self.outcome.solution.best.as_ref()?.costs;
        Some(costs.investment.total_musd() + costs.operation.total_musd())
    }
}
