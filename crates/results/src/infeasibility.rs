//! Why a study has no plan.

use serde::{Deserialize, Serialize};

/// A rule that no plan can meet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Shortfall {
    /// One sentence in the planner's words: the rule, where it fails and by how much.
    pub message: String,
    /// The contingency under which it fails; `None` for the intact grid.
    pub contingency: Option<String>,
    /// The stage, from 1.
    pub stage: Option<usize>,
    /// The step, from 1.
    pub step: Option<usize>,
    /// The buses at which power is missing or left over, with the MW at each, summed over the steps that the
    /// message names.
    pub buses: Vec<(String, f64)>,
    /// The settings or data that would change it.
    pub remedies: Vec<String>,
}
