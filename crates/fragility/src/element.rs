//! An exposed line and its chance of failing.

use serde::{Deserialize, Serialize};

use crate::error::{Checked, check_position, check_range, check_speed};
use crate::settings::{TOWER_SPACING_KM, check_structure};
use crate::{Curve, Error, Position, Settings};

/// A line that a storm can fell, through its conductor or any one of its towers.
///
/// Results name an element by its index in the list given to [`Hazard::expose`](crate::Hazard::expose).
/// What is `None` here comes from the hazard's [`Settings`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Element {
    /// The route's length, which sets the number of towers.
    pub length_km: f64,
    /// Where it starts and ends. Storm tracks need them.
    pub ends: Option<[Position; 2]>,
    /// Its own conductor curve.
    pub line_curve: Option<Curve>,
    /// Its own tower curve.
    pub tower_curve: Option<Curve>,
    /// Its own distance between towers.
    pub tower_spacing_km: Option<f64>,
    /// The conductor and tower curves of each hardening that it has. `None` keeps its own.
    #[serde(default)]
    hardenings: Vec<[Option<Curve>; 2]>,
}

impl Element {
    /// A line of this length.
    pub const fn new(length_km: f64) -> Self {
        Self {
            length_km,
            ends: None,
            line_curve: None,
            tower_curve: None,
            tower_spacing_km: None,
            hardenings: Vec::new(),
        }
    }

    /// Places it on the map, along the great circle between its ends.
    #[must_use]
    pub fn between(self, from: Position, to: Position) -> Self {
        Self { ends: Some([from, to]), ..self }
    }

    /// Gives it its own conductor curve.
    #[must_use]
    pub fn with_line_curve(self, curve: Curve) -> Self {
        Self { line_curve: Some(curve), ..self }
    }

    /// Gives it its own tower curve.
    #[must_use]
    pub fn with_tower_curve(self, curve: Curve) -> Self {
        Self { tower_curve: Some(curve), ..self }
    }

    /// Gives it its own distance between towers.
    #[must_use]
    pub fn with_tower_spacing_km(self, spacing_km: f64) -> Self {
        Self { tower_spacing_km: Some(spacing_km), ..self }
    }

    /// Hardens it: it then fails no more often than with these curves in place of its own.
    #[must_use]
    pub fn hardened(mut self, line_curve: Option<Curve>, tower_curve: Option<Curve>) -> Self {
        self.hardenings.push([line_curve, tower_curve]);
        self
    }

    /// The chance that it fails when its whole length feels one speed: `1 - (1 - line) * (1 - tower)^towers`.
    ///
    /// What is `None` takes the default of [`Settings`].
    pub fn failure_probability(&self, speed_mps: f64) -> Result<f64, Error> {
        self.validate()?;
        check_speed("speed_mps", speed_mps)?;
        self.least_failure_probability(|curves| LnSurvival::at(curves, speed_mps))
    }

    /// The chance that it fails under speeds at two or more evenly spaced points from end to end.
    /// Each tower feels its local wind, and the conductor the highest.
    pub(crate) fn failure_probability_along(&self, speeds_mps: &[f64]) -> Result<f64, Error> {
        self.least_failure_probability(|[line_curve, tower_curve]| {
            let (mut tower, last) = (0.0, speeds_mps.len() - 1);
            for (point, &speed_mps) in speeds_mps.iter().enumerate() {
                let spans = if point == 0 || point == last { 0.5 } else { 1.0 };
                tower += spans / last as f64 * ln_survival(tower_curve, speed_mps)?;
            }
            Ok(LnSurvival { line: ln_survival(line_curve, highest(speeds_mps))?, tower })
        })
    }

    /// A copy with the settings in place of what is `None`.
    pub(crate) fn completed(&self, settings: &Settings) -> Self {
        let mut element = self.clone();
        element.line_curve.get_or_insert_with(|| settings.line_curve.clone());
        element.tower_curve.get_or_insert_with(|| settings.tower_curve.clone());
        element.tower_spacing_km.get_or_insert(settings.tower_spacing_km);
        element
    }

    pub(crate) fn validate(&self) -> Checked {
        check_range("length_km", self.length_km, 0.0..=40_000.0)?;
        self.ends.iter().flatten().try_for_each(|&end| check_position(end))?;
        self.structures().try_for_each(|[line, tower]| check_structure(line, tower, self.spacing_km()))
    }

    fn line(&self) -> &Curve {
        self.line_curve.as_ref().unwrap_or(&Curve::DEFAULT_LINE)
    }

    fn tower(&self) -> &Curve {
        self.tower_curve.as_ref().unwrap_or(&Curve::DEFAULT_TOWER)
    }

    fn spacing_km(&self) -> f64 {
        self.tower_spacing_km.unwrap_or(TOWER_SPACING_KM)
    }

    fn towers(&self) -> f64 {
        self.length_km / self.spacing_km()
    }

    /// Its own conductor and tower curves, then those under each hardening.
    fn structures(&self) -> impl Iterator<Item = [&Curve; 2]> {
        let hardened = self.hardenings.iter().map(|[line, tower]| {
            [line.as_ref().unwrap_or(self.line()), tower.as_ref().unwrap_or(self.tower())]
        });
        [[self.line(), self.tower()]].into_iter().chain(hardened)
    }

    fn least_failure_probability(
        &self,
        survival: impl Fn([&Curve; 2]) -> Result<LnSurvival, Error>,
    ) -> Result<f64, Error> {
        self.structures().try_fold(1.0, |least: f64, curves| {
            Ok(least.min(survival(curves)?.failure_probability(self.towers())))
        })
    }
}

/// Each element's chance of failing at one speed. Neighbours with the same curves share one evaluation.
pub(crate) fn failure_probabilities(elements: &[Element], speed_mps: f64) -> Result<Vec<f64>, Error> {
    let mut probabilities = Vec::with_capacity(elements.len());
    for alike in elements.chunk_by(|one, next| one.structures().eq(next.structures())) {
        let survivals: Result<Vec<_>, _> =
            alike[0].structures().map(|curves| LnSurvival::at(curves, speed_mps)).collect();
        let survivals = survivals.map_err(|error| error.in_element(probabilities.len()))?;
        let least = |element: &Element| {
            survivals
                .iter()
                .map(|survival| survival.failure_probability(element.towers()))
                .fold(1.0, f64::min)
        };
        probabilities.extend(alike.iter().map(least));
    }
    Ok(probabilities)
}

pub(crate) fn highest(speeds_mps: &[f64]) -> f64 {
    speeds_mps.iter().copied().fold(0.0, f64::max)
}

/// Logarithms of the chances that the conductor and one tower stand. Unlike `1 - p`, they keep a tiny `p`.
struct LnSurvival {
    line: f64,
    tower: f64,
}

impl LnSurvival {
    fn at([line, tower]: [&Curve; 2], speed_mps: f64) -> Result<Self, Error> {
        Ok(Self { line: ln_survival(line, speed_mps)?, tower: ln_survival(tower, speed_mps)? })
    }

    fn failure_probability(&self, towers: f64) -> f64 {
        // Without towers, a certain collapse would give zero times infinity.
        let all_towers = if towers > 0.0 { towers * self.tower } else { 0.0 };
        (self.line + all_towers).exp_m1().abs()
    }
}

pub(crate) fn ln_survival(curve: &Curve, speed_mps: f64) -> Result<f64, Error> {
    Ok((-curve.evaluate(speed_mps)?).ln_1p())
}
