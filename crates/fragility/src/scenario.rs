//! One storm and what it does to each element.

use serde::{Deserialize, Serialize};

use crate::element::{failure_probabilities, highest};
use crate::error::{Checked, check_length, check_probability, check_speed};
use crate::{Element, Error, Track, WindField, WindSettings};

/// One storm. Given the storm, elements fail independently.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scenario {
    /// A name to show, such as `33.5 m/s` or `IKE (AL092008)`.
    pub label: String,
    /// The chance that a storm is this one.
    pub probability: f64,
    /// The highest speed at any element.
    pub speed_mps: f64,
    /// The highest speed at each element.
    pub element_speeds_mps: Vec<f64>,
    /// Each element's chance of failing, as its curves give it.
    pub failure_probabilities: Vec<f64>,
    /// The elements whose chance exceeds fair weather, ascending. Only these ever fail.
    /// [`Hazard::expose`](crate::Hazard::expose) fills it in.
    pub vulnerable: Vec<usize>,
}

impl Scenario {
    /// A storm of the user's own [`StormModel`](crate::StormModel), with one chance for each element.
    pub fn new(
        label: impl Into<String>,
        probability: f64,
        speed_mps: f64,
        failure_probabilities: Vec<f64>,
    ) -> Self {
        Self {
            label: label.into(),
            probability,
            speed_mps,
            element_speeds_mps: vec![speed_mps; failure_probabilities.len()],
            failure_probabilities,
            vulnerable: Vec::new(),
        }
    }

    pub(crate) fn from_speed(speed_mps: f64, probability: f64, elements: &[Element]) -> Result<Self, Error> {
        let label = format!("{} m/s", (speed_mps * 100.0).round() / 100.0);
        Ok(Self::new(label, probability, speed_mps, failure_probabilities(elements, speed_mps)?))
    }

    pub(crate) fn from_track(
        track: &Track,
        probability: f64,
        elements: &[Element],
        settings: &WindSettings,
    ) -> Result<Self, Error> {
        let field = WindField::new(track, settings)?;
        let strike = |element: &Element| {
            let speeds_mps = field.peaks_between_mps(element.ends.ok_or(Error::MissingPosition)?);
            Ok((highest(&speeds_mps), element.failure_probability_along(&speeds_mps)?))
        };
        let (element_speeds_mps, failures): (Vec<_>, Vec<_>) = elements
            .iter()
            .enumerate()
            .map(|(index, element)| strike(element).map_err(|error: Error| error.in_element(index)))
            .collect::<Result<_, _>>()?;
        let speed_mps = highest(&element_speeds_mps);
        Ok(Self { element_speeds_mps, ..Self::new(track.label(), probability, speed_mps, failures) })
    }

    /// Checks what a user's model says about the elements.
    pub(crate) fn validate(&self, elements: usize) -> Checked {
        check_speed("a scenario's speed_mps", self.speed_mps)?;
        check_length("element_speeds_mps", self.element_speeds_mps.len(), self.failure_probabilities.len())?;
        check_length("failure_probabilities", self.failure_probabilities.len(), elements)?;
        for (index, &probability) in self.failure_probabilities.iter().enumerate() {
            check_probability("the failure probability", probability)
                .and_then(|()| check_speed("the speed", self.element_speeds_mps[index]))
                .map_err(|error| error.in_element(index))?;
        }
        Ok(())
    }
}
