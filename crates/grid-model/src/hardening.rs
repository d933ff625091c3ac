//! Ways to make a line withstand more.

use serde::{Deserialize, Serialize};

use crate::BranchId;

/// A yes/no investment in one line, such as steel poles or burial. A line may have several.
///
/// It keeps its line in service under the contingencies that list it in
/// [`averted_by`](crate::Contingency::averted_by), and gives it other fragility curves in a hurricane. On a
/// candidate it covers every build for one price, and can stand only where the first build does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hardening {
    /// Unique among hardenings.
    pub name: String,
    /// The line, link or candidate.
    pub line: BranchId,
    /// The capital cost.
    pub cost_musd: Option<f64>,
    /// Gives the capital cost by the line's length, where there is no `cost_musd`.
    pub musd_per_km: Option<f64>,
    /// For the annuity. By default that of new lines of the same kind.
    pub lifetime_years: Option<f64>,
    /// Names the conductor's fragility curve once hardened; `None` keeps the line's.
    pub line_curve: Option<String>,
    /// Names the towers' fragility curve once hardened; `None` keeps the line's.
    pub tower_curve: Option<String>,
}

impl Hardening {
    /// A hardening of a line, link or candidate. Give it a cost, or a cost for each km.
    pub fn new(name: impl Into<String>, line: impl Into<BranchId>) -> Self {
        Self {
            name: name.into(),
            line: line.into(),
            cost_musd: None,
            musd_per_km: None,
            lifetime_years: None,
            line_curve: None,
            tower_curve: None,
        }
    }
}

setters!(Hardening {
    cost_musd: f64,
    musd_per_km: f64,
    lifetime_years: f64,
    line_curve: String,
    tower_curve: String,
});
