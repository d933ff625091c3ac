//! From latitude and longitude to a plane in km, with wide empty stretches shortened.

use stormgrid_grid_model::Position;

use crate::geometry::{Point, Rectangle, point};

const KM_PER_DEGREE: f64 = 111.195;
/// What is left of a shortened stretch, as a share of the longest that is left alone.
const SHORTENED_SHARE: f64 = 0.5;

pub(super) struct Projection {
    centre: Position,
    /// Along each axis, the `(start, length)` of each shortened stretch.
    gaps: [Vec<(f64, f64)>; 2],
    shortened_km: f64,
}

impl Projection {
    /// `None` unless at least two positions differ.
    pub fn new(positions: &[Position]) -> Option<Self> {
        let first = positions.first()?;
        positions.iter().find(|other| first.distance_km(**other) > 1e-3)?;
        // Summing directions finds the middle of a grid that straddles the antimeridian too.
        let directions = positions.iter().map(|at| Point::towards(at.longitude.to_radians()));
        let direction = directions.fold(Point::default(), |sum, next| sum + next);
        let latitudes = sorted(positions.iter().map(|at| at.latitude));
        let longitude = direction.y.atan2(direction.x).to_degrees();
        let centre = Position { latitude: latitudes[latitudes.len() / 2], longitude };
        let plain = Self { centre, gaps: Default::default(), shortened_km: 0.0 };
        let points: Vec<Point> = positions.iter().map(|&at| plain.place(at)).collect();
        Some(plain.shortened([sorted(points.iter().map(|at| at.x)), sorted(points.iter().map(|at| at.y))]))
    }

    fn shortened(self, axes: [Vec<f64>; 2]) -> Self {
        let core = |values: &Vec<f64>| {
            let outliers = if values.len() < 5 { 0 } else { values.len().div_ceil(10) };
            values[values.len() - 1 - outliers] - values[outliers]
        };
        let core_km = axes.iter().map(core).fold(0.0, f64::max);
        // The fewer the buses, the wider the gaps that arise by chance.
        let count = axes[0].len() as f64;
        let longest_km = core_km * if count < 12.0 { 2.0 } else { (1.3 / count.sqrt()).max(0.12) };
        let gaps = axes.map(|values| {
            let gaps = values.windows(2).map(|pair| (pair[0], pair[1] - pair[0]));
            gaps.filter(|gap| core_km > 1e-3 && gap.1 > longest_km).collect()
        });
        Self { gaps, shortened_km: longest_km * SHORTENED_SHARE, ..self }
    }

    pub fn is_to_scale(&self) -> bool {
        self.gaps.iter().all(Vec::is_empty)
    }

    /// The south-western and north-eastern corners of what lands within a rectangle, after `place` has moved it.
    pub fn corners(&self, area: Rectangle, place: impl Fn(Point) -> Point) -> [Position; 2] {
        let Position { latitude, longitude } = self.centre;
        let (top_left, bottom_right) = (area.corner(), area.corner() + area.size);
        let landing = |latitude, longitude| place(self.place(Position::new(latitude, longitude)));
        [point(top_left.x, bottom_right.y), point(bottom_right.x, top_left.y)].map(|corner| {
            Position::new(
                bisected([-90.0, 90.0], |north| landing(north, longitude).y > corner.y),
                bisected([longitude - 179.0, longitude + 179.0], |east| landing(latitude, east).x < corner.x),
            )
        })
    }

    pub fn place(&self, position: Position) -> Point {
        let east_deg = (position.longitude - self.centre.longitude + 180.0).rem_euclid(360.0) - 180.0;
        let narrowing = self.centre.latitude.to_radians().cos().max(0.01);
        let plain = point(east_deg * narrowing, self.centre.latitude - position.latitude) * KM_PER_DEGREE;
        let removed = |gaps: &[(f64, f64)], value: f64| -> f64 {
            let passed = |&(start, length): &(f64, f64)| ((value - start) / length).clamp(0.0, 1.0);
            gaps.iter().map(|gap| passed(gap) * (gap.1 - self.shortened_km)).sum()
        };
        plain - point(removed(&self.gaps[0], plain.x), removed(&self.gaps[1], plain.y))
    }
}

fn bisected([mut low, mut high]: [f64; 2], is_too_low: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..32 {
        let middle = 0.5 * (low + high);
        *if is_too_low(middle) { &mut low } else { &mut high } = middle;
    }
    low
}

pub(super) fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}
