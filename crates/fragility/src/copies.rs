//! Shifted copies of a track: a random walk with CLIMADA's constants, and Kaplan and DeMaria's decay over land.

use std::sync::OnceLock;

use crate::preset::MPS_PER_KNOT;
use crate::random::{Purpose, Uniforms};
use crate::wind::{estimated_radius_km, position_between};
use crate::{Fix, Position, Track, WindSettings};

const MAX_START_SHIFT_DEG: f64 = 0.75;
const MAX_SPEED_CHANGE: f64 = 0.3;
const SPEED_CORRELATION_PER_H: f64 = 0.85;
const MAX_TURN_DEG_PER_H: f64 = 0.5;
const TURN_CORRELATION_PER_H: f64 = 0.5;

const LANDFALL_FACTOR: f64 = 0.9;
const DECAY_PER_H: f64 = 0.095;
const BACKGROUND_MPS: f64 = 26.7 * MPS_PER_KNOT;
/// Assumed: how long a copy at sea keeps its strength after the original's landfall.
const MAX_HOLD_H: f64 = 24.0;
/// Assumed: the time constant with which a copy at sea returns to the recorded strength.
const RECOVERY_H: f64 = 12.0;

/// A track at steps of at most an hour.
pub(crate) struct Original<'a> {
    track: &'a Track,
    fixes: Vec<Fix>,
    is_on_land: OnceLock<Vec<bool>>,
}

impl<'a> Original<'a> {
    /// The track must be valid.
    pub(crate) fn new(track: &'a Track) -> Self {
        let mut fixes = Vec::new();
        for leg in track.fixes.windows(2) {
            let steps = (leg[1].time_h - leg[0].time_h).ceil();
            fixes.extend((0..steps as usize).map(|step| between(&leg[0], &leg[1], step as f64 / steps)));
        }
        fixes.extend(track.fixes.last());
        Self { track, fixes, is_on_land: OnceLock::new() }
    }

    /// Where copy number `copy` is at each step.
    pub(crate) fn path(&self, seed: u64, copy: usize) -> Vec<Position> {
        let mut uniforms = Uniforms::for_purpose(Purpose::CopyOf(&self.track.id), seed, copy as u64);
        let [north, east, mut haste, mut veer] = [(); 4].map(|()| 2.0 * uniforms.draw() - 1.0);
        let mut at = moved(self.fixes[0].position, MAX_START_SHIFT_DEG * north, MAX_START_SHIFT_DEG * east);
        let (mut path, mut turn_deg) = (vec![at], 0.0);
        for leg in self.fixes.windows(2) {
            let (from, to, hours) = (leg[0].position, leg[1].position, leg[1].time_h - leg[0].time_h);
            // Keeping a uniform number with some chance gives a series of them that correlation.
            for (value, correlation) in
                [(&mut haste, SPEED_CORRELATION_PER_H), (&mut veer, TURN_CORRELATION_PER_H)]
            {
                if uniforms.draw() > correlation.powf(hours) {
                    *value = 2.0 * uniforms.draw() - 1.0;
                }
            }
            turn_deg += MAX_TURN_DEG_PER_H * veer * hours;
            let (sin, cos) = turn_deg.to_radians().sin_cos();
            let pace = 1.0 + MAX_SPEED_CHANGE * haste;
            let north = pace * (to.latitude - from.latitude);
            let east = pace * wrapped(to.longitude - from.longitude) * narrowing(from);
            at = moved(at, north * cos - east * sin, (north * sin + east * cos) / narrowing(at));
            path.push(at);
        }
        path
    }

    /// The storm along that path: as strong as recorded at sea, and decaying from its own landfall.
    pub(crate) fn copy(&self, copy: usize, path: Vec<Position>) -> Track {
        let is_on_land =
            self.is_on_land.get_or_init(|| self.fixes.iter().map(|fix| fix.position.is_on_land()).collect());
        // Rough ground costs a share at landfall, which the storm has back as soon as it is at sea again.
        let (mut wind_mps, mut friction_mps, mut held_h) = (self.fixes[0].sustained_wind_mps, 0.0, 0.0);
        let mut was_ashore = path[0].is_on_land();
        let mut fixes: Vec<Fix> = Vec::with_capacity(path.len());
        for (step, (recorded, position)) in self.fixes.iter().zip(path).enumerate() {
            let before = &self.fixes[step.saturating_sub(1)];
            let (hours, is_ashore) = (recorded.time_h - before.time_h, position.is_on_land());
            held_h = if is_on_land[step] { held_h + hours } else { 0.0 };
            let mut shape = *recorded;
            if is_ashore {
                let (floor_mps, left) = (BACKGROUND_MPS.min(wind_mps), (-DECAY_PER_H * hours).exp());
                friction_mps =
                    left * if was_ashore { friction_mps } else { (1.0 - LANDFALL_FACTOR) * wind_mps };
                wind_mps = floor_mps + (wind_mps - floor_mps) * left;
            } else if is_on_land[step] && held_h <= MAX_HOLD_H && recorded.sustained_wind_mps <= wind_mps {
                shape = fixes.last().copied().unwrap_or(shape);
            } else {
                let excess_mps = (wind_mps - before.sustained_wind_mps) * (-hours / RECOVERY_H).exp();
                wind_mps = (recorded.sustained_wind_mps + excess_mps).clamp(0.0, 150.0);
            }
            was_ashore = is_ashore;
            let felt_mps = wind_mps - if is_ashore { friction_mps } else { 0.0 };
            fixes.push(Fix { time_h: recorded.time_h, position, ..with_wind(shape, felt_mps) });
        }
        let Track { id, name, weight, .. } = self.track;
        Track::new(format!("{id}-{copy}"), name, fixes).with_weight(*weight)
    }
}

/// The pressure drop follows the square of the wind, which keeps the profile's shape.
fn with_wind(fix: Fix, wind_mps: f64) -> Fix {
    let ambient_mbar = WindSettings::default().ambient_pressure_mbar;
    let scale = (wind_mps / fix.sustained_wind_mps).powi(2);
    let pressure_mbar = fix.central_pressure_mbar.map(|own| ambient_mbar - (ambient_mbar - own) * scale);
    let central_pressure_mbar = pressure_mbar.filter(|mbar| (800.0..=1_100.0).contains(mbar));
    Fix { sustained_wind_mps: wind_mps, central_pressure_mbar, ..fix }
}

fn between(from: &Fix, to: &Fix, share: f64) -> Fix {
    if share == 0.0 {
        return *from;
    }
    let blend = |from: f64, to: f64| from + share * (to - from);
    let radius_km = |fix: &Fix| {
        let gradient_wind_mps = fix.sustained_wind_mps / WindSettings::default().surface_factor;
        fix.max_wind_radius_km
            .unwrap_or_else(|| estimated_radius_km(gradient_wind_mps, fix.position.latitude))
    };
    let pressures_mbar = from.central_pressure_mbar.zip(to.central_pressure_mbar);
    let position = position_between(from.position, to.position, share);
    Fix::new(blend(from.time_h, to.time_h), position, blend(from.sustained_wind_mps, to.sustained_wind_mps))
        .with_central_pressure_mbar(pressures_mbar.map(|(from, to)| blend(from, to)))
        .with_max_wind_radius_km(
            from.max_wind_radius_km.or(to.max_wind_radius_km).map(|_| blend(radius_km(from), radius_km(to))),
        )
}

fn moved(from: Position, north_deg: f64, east_deg: f64) -> Position {
    Position::new((from.latitude + north_deg).clamp(-89.0, 89.0), wrapped(from.longitude + east_deg))
}

fn narrowing(at: Position) -> f64 {
    at.latitude.to_radians().cos()
}

fn wrapped(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}
