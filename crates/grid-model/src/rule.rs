//! A researcher's own constraints and costs on the investments.

use serde::{Deserialize, Serialize};

use crate::Investment;

/// A linear constraint on what stands in the stages, such as a budget.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InvestmentRule {
    /// Names the rule in messages and exported models.
    pub name: String,
    /// Each `(stage, investment, coefficient)` of the sum.
    pub terms: Vec<(usize, Investment, f64)>,
    /// The least that the sum may be.
    pub at_least: Option<f64>,
    /// The most that the sum may be.
    pub at_most: Option<f64>,
}

impl InvestmentRule {
    /// A rule without terms or bounds.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), terms: Vec::new(), at_least: None, at_most: None }
    }

    /// Adds `coefficient` times what stands of `investment` in `stage`.
    #[must_use]
    pub fn term(mut self, stage: usize, investment: Investment, coefficient: f64) -> Self {
        self.terms.push((stage, investment, coefficient));
        self
    }
}

setters!(InvestmentRule { at_least: f64, at_most: f64 });

/// An addition to the objective, such as a subsidy or a land tax. It is not discounted further.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CostTerm {
    /// The stage in which the investment is counted.
    pub stage: usize,
    /// What is priced.
    pub investment: Investment,
    /// The present cost of each build, MW or MWh that stands; negative for a reward.
    pub musd_per_unit: f64,
}

impl CostTerm {
    /// A price on what stands of `investment` in `stage`.
    pub fn new(stage: usize, investment: Investment, musd_per_unit: f64) -> Self {
        Self { stage, investment, musd_per_unit }
    }
}
