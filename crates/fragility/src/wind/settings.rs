//! The assumptions of the wind field.

use serde::{Deserialize, Serialize};

use crate::error::{Checked, check_range};

/// How a track becomes the speed that the curves are read at.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct WindSettings {
    /// The speed that the curves expect over the track's sustained wind. Default 1: curves of sustained wind.
    pub gust_factor: f64,
    /// Surface wind over gradient wind. Default 0.9.
    pub surface_factor: f64,
    /// Share of the storm's forward speed that adds to the wind at the radius of maximum wind. Default 0.5.
    pub translation_share: f64,
    /// Pressure far from the storm. Default 1013.
    pub ambient_pressure_mbar: f64,
    /// Density of the air. Default 1.15.
    pub air_density_kg_per_m3: f64,
    /// Longest step between interpolated positions of the eye. Default 15.
    pub step_minutes: f64,
    /// Longest distance between the points of a line at which the wind is found. Default 5.
    pub point_spacing_km: f64,
}

impl Default for WindSettings {
    fn default() -> Self {
        Self {
            gust_factor: 1.0,
            surface_factor: 0.9,
            translation_share: 0.5,
            ambient_pressure_mbar: 1013.0,
            air_density_kg_per_m3: 1.15,
            step_minutes: 15.0,
            point_spacing_km: 5.0,
        }
    }
}

impl WindSettings {
    /// The same with another [`gust_factor`](Self::gust_factor).
    #[must_use]
    pub const fn with_gust_factor(self, gust_factor: f64) -> Self {
        Self { gust_factor, ..self }
    }

    pub(crate) fn validate(&self) -> Checked {
        check_range("gust_factor", self.gust_factor, 0.1..=3.0)?;
        check_range("surface_factor", self.surface_factor, 0.5..=1.0)?;
        check_range("translation_share", self.translation_share, 0.0..=1.0)?;
        check_range("ambient_pressure_mbar", self.ambient_pressure_mbar, 950.0..=1_100.0)?;
        check_range("air_density_kg_per_m3", self.air_density_kg_per_m3, 0.5..=2.0)?;
        check_range("step_minutes", self.step_minutes, 1.0..=360.0)?;
        check_range("point_spacing_km", self.point_spacing_km, 0.1..=1_000.0)
    }
}
