//! Storms as the peak winds that they bring to named places.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::error::{Checked, check_range, check_speed, require};
use crate::limits::MAX_STORMS_PER_YEAR;

/// A catalogue of storms from any wind model.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Footprints {
    /// The names of the places, which in a study are buses.
    pub places: Vec<String>,
    /// One or more storms.
    pub storms: Vec<Footprint>,
}

/// One storm's peak winds. A place that it does not list is calm.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[must_use]
pub struct Footprint {
    /// Its id.
    pub storm: String,
    /// How often it comes. Those without a rate share one from elsewhere equally.
    pub storms_per_year: Option<f64>,
    /// When it strikes, from 0 for 1 January.
    pub day_of_year: Option<f64>,
    /// Its winds.
    pub winds: Vec<PlaceWind>,
}

/// A storm's peak wind at one place, 10 m up.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PlaceWind {
    /// An index into [`Footprints::places`].
    pub place: usize,
    /// The highest one-minute mean.
    pub sustained_mps: f64,
    /// The highest three-second gust. Without it, it follows from the terrain.
    pub gust_mps: Option<f64>,
}

impl Footprints {
    /// Storms over these places.
    pub fn new(places: Vec<String>, storms: Vec<Footprint>) -> Self {
        Self { places, storms }
    }

    pub(crate) fn validate(&self) -> Checked {
        require(!self.storms.is_empty(), "the number of footprints", 0.0, || "at least 1".into())?;
        self.storms.iter().try_for_each(|footprint| {
            let named = |cause| Error::Footprint { storm: footprint.storm.clone(), cause: Box::new(cause) };
            footprint.validate(self.places.len()).map_err(named)
        })
    }
}

impl Footprint {
    /// A storm without a rate or a date.
    pub fn new(storm: impl Into<String>, winds: Vec<PlaceWind>) -> Self {
        Self { storm: storm.into(), storms_per_year: None, day_of_year: None, winds }
    }

    /// Sets how often it comes.
    pub fn with_storms_per_year(self, storms_per_year: impl Into<Option<f64>>) -> Self {
        Self { storms_per_year: storms_per_year.into(), ..self }
    }

    /// Sets when it strikes.
    pub fn with_day_of_year(self, day_of_year: impl Into<Option<f64>>) -> Self {
        Self { day_of_year: day_of_year.into(), ..self }
    }

    fn validate(&self, places: usize) -> Checked {
        check_range("storms_per_year", self.storms_per_year.unwrap_or(0.0), 0.0..=MAX_STORMS_PER_YEAR)?;
        check_range("day_of_year", self.day_of_year.unwrap_or(0.0), 0.0..=366.0)?;
        self.winds.iter().try_for_each(|wind| {
            require(wind.place < places, "place", wind.place as f64, || format!("below {places}"))?;
            check_speed("sustained_mps", wind.sustained_mps)?;
            check_speed("gust_mps", wind.gust_mps.unwrap_or(0.0))
        })
    }
}

impl PlaceWind {
    /// The winds at a place.
    pub fn new(place: usize, sustained_mps: f64, gust_mps: impl Into<Option<f64>>) -> Self {
        Self { place, sustained_mps, gust_mps: gust_mps.into() }
    }
}
