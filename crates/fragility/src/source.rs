//! Where storms come from.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::{Checked, check_total_weight, require};
use crate::{Catalogue, Custom, Element, Footprints, Scenario, Speeds, Track};

/// Why a [`StormModel`] gave up.
pub type ModelError = Box<dyn std::error::Error + Send + Sync>;

/// The user's own hazard: any model that can say how likely each element is to fail.
///
/// The elements arrive with the hazard's curves filled in, so a model of wind can call
/// [`Element::failure_probability`], while one of ice or fire can ignore the curves.
pub trait StormModel: Send + Sync {
    /// The storms to plan against. Their probabilities sum to 1.
    fn scenarios(&self, elements: &[Element]) -> Result<Vec<Scenario>, ModelError>;

    /// A fresh storm for a stress test, made only from the numbers between 0 and 1 that `uniform` returns.
    /// Its probability is ignored. `None`, the default, picks one of the scenarios instead.
    fn draw(
        &self,
        elements: &[Element],
        uniform: &mut dyn FnMut() -> f64,
    ) -> Result<Option<Scenario>, ModelError> {
        let _ = (elements, uniform);
        Ok(None)
    }
}

/// The storms of a [`Hazard`](crate::Hazard).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Source {
    /// One random speed for all elements.
    Speeds(Speeds),
    /// Tracks, each a scenario whose probability is its share of the weights.
    Tracks(Vec<Track>),
    /// The user's own: see [`Source::custom`].
    #[serde(skip)]
    Custom(Custom<dyn StormModel>),
    /// Tracks with their shifted copies and their own yearly rate. It can only be [sampled](crate::sampling).
    Catalogue(Catalogue),
    /// Peak winds from the user's own model. They can only be [sampled](crate::sampling).
    Footprints(Footprints),
}

impl Source {
    /// Wraps the user's own model.
    pub fn custom(model: impl StormModel + 'static) -> Self {
        Self::Custom(Custom(Arc::new(model)))
    }

    pub(crate) fn validate(&self) -> Checked {
        match self {
            Self::Speeds(speeds) => speeds.validate(),
            Self::Tracks(tracks) => check_tracks(tracks),
            Self::Catalogue(catalogue) => catalogue.validate(),
            Self::Footprints(footprints) => footprints.validate(),
            Self::Custom(_) => Ok(()),
        }
    }
}

pub(crate) fn check_tracks(tracks: &[Track]) -> Checked {
    require(!tracks.is_empty(), "the number of tracks", 0.0, || "at least 1".into())?;
    tracks.iter().try_for_each(Track::validate)?;
    check_total_weight(tracks.iter().map(|track| track.weight).sum())
}

impl From<Catalogue> for Source {
    fn from(catalogue: Catalogue) -> Self {
        Self::Catalogue(catalogue)
    }
}

impl From<Footprints> for Source {
    fn from(footprints: Footprints) -> Self {
        Self::Footprints(footprints)
    }
}

impl From<Speeds> for Source {
    fn from(speeds: Speeds) -> Self {
        Self::Speeds(speeds)
    }
}

impl From<Vec<Track>> for Source {
    fn from(tracks: Vec<Track>) -> Self {
        Self::Tracks(tracks)
    }
}

impl From<Track> for Source {
    fn from(track: Track) -> Self {
        Self::Tracks(vec![track])
    }
}

impl From<Arc<dyn StormModel>> for Source {
    fn from(model: Arc<dyn StormModel>) -> Self {
        Self::Custom(model.into())
    }
}
