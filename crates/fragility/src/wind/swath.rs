//! The peak winds of one track after another over thousands of fixed points.

use std::collections::BTreeMap;

use super::eye::REACH_KM;
use super::field::Stretch;
use super::sphere::Vector;
use super::{Terrain, WindField};
use crate::limits::MAX_SPEED_MPS;
use crate::{Error, Position, Track, WindSettings};

const CELLS_PER_DEGREE: f64 = 2.0;
/// Far from the eye the wind changes slowly, so one more eye is skipped for each such distance.
const STRIDE_KM: f64 = 40.0;
const MAX_STRIDE: usize = 4;

/// Points, grouped so that those which a storm leaves calm cost next to nothing.
pub(crate) struct Region {
    whole: Circle,
    cells: Vec<Cell>,
    settings: WindSettings,
    knows_terrain: bool,
}

struct Cell {
    circle: Circle,
    points: Vec<Point>,
}

struct Point {
    index: usize,
    place: Vector,
    shelter: f64,
}

struct Circle {
    centre: Vector,
    radius_km: f64,
}

impl Circle {
    fn around<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> Self {
        let centre = points.clone().fold(Vector::default(), |sum, point| sum + point.place).with_length(1.0);
        Self { centre, radius_km: points.map(|point| point.place.distance_km(centre)).fold(0.0, f64::max) }
    }
}

impl Region {
    /// Without `knows_terrain`, the surface factor is the same at every distance.
    pub(crate) fn new(
        points: impl Iterator<Item = (usize, Position, Terrain)>,
        settings: WindSettings,
        knows_terrain: bool,
    ) -> Self {
        let mut cells: BTreeMap<[i32; 2], Vec<Point>> = BTreeMap::new();
        for (index, position, terrain) in points {
            let cell = [position.latitude, position.longitude]
                .map(|degrees| (degrees * CELLS_PER_DEGREE).floor() as i32);
            cells.entry(cell).or_default().push(Point {
                index,
                place: position.into(),
                shelter: terrain.shelter(),
            });
        }
        let whole = Circle::around(cells.values().flatten());
        let cells = cells.into_values().map(|points| Cell { circle: Circle::around(points.iter()), points });
        Self { whole, cells: cells.collect(), settings, knows_terrain }
    }

    /// Whether any part of a path may be within reach.
    pub(crate) fn is_near(&self, path: impl Iterator<Item = Position>) -> bool {
        let mut before = None;
        path.map(Vector::from).any(|at| {
            let leg_km = before.replace(at).map_or(0.0, |before| at.distance_km(before));
            at.distance_km(self.whole.centre) <= self.whole.radius_km + REACH_KM + leg_km
        })
    }

    /// The time of the fix that is nearest to any of the points, roughly.
    pub(crate) fn nearest_time_h(&self, track: &Track) -> f64 {
        let distances = track.fixes.iter().map(|fix| {
            let at = Vector::from(fix.position);
            let to_cells = self.cells.iter().map(|cell| cell.circle.centre.distance_km(at));
            (to_cells.fold(f64::INFINITY, f64::min), fix.time_h)
        });
        distances.min_by(|one, other| one.0.total_cmp(&other.0)).map_or(0.0, |(_, time_h)| time_h)
    }

    /// Each point whose peak sustained wind exceeds `floor_mps`, with that wind.
    pub(crate) fn peaks_mps(&self, track: &Track, floor_mps: f64) -> Result<Vec<(usize, f64)>, Error> {
        let field = WindField::new(track, &self.settings)?;
        let touches = |stretch: &Stretch, reach_km: f64, circle: &Circle| {
            stretch.centre.distance_km(circle.centre) <= stretch.extent_km + reach_km + circle.radius_km
        };
        let near = field.stretches.iter().filter(|stretch| touches(stretch, REACH_KM, &self.whole));
        let near = Vec::from_iter(near.map(|stretch| (stretch, self.reach_km(stretch, floor_mps))));
        let (mut peaks, mut threats) = (Vec::new(), Vec::new());
        for Cell { circle, points } in &self.cells {
            threats.clear();
            for &(stretch, _) in
                near.iter().filter(|&&(stretch, reach_km)| touches(stretch, reach_km, circle))
            {
                let nearest_km =
                    stretch.centre.distance_km(circle.centre) - stretch.extent_km - circle.radius_km;
                threats.push((self.ceiling_mps(stretch, nearest_km), stretch));
            }
            threats.sort_by(|one, other| other.0.total_cmp(&one.0));
            for point in points.iter().filter(|_| !threats.is_empty()) {
                let least_mps = floor_mps / point.shelter;
                let peak_mps = self.peak_at_sea_mps(point.place, &threats, least_mps);
                if peak_mps > least_mps {
                    peaks.push((point.index, (peak_mps * point.shelter).min(MAX_SPEED_MPS)));
                }
            }
        }
        peaks.sort_unstable_by_key(|&(index, _)| index);
        Ok(peaks)
    }

    /// `threats` are stretches under their ceilings in the place's cell, highest first.
    fn peak_at_sea_mps(&self, place: Vector, threats: &[(f64, &Stretch)], mut peak_mps: f64) -> f64 {
        for &(ceiling_mps, stretch) in threats {
            if ceiling_mps <= peak_mps {
                break;
            }
            let nearest_km = stretch.centre.distance_km(place) - stretch.extent_km;
            if self.ceiling_mps(stretch, nearest_km) > peak_mps {
                let stride = (1 + (nearest_km / STRIDE_KM) as usize).min(MAX_STRIDE);
                // The first and the last always count, since a track may end where it is nearest.
                for eye in stretch.eyes[1..].iter().rev().step_by(stride).chain(&stretch.eyes[..1]) {
                    peak_mps =
                        peak_mps.max(eye.wind_mps(place, self.surface_factor(eye.centre.distance_km(place))));
                }
            }
        }
        peak_mps
    }

    /// A distance beyond which the stretch stays under a speed.
    fn reach_km(&self, stretch: &Stretch, speed_mps: f64) -> f64 {
        let (mut inside_km, mut outside_km) = (0.0, REACH_KM);
        for _ in 0..6 {
            let middle_km = (inside_km + outside_km) / 2.0;
            *if self.ceiling_mps(stretch, middle_km) > speed_mps {
                &mut inside_km
            } else {
                &mut outside_km
            } = middle_km;
        }
        outside_km
    }

    fn ceiling_mps(&self, stretch: &Stretch, nearest_km: f64) -> f64 {
        stretch.ceiling_beyond_mps(nearest_km, self.surface_factor(nearest_km))
    }

    /// Knaff et al. (2011): 0.90 out to 100 km, falling to 0.75 at 700 km.
    fn surface_factor(&self, distance_km: f64) -> f64 {
        let outwards = if self.knows_terrain { ((distance_km - 100.0) / 600.0).clamp(0.0, 1.0) } else { 0.0 };
        self.settings.surface_factor * (1.0 - outwards * (1.0 - 0.75 / 0.90))
    }
}
