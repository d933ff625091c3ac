//! The points at which winds are found.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Position;
use crate::error::{Checked, check_position, check_range, require};
use crate::wind::position_between;

/// Named places, the routes between them, and how their winds are found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// Footprints find a place by its name, and tracks by its position.
    pub places: Vec<(String, Option<Position>)>,
    /// Pairs of places between which tracks also give winds.
    pub routes: Vec<[usize; 2]>,
    /// A sustained wind up to this counts as none. Default 0.
    pub calm_mps: f64,
    /// Whether tracks' winds know land from sea. Default true.
    pub terrain: bool,
}

/// The places, then the points inside each route.
pub(super) struct Points {
    pub(super) positions: Vec<Option<Position>>,
    /// By a route's ends, the lower first.
    pub(super) inside: BTreeMap<[usize; 2], Range<usize>>,
}

impl Layout {
    /// Places without routes.
    pub fn new(places: Vec<(String, Option<Position>)>) -> Self {
        Self { places, routes: Vec::new(), calm_mps: 0.0, terrain: true }
    }

    pub(super) fn validate(&self) -> Checked {
        check_range("calm_mps", self.calm_mps, 0.0..=100.0)?;
        self.places.iter().filter_map(|place| place.1).try_for_each(check_position)?;
        self.routes.iter().flatten().try_for_each(|&place| self.check_place(place))
    }

    pub(super) fn check_place(&self, place: usize) -> Checked {
        require(place < self.places.len(), "place", place as f64, || format!("below {}", self.places.len()))
    }

    /// Without a spacing, the places alone.
    pub(super) fn points(&self, spacing_km: Option<f64>) -> Points {
        let mut positions = Vec::from_iter(self.places.iter().map(|place| place.1));
        let mut inside = BTreeMap::new();
        for &[one, other] in &self.routes {
            let ends = [one.min(other), one.max(other)];
            let (Some(from), Some(to), Some(spacing_km)) =
                (positions[ends[0]], positions[ends[1]], spacing_km)
            else {
                continue;
            };
            inside.entry(ends).or_insert_with(|| {
                let (first, spans) = (positions.len(), (from.distance_km(to) / spacing_km).ceil());
                positions.extend(
                    (1..spans as usize).map(|point| Some(position_between(from, to, point as f64 / spans))),
                );
                first..positions.len()
            });
        }
        Points { positions, inside }
    }
}
