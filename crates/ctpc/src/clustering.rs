use serde::{Deserialize, Serialize};

use crate::problem::Problem;
use crate::target::steps_for_target;
use crate::{ClusterError, RepresentativeHours};

/// How hours are merged into steps. Every method keeps each series' energy.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Groups similar days and cuts each group's day into consecutive steps. Each group is a period, in which
    /// weight over duration is constant, so that storage conserves energy. The series' units do not matter.
    #[default]
    TypicalDays,
    /// Merges adjacent days by Ward distance, then adjacent hours of their centroids, into one period with
    /// every duration 1. Distances are in the series' own units, so give them in per unit.
    TwoLevel,
    /// As [`TwoLevel`](Self::TwoLevel), without first merging days.
    Chronological,
}

/// What decides the number of steps.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Size {
    Steps(usize),
    NrmseTarget(f64),
}

/// The settings of a clustering; [`run`](Self::run) checks them against the series.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct Clustering {
    pub(crate) method: Method,
    pub(crate) days: Option<usize>,
    size: Option<Size>,
    pub(crate) peaks: Vec<Vec<f64>>,
    pub(crate) whole_days: Vec<usize>,
}

impl Clustering {
    /// The method with its default settings.
    pub fn new(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    /// The number of representative days. The default is one for every 8 steps with [`Method::TypicalDays`] and
    /// 120 with [`Method::TwoLevel`], or the nearest number that fits. [`Method::Chronological`] has no days.
    pub fn days(mut self, days: usize) -> Self {
        self.days = Some(days);
        self
    }

    /// The number of steps in all periods together. The default is 96, or the nearest number that fits.
    /// Replaces an NRMSE target.
    pub fn steps(mut self, steps: usize) -> Self {
        self.size = Some(Size::Steps(steps));
        self
    }

    /// Searches for a number of steps at which every series' NRMSE is at most `target`, while one step fewer
    /// misses it. Unless [`days`](Self::days) is set, the days grow with the steps. Replaces a number of steps.
    pub fn nrmse_target(mut self, target: f64) -> Self {
        self.size = Some(Size::NrmseTarget(target));
        self
    }

    /// Keeps the true values of the hour at which a linear combination of the series is largest. Give one
    /// coefficient for each series: `[1.0, 0.0]` is the peak of the first of two, `[-1.0, 0.0]` its valley.
    /// Each call adds a peak; there are none by default. Only [`Method::TypicalDays`] keeps peaks.
    pub fn keep_peak(mut self, coefficients: impl Into<Vec<f64>>) -> Self {
        self.peaks.push(coefficients.into());
        self
    }

    /// Keeps these days, counted from 0, as they are: each is a period of true hourly steps of weight 1. They
    /// come on top of the days and steps asked for, after those and in calendar order. Each call adds days.
    pub fn whole_days(mut self, days: impl IntoIterator<Item = usize>) -> Self {
        self.whole_days.extend(days);
        self
    }

    /// Clusters hourly series of equal length. Days are counted from the first hour; the last may be unfinished.
    ///
    /// # Errors
    ///
    /// If the series are empty, unequal or not finite, or if the settings do not fit them.
    pub fn run(&self, series: &[impl AsRef<[f64]>]) -> Result<RepresentativeHours, ClusterError> {
        let problem = Problem::new(self, series.iter().map(AsRef::as_ref).collect())?;
        match self.size {
            None => problem.solve(problem.default_steps()),
            Some(Size::Steps(steps)) => problem.solve(steps),
            Some(Size::NrmseTarget(target)) => steps_for_target(&problem, target),
        }
    }
}
