//! Holland's (1980) radial profile of a hurricane's wind.

use serde::{Deserialize, Serialize};

pub(super) const PASCALS_PER_MBAR: f64 = 100.0;
pub(super) const METRES_PER_KM: f64 = 1_000.0;

/// The wind above the boundary layer of a storm at rest.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct HollandProfile {
    /// Radius of maximum wind.
    pub max_wind_radius_km: f64,
    /// Holland's B. Larger gathers the wind closer to that radius.
    pub peakedness: f64,
    /// Ambient less central pressure.
    pub pressure_drop_mbar: f64,
    /// Density of the air.
    pub air_density_kg_per_m3: f64,
    /// The Coriolis parameter. Its sign is ignored.
    pub coriolis_per_s: f64,
}

impl HollandProfile {
    /// The gradient wind at a distance from the eye, without translation or surface reduction.
    pub fn gradient_wind_mps(&self, distance_km: f64) -> f64 {
        let closeness = (self.max_wind_radius_km / distance_km).powf(self.peakedness);
        if closeness.is_infinite() {
            return 0.0;
        }
        let pressure_term =
            self.peakedness * self.pressure_drop_mbar * PASCALS_PER_MBAR / self.air_density_kg_per_m3;
        let coriolis_mps = 0.5 * distance_km * METRES_PER_KM * self.coriolis_per_s.abs();
        (pressure_term * closeness * (-closeness).exp() + coriolis_mps * coriolis_mps).sqrt() - coriolis_mps
    }
}
