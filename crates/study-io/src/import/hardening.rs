//! Hardenings for the lines that storms reach.

use std::collections::HashSet;

use stormgrid_fragility::{Fix, Track};
use stormgrid_grid_model::{BusId, GridData, Hardening, Line, LineId, Position};

use super::note::Notes;
use super::parallel::SUBSTATION_SIZE_KM;

/// A placeholder, not a quotation.
pub(super) const ASSUMED_MUSD_PER_KM: f64 = 0.8;
/// 64 knots, less what a file may have lost by rounding.
const HURRICANE_MPS: f64 = 32.9;
/// Damaging winds reach about this far from the eye of a storm or of its shifted copies.
const REACH_KM: f64 = 100.0;
/// Fixes are some 100 km apart, so the eye is also looked for between them.
const EYES_PER_LEG: u32 = 6;
const LEAST_KM_PER_DEGREE: f64 = 111.0;

/// Adds a hardening for each exposed line that has none: for those in the hurricane zone if there is one, or else
/// for those with an end near the eye of a hurricane of the `tracks`.
pub(super) fn propose(grid: &mut GridData, tracks: &[Track], musd_per_km: f64, notes: &mut Notes) {
    let has_zone = grid.lines.iter().any(|line| line.hurricane_zone);
    let is_reached = reached_buses(grid, if has_zone { &[] } else { tracks });
    let reached = |bus: BusId| is_reached.get(bus.index()) == Some(&true);
    let rule = if has_zone {
        "in the hurricane zone".to_owned()
    } else {
        format!("with an end within {REACH_KM} km of the eye of a hurricane")
    };
    let priced = format!("lines {rule} may be hardened, at an assumed {musd_per_km} M$ per km");
    let hardened: HashSet<_> = grid.hardenings.iter().map(|hardening| hardening.line).collect();
    let taken: HashSet<_> = grid.hardenings.iter().map(|hardening| &hardening.name).collect();
    let mut proposed = Vec::new();
    for (index, line) in grid.lines.iter().enumerate() {
        let (id, name) = (LineId::from_index(index), format!("{}-hardened", line.name));
        let is_exposed = line.hurricane_zone || reached(line.from) || reached(line.to);
        if !is_exposed || !line.in_service || is_transformer(line) || hardened.contains(&id.into()) {
            continue;
        }
        if line.length_km.is_none() {
            notes.dropped("hardenings of lines without a length, which have no price", &line.name);
        } else if taken.contains(&name) {
            notes.dropped("hardenings whose name is already taken", &name);
        } else {
            notes.approximated(&priced, &line.name);
            proposed.push(Hardening::new(name, id).musd_per_km(musd_per_km));
        }
    }
    if proposed.is_empty() {
        notes.warning(&format!("no hardening is proposed: there is no line {rule}"), "");
    }
    grid.hardenings.extend(proposed);
}

/// Or another branch within a substation.
fn is_transformer(line: &Line) -> bool {
    let is_short = line.length_km.is_some_and(|length_km| length_km < SUBSTATION_SIZE_KM);
    is_short || line.tap_ratio != 1.0 || line.phase_shift_deg != 0.0
}

/// By bus: whether the eye of a hurricane has passed within reach.
fn reached_buses(grid: &GridData, tracks: &[Track]) -> Vec<bool> {
    let positions = || grid.buses.iter().filter_map(|bus| bus.position);
    let Some(first) = positions().next() else { return Vec::new() };
    let extent_km = positions().map(|other| first.distance_km(other)).fold(0.0, f64::max);
    let eyes = tracks.iter().flat_map(|track| hurricane_eyes(&track.fixes));
    let near = Vec::from_iter(eyes.filter(|&eye| first.distance_km(eye) <= extent_km + REACH_KM));
    // The latitudes rule out most eyes far more cheaply than the distance does.
    let is_reached = |bus: Position| {
        let level =
            near.iter().filter(|eye| (eye.latitude - bus.latitude).abs() * LEAST_KM_PER_DEGREE <= REACH_KM);
        level.copied().any(|eye| bus.distance_km(eye) <= REACH_KM)
    };
    grid.buses.iter().map(|bus| bus.position.is_some_and(is_reached)).collect()
}

/// Where a storm's eye was while it had the strength of a hurricane.
fn hurricane_eyes(fixes: &[Fix]) -> impl Iterator<Item = Position> {
    let legs = fixes.iter().zip(fixes.iter().skip(1).chain(fixes.last()));
    legs.flat_map(|(start, end)| {
        let (from, to) = (start.position, end.position);
        let east_deg = (to.longitude - from.longitude + 180.0).rem_euclid(360.0) - 180.0;
        (0..EYES_PER_LEG).filter_map(move |step| {
            let share = f64::from(step) / f64::from(EYES_PER_LEG);
            let between = |start: f64, end: f64| start + share * (end - start);
            let eye = Position::new(between(from.latitude, to.latitude), from.longitude + share * east_deg);
            (between(start.sustained_wind_mps, end.sustained_wind_mps) >= HURRICANE_MPS).then_some(eye)
        })
    })
}
