//! The storm at one moment, interpolated between fixes.

use std::f64::consts::E;

use super::holland::{METRES_PER_KM, PASCALS_PER_MBAR};
use super::sphere::Vector;
use crate::{Fix, HollandProfile, WindSettings};

/// Distance from the eye beyond which the storm counts for nothing.
pub(super) const REACH_KM: f64 = 800.0;
const EARTH_ROTATION_PER_S: f64 = 7.292_115e-5;
/// No real storm moves faster. A leg that does is an error in the record.
const MAX_FORWARD_SPEED_MPS: f64 = 45.0;
/// A fast storm takes shorter steps, so that its eyewall does not jump over a line.
const MAX_STEP_KM: f64 = 5.0;
/// The length of leg up to which that holds: six hours at the highest forward speed.
const MAX_REFINED_LEG_KM: f64 = 1_000.0;

#[derive(Debug, Clone)]
pub(super) struct Eye {
    pub(super) centre: Vector,
    /// What the storm's motion adds to the surface wind at the radius of maximum wind.
    pub(super) drift_mps: Vector,
    pub(super) profile: HollandProfile,
}

impl Eye {
    /// The storm at short steps from one fix to the next, both included.
    pub(super) fn along_leg(from: &Fix, to: &Fix, settings: &WindSettings) -> impl Iterator<Item = Self> {
        let (start, end) = (Vector::from(from.position), Vector::from(to.position));
        let (length_km, minutes) = (start.distance_km(end), (to.time_h - from.time_h) * 60.0);
        let forward_mps = if minutes > 0.0 { length_km * METRES_PER_KM / (minutes * 60.0) } else { 0.0 };
        let drift_mps = settings.translation_share * forward_mps.min(MAX_FORWARD_SPEED_MPS);
        let [first, last] = [from, to].map(|fix| Vortex::estimate(fix, drift_mps, settings));
        let steps_for_length = length_km.min(MAX_REFINED_LEG_KM) / MAX_STEP_KM;
        let steps = (minutes / settings.step_minutes).max(steps_for_length).max(1.0).ceil();
        (0..=steps as usize).map(move |step| {
            let share = step as f64 / steps;
            let centre = start.towards(end, share);
            let profile = first.towards(&last, share).profile(centre, settings);
            Self { centre, drift_mps: (end - start).with_length(drift_mps), profile }
        })
    }

    /// The sustained surface wind: the vortex, turning with its hemisphere, plus the storm's motion.
    pub(super) fn wind_mps(&self, place: Vector, surface_factor: f64) -> f64 {
        let distance_km = self.centre.distance_km(place);
        if distance_km > REACH_KM {
            return 0.0;
        }
        let turning_mps = surface_factor * self.profile.gradient_wind_mps(distance_km);
        let turning = self.centre.cross(place).with_length(turning_mps.copysign(self.centre.sin_latitude()));
        (turning + self.drift_mps * drift_share(distance_km, self.profile.max_wind_radius_km)).length()
    }
}

/// How much of the drift is felt: none in the eye, all at the radius of maximum wind, and fading outside.
pub(super) fn drift_share(distance_km: f64, radius_km: f64) -> f64 {
    2.0 * distance_km * radius_km / (distance_km * distance_km + radius_km * radius_km)
}

/// The radius of maximum wind by Willoughby, Darling and Rahn (2006), equation 7a.
pub(crate) fn estimated_radius_km(gradient_wind_mps: f64, latitude: f64) -> f64 {
    46.4 * (-0.0155 * gradient_wind_mps + 0.0169 * latitude.abs()).exp()
}

/// The symmetric part of the storm.
struct Vortex {
    gradient_wind_mps: f64,
    radius_km: f64,
    peakedness: f64,
}

impl Vortex {
    fn estimate(fix: &Fix, drift_mps: f64, settings: &WindSettings) -> Self {
        // The recorded wind is at the surface and includes the storm's motion.
        let gradient_wind_mps = (fix.sustained_wind_mps - drift_mps).max(0.0) / settings.surface_factor;
        let latitude = fix.position.latitude.abs();
        let radius_km =
            fix.max_wind_radius_km.unwrap_or_else(|| estimated_radius_km(gradient_wind_mps, latitude));
        let peakedness =
            match fix.central_pressure_mbar.map(|central| settings.ambient_pressure_mbar - central) {
                // Holland (1980), from the highest wind that the pressure drop sustains.
                Some(drop_mbar) if drop_mbar > 0.0 => {
                    settings.air_density_kg_per_m3 * E * gradient_wind_mps.powi(2)
                        / (drop_mbar * PASCALS_PER_MBAR)
                }
                // Willoughby and Rahn (2004).
                _ => 1.0036 + 0.0173 * gradient_wind_mps - 0.0313 * radius_km.ln() + 0.0087 * latitude,
            };
        Self { gradient_wind_mps, radius_km, peakedness: peakedness.clamp(1.0, 2.5) }
    }

    fn towards(&self, other: &Self, share: f64) -> Self {
        let blend = |from: f64, to: f64| from + share * (to - from);
        Self {
            gradient_wind_mps: blend(self.gradient_wind_mps, other.gradient_wind_mps),
            radius_km: blend(self.radius_km, other.radius_km),
            peakedness: blend(self.peakedness, other.peakedness),
        }
    }

    /// The profile whose pressure drop gives back this wind at the radius of maximum wind.
    fn profile(&self, centre: Vector, settings: &WindSettings) -> HollandProfile {
        let coriolis_per_s = 2.0 * EARTH_ROTATION_PER_S * centre.sin_latitude().abs();
        let coriolis_mps = self.radius_km * METRES_PER_KM * coriolis_per_s;
        let balance = self.gradient_wind_mps * (self.gradient_wind_mps + coriolis_mps);
        HollandProfile {
            max_wind_radius_km: self.radius_km,
            peakedness: self.peakedness,
            pressure_drop_mbar: settings.air_density_kg_per_m3 * E * balance
                / self.peakedness
                / PASCALS_PER_MBAR,
            air_density_kg_per_m3: settings.air_density_kg_per_m3,
            coriolis_per_s,
        }
    }
}
