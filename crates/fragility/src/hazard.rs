//! A checked source of storms with its settings.

use serde::{Deserialize, Serialize};

use crate::error::{check_probability, check_sums_to_one};
use crate::reduction::check_effort;
use crate::{
    Element, Error, Exposure, HazardBuilder, Reduction, Scenario, Settings, Source, Speeds, StormModel,
};
use crate::{Track, random::Uniforms};

/// The storms that a region faces and how lines respond to them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "HazardBuilder")]
pub struct Hazard {
    source: Source,
    settings: Settings,
    #[serde(skip)]
    reduction: Option<Reduction>,
}

impl Hazard {
    /// Starts from [`Speeds`], one or more [`Track`]s or a [`Source::custom`], with default [`Settings`].
    pub fn builder(source: impl Into<Source>) -> HazardBuilder {
        HazardBuilder { source: source.into(), settings: Settings::default() }
    }

    /// Where the storms come from.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The settings in force.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The scenario speeds and the Kantorovich distance left, if the source is a distribution of speeds.
    pub fn reduction(&self) -> Option<&Reduction> {
        self.reduction.as_ref()
    }

    /// Works out what each scenario does to these elements. Storms with probability 0 are left out.
    pub fn expose(&self, elements: &[Element]) -> Result<Exposure, Error> {
        for (index, element) in elements.iter().enumerate() {
            element.validate().map_err(|error| error.in_element(index))?;
        }
        let elements: Vec<_> = elements.iter().map(|element| element.completed(&self.settings)).collect();
        let mut scenarios = match &self.source {
            Source::Speeds(_) => self.speed_scenarios(&elements),
            Source::Tracks(tracks) => self.track_scenarios(tracks, &elements),
            Source::Custom(model) => model_scenarios(&**model, &elements),
            Source::Catalogue(_) | Source::Footprints(_) => Err(Error::OnlySampled),
        }?;
        scenarios.retain(|scenario| scenario.probability > 0.0);
        for scenario in &mut scenarios {
            scenario.vulnerable = self.settings.vulnerable(&scenario.failure_probabilities);
        }
        Ok(Exposure { hazard: self.clone(), elements, scenarios })
    }

    fn speed_scenarios(&self, elements: &[Element]) -> Result<Vec<Scenario>, Error> {
        self.reduction
            .iter()
            .flat_map(|reduction| reduction.speeds_mps.iter().zip(&reduction.probabilities))
            .map(|(&speed_mps, &probability)| Scenario::from_speed(speed_mps, probability, elements))
            .collect()
    }

    fn track_scenarios(&self, tracks: &[Track], elements: &[Element]) -> Result<Vec<Scenario>, Error> {
        let total: f64 = tracks.iter().map(|track| track.weight).sum();
        tracks
            .iter()
            .map(|track| Scenario::from_track(track, track.weight / total, elements, &self.settings.wind))
            .collect()
    }
}

impl TryFrom<HazardBuilder> for Hazard {
    type Error = Error;

    fn try_from(HazardBuilder { source, settings }: HazardBuilder) -> Result<Self, Error> {
        settings.validate()?;
        source.validate()?;
        let reduction = match &source {
            Source::Speeds(speeds) => {
                Some(Reduction::new(&weighted_speeds(speeds, &settings)?, settings.scenarios)?)
            }
            _ => None,
        };
        Ok(Self { source, settings, reduction })
    }
}

impl From<Hazard> for HazardBuilder {
    fn from(Hazard { source, settings, .. }: Hazard) -> Self {
        Self { source, settings }
    }
}

fn weighted_speeds(speeds: &Speeds, settings: &Settings) -> Result<Vec<(f64, f64)>, Error> {
    if let Speeds::Table { mps, probability } = speeds {
        return Ok(mps.iter().copied().zip(probability.iter().copied()).collect());
    }
    check_effort(settings.samples, settings.scenarios)?;
    let mut uniforms = Uniforms::for_scenarios(settings.seed);
    (0..settings.samples).map(|_| Ok((speeds.draw_mps(uniforms.draw())?, 1.0))).collect()
}

fn model_scenarios(model: &dyn StormModel, elements: &[Element]) -> Result<Vec<Scenario>, Error> {
    let mut scenarios = model.scenarios(elements).map_err(|error| Error::Model(error.to_string()))?;
    for scenario in &scenarios {
        check_probability("a scenario's probability", scenario.probability)?;
        scenario.validate(elements.len())?;
    }
    let total = scenarios.iter().map(|scenario| scenario.probability).sum();
    check_sums_to_one("the sum of the scenarios' probabilities", total)?;
    for scenario in &mut scenarios {
        scenario.probability /= total;
    }
    Ok(scenarios)
}
