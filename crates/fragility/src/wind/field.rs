//! The highest wind that a passing storm brings to a place.

use super::eye::{Eye, REACH_KM, drift_share};
use super::sphere::Vector;
use crate::error::check_position;
use crate::limits::MAX_SPEED_MPS;
use crate::{Error, HollandProfile, Position, Track, WindSettings};

const EYES_PER_STRETCH: usize = 12;

/// A track's wind field: a Holland vortex moved along it in short steps.
#[derive(Debug, Clone)]
pub struct WindField {
    pub(super) stretches: Vec<Stretch>,
    settings: WindSettings,
}

impl WindField {
    /// Checks the track and the settings, and interpolates the storm between the fixes.
    pub fn new(track: &Track, settings: &WindSettings) -> Result<Self, Error> {
        track.validate()?;
        settings.validate()?;
        let eyes: Vec<_> = match track.fixes.as_slice() {
            [only] => Eye::along_leg(only, only, settings).collect(),
            fixes => fixes.windows(2).flat_map(|leg| Eye::along_leg(&leg[0], &leg[1], settings)).collect(),
        };
        Ok(Self { stretches: eyes.chunks(EYES_PER_STRETCH).map(Stretch::new).collect(), settings: *settings })
    }

    /// The highest surface wind at a place over the storm's life, times the gust factor.
    /// It is 0 where the eye never comes within 800 km.
    pub fn peak_mps(&self, position: Position) -> Result<f64, Error> {
        check_position(position)?;
        Ok(self.peak_at(position.into()))
    }

    /// The peaks at two or more evenly spaced points from one valid end to the other.
    pub(crate) fn peaks_between_mps(&self, ends: [Position; 2]) -> Vec<f64> {
        let [start, end] = ends.map(Vector::from);
        let spans = (start.distance_km(end) / self.settings.point_spacing_km).ceil().max(1.0);
        (0..=spans as usize).map(|point| self.peak_at(start.towards(end, point as f64 / spans))).collect()
    }

    /// Visits the stretches from the most threatening on, until none can raise the peak.
    fn peak_at(&self, place: Vector) -> f64 {
        let surface_factor = self.settings.surface_factor;
        let mut threats: Vec<_> = self
            .stretches
            .iter()
            .filter_map(|stretch| Some((stretch.ceiling_mps(place, surface_factor)?, stretch)))
            .collect();
        threats.sort_unstable_by(|left, right| right.0.total_cmp(&left.0));
        let mut peak_mps = 0.0;
        for (ceiling_mps, stretch) in threats {
            if ceiling_mps <= peak_mps {
                break;
            }
            peak_mps =
                stretch.eyes.iter().map(|eye| eye.wind_mps(place, surface_factor)).fold(peak_mps, f64::max);
        }
        (peak_mps * self.settings.gust_factor).min(MAX_SPEED_MPS)
    }
}

/// Consecutive eyes, with a storm that outside its radius is at least as strong as each of them.
#[derive(Debug, Clone)]
pub(super) struct Stretch {
    pub(super) eyes: Vec<Eye>,
    pub(super) centre: Vector,
    pub(super) extent_km: f64,
    envelope: HollandProfile,
    drift_mps: f64,
}

impl Stretch {
    fn new(eyes: &[Eye]) -> Self {
        let most = |measure: &dyn Fn(&Eye) -> f64| eyes.iter().map(measure).fold(f64::NEG_INFINITY, f64::max);
        let middle = &eyes[eyes.len() / 2];
        let peakedness = -most(&|eye| -eye.profile.peakedness);
        let envelope = HollandProfile {
            max_wind_radius_km: most(&|eye| eye.profile.max_wind_radius_km),
            peakedness,
            pressure_drop_mbar: most(&|eye| eye.profile.peakedness * eye.profile.pressure_drop_mbar)
                / peakedness,
            coriolis_per_s: -most(&|eye| -eye.profile.coriolis_per_s),
            ..middle.profile
        };
        Self {
            eyes: eyes.to_vec(),
            centre: middle.centre,
            extent_km: most(&|eye| eye.centre.distance_km(middle.centre)),
            envelope,
            drift_mps: most(&|eye| eye.drift_mps.length()),
        }
    }

    /// A speed that none of its eyes exceeds at the place, or `None` if all are out of reach.
    fn ceiling_mps(&self, place: Vector, surface_factor: f64) -> Option<f64> {
        let nearest_km = self.centre.distance_km(place) - self.extent_km;
        (nearest_km <= REACH_KM).then(|| self.ceiling_beyond_mps(nearest_km, surface_factor))
    }

    /// A speed that none of its eyes exceeds at this distance or further.
    pub(super) fn ceiling_beyond_mps(&self, nearest_km: f64, surface_factor: f64) -> f64 {
        let radius_km = self.envelope.max_wind_radius_km;
        if nearest_km <= radius_km {
            return f64::INFINITY;
        }
        surface_factor * self.envelope.gradient_wind_mps(nearest_km)
            + self.drift_mps * drift_share(nearest_km, radius_km)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Fix, random::Uniforms};

    #[test]
    fn skipping_stretches_equals_visiting_every_eye() {
        let mut uniforms = Uniforms::for_scenarios(3);
        let mut between = |least: f64, most: f64| least + (most - least) * uniforms.draw();
        for _ in 0..20 {
            let fixes = (0..8).map(|fix| {
                let position = Position::new(between(24.0, 30.0), between(-98.0, -92.0));
                Fix::new(12.0 * f64::from(fix), position, between(5.0, 75.0))
                    .with_central_pressure_mbar(between(900.0, 1_020.0))
                    .with_max_wind_radius_km(between(10.0, 120.0))
            });
            let settings = WindSettings::default();
            let field = WindField::new(&Track::new("erratic", "", fixes.collect()), &settings).unwrap();
            for _ in 0..50 {
                let place = Vector::from(Position::new(between(18.0, 38.0), between(-106.0, -84.0)));
                let eyes = field.stretches.iter().flat_map(|stretch| &stretch.eyes);
                let highest =
                    eyes.map(|eye| eye.wind_mps(place, settings.surface_factor)).fold(0.0, f64::max);
                approx::assert_relative_eq!(field.peak_at(place), highest, max_relative = 1e-12);
            }
        }
    }
}
