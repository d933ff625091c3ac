//! The storms that a plan must face, and how the planner treats them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use stormgrid_fragility::{Curve, Hazard, Preset, Source};
use stormgrid_grid_model::{GridData, Problem};

use crate::{Sampling, exposure, setting_problem};

/// What the planner does about the outage patterns that storms cause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum HurricaneMode {
    /// The plan must survive each, within the grid's `resilience` limits.
    #[default]
    Survive,
    /// The plan pays for what each sheds, at the grid's `risk` prices.
    Priced,
    /// The plan pays for what thousands of drawn storms shed: see [`Sampling`].
    ///
    /// Where the hazard has its default curves, [`Preset::Conductor`] and [`Preset::Structure`] take their place.
    /// Ask for [`Preset::PaperConductor`] and [`Preset::PaperTower`] to keep them.
    Sampled,
}

/// A hazard, with the settings of the loop that plans against it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[must_use]
pub struct Hurricane {
    /// The storms, the default curves and the rule that keeps patterns.
    pub hazard: Hazard,
    /// Curves that branches name in `line_curve` and `tower_curve`. They may name a [`Preset`] too.
    pub curves: BTreeMap<String, Curve>,
    /// Default: survive.
    pub mode: HurricaneMode,
    /// A failed pattern joins the contingencies if its risk index exceeds this share of the largest. Default: 0.2.
    pub risk_index_share: f64,
    /// Most times that the planner plans. Default: 50.
    pub max_rounds: usize,
    /// The settings of sampled mode.
    #[serde(default, skip_serializing_if = "Sampling::is_default")]
    pub sampling: Sampling,
}

impl Hurricane {
    /// The limit of `max_rounds`.
    pub const MAX_ROUNDS: usize = 10_000;

    /// A hazard that the plan must survive, with the paper's thresholds.
    pub fn new(hazard: Hazard) -> Self {
        let (mode, sampling) = Default::default();
        Self { hazard, curves: BTreeMap::new(), mode, risk_index_share: 0.2, max_rounds: 50, sampling }
    }

    /// Adds a curve that branches may name.
    pub fn curve(mut self, name: impl Into<String>, curve: Curve) -> Self {
        self.curves.insert(name.into(), curve);
        self
    }

    /// Sets whether patterns are survived or priced, or storms sampled.
    pub fn mode(self, mode: HurricaneMode) -> Self {
        Self { mode, ..self }
    }

    /// Sets the share of the largest risk index above which a failed pattern is added.
    pub fn risk_index_share(self, risk_index_share: f64) -> Self {
        Self { risk_index_share, ..self }
    }

    /// Sets how often the planner may plan.
    pub fn max_rounds(self, max_rounds: usize) -> Self {
        Self { max_rounds, ..self }
    }

    /// Replaces the settings of sampled mode.
    pub fn sampling(self, sampling: Sampling) -> Self {
        Self { sampling, ..self }
    }

    /// The study's own curve of this name, or else the preset.
    pub(crate) fn curve_named(&self, name: Option<&String>) -> Option<Curve> {
        let name = name?;
        self.curves.get(name).cloned().or_else(|| Some(Preset::named(name)?.into()))
    }

    pub(crate) fn problems(&self, data: &GridData) -> Vec<Problem> {
        let mut problems = self.sampling.problems();
        if self.mode != HurricaneMode::Sampled {
            let remedy = r#"can only be sampled; set mode = "sampled""#;
            problems.extend(match self.hazard.source() {
                Source::Catalogue(_) => Some(setting_problem(
                    "hurricane.tracks",
                    format!("tracks with copies or a yearly rate {remedy}"),
                )),
                Source::Footprints(_) => Some(setting_problem("hurricane.footprints", remedy)),
                _ => None,
            });
        }
        if !(0.0..1.0).contains(&self.risk_index_share) {
            let cause = format!("is {}, but must be at least 0 and below 1", self.risk_index_share);
            problems.push(setting_problem("hurricane.risk_index_share", cause));
        }
        if !(1..=Self::MAX_ROUNDS).contains(&self.max_rounds) {
            let cause = format!("is {}, but must be from 1 to {}", self.max_rounds, Self::MAX_ROUNDS);
            problems.push(setting_problem("hurricane.max_rounds", cause));
        }
        for (name, curve) in &self.curves {
            let key = format!("hurricane.curves.{name}");
            problems.extend(curve.validate().err().map(|error| setting_problem(key, error)));
        }
        problems.extend(exposure::problems(self, data));
        problems
    }
}
