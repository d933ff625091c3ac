//! Land and sea, from Natural Earth at 1:50 million. `data/pack_land.py` makes the data and describes its layout.

use std::sync::LazyLock;

use crate::Position;

const PACKED: &[u8] = include_bytes!("../data/land.bin");
const STEPS_PER_DEGREE: f64 = 250.0;
const BANDS_PER_DEGREE: f64 = 8.0;
/// A ring that crosses the date line runs on past it, so a place is also looked for one turn away.
const TURNS_DEG: [f64; 3] = [0.0, -360.0, 360.0];

static RINGS: LazyLock<Vec<Vec<Position>>> = LazyLock::new(unpack);
/// For each band of latitude, the edges of the coast that enter it.
static BANDS: LazyLock<Vec<Vec<&[Position]>>> = LazyLock::new(|| {
    let mut bands = vec![Vec::new(); band(90.0) + 1];
    for edge in RINGS.iter().flat_map(|ring| ring.windows(2)) {
        let (from, to) = (band(edge[0].latitude), band(edge[1].latitude));
        bands[from.min(to)..=from.max(to)].iter_mut().for_each(|edges| edges.push(edge));
    }
    bands
});

impl Position {
    /// Whether it lies on land, by a coast that is good to a few km. Lakes count as land, the Caspian Sea apart.
    pub fn is_on_land(self) -> bool {
        let longitude = (self.longitude + 180.0).rem_euclid(360.0) - 180.0;
        let mut crossings = 0;
        for edge in &BANDS[band(self.latitude)] {
            let (from, to) = (edge[0], edge[1]);
            if (from.latitude > self.latitude) != (to.latitude > self.latitude) {
                let share = (self.latitude - from.latitude) / (to.latitude - from.latitude);
                let coast = from.longitude + share * (to.longitude - from.longitude);
                crossings += TURNS_DEG.iter().filter(|&turn| coast > longitude + turn).count();
            }
        }
        crossings % 2 == 1
    }
}

/// The closed rings of land whose bounds touch a box, each whole, with its first point repeated last.
///
/// Fill them by the even-odd rule. Their longitudes continue those of the box, so near the date line they pass 180.
/// A box whose east is less than its west crosses that line.
pub fn coastlines(south_west: Position, north_east: Position) -> Vec<Vec<Position>> {
    let west = south_west.longitude;
    let east = north_east.longitude + if north_east.longitude < west { 360.0 } else { 0.0 };
    let mut touching = Vec::new();
    for ring in RINGS.iter() {
        let spans = |degrees: fn(&Position) -> f64, least: f64, most: f64| {
            ring.iter().any(|point| degrees(point) >= least)
                && ring.iter().any(|point| degrees(point) <= most)
        };
        if !spans(|point| point.latitude, south_west.latitude, north_east.latitude) {
            continue;
        }
        for turn in TURNS_DEG {
            if spans(|point| point.longitude, west - turn, east - turn) {
                let turned = |point: &Position| Position::new(point.latitude, point.longitude + turn);
                touching.push(ring.iter().map(turned).collect());
            }
        }
    }
    touching
}

fn band(latitude: f64) -> usize {
    ((latitude.clamp(-90.0, 90.0) + 90.0) * BANDS_PER_DEGREE) as usize
}

fn unpack() -> Vec<Vec<Position>> {
    let mut numbers = PACKED.split_inclusive(|byte| byte & 0x80 == 0).map(|bytes| {
        let zigzag = bytes.iter().rev().fold(0, |high, byte| high << 7 | i32::from(byte & 0x7f));
        (zigzag >> 1) ^ -(zigzag & 1)
    });
    let mut rings = Vec::new();
    while let Some(points) = numbers.next() {
        let (mut east, mut north) = (0, 0);
        let point = |_| {
            east += numbers.next()?;
            north += numbers.next()?;
            Some(Position::new(f64::from(north) / STEPS_PER_DEGREE, f64::from(east) / STEPS_PER_DEGREE))
        };
        rings.push((0..points).map_while(point).collect());
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_places_are_land_or_sea() {
        let land =
            [(29.76, -95.37), (18.2, -66.5), (-17.8, 178.0), (67.0, -176.0), (-85.0, 10.0), (31.0, 262.0)];
        let sea = [(27.0, -93.0), (0.0, 180.0), (42.0, 51.0), (89.0, 0.0), (35.0, 18.0), (f64::NAN, 0.0)];
        for (places, is_land) in [(land, true), (sea, false)] {
            for (latitude, longitude) in places {
                assert_eq!(
                    Position::new(latitude, longitude).is_on_land(),
                    is_land,
                    "{latitude} {longitude}"
                );
            }
        }
    }

    #[test]
    fn land_covers_29_percent_of_the_globe() {
        let points = 20_000;
        let spiral = (0..points).map(f64::from).map(|point| {
            Position::new(
                ((2.0 * point + 1.0) / f64::from(points) - 1.0).asin().to_degrees(),
                point * 137.507_764,
            )
        });
        let share = spiral.filter(|point| point.is_on_land()).count() as f64 / f64::from(points);
        assert!((share - 0.29).abs() < 0.01, "{share}");
    }

    #[test]
    fn a_box_gets_closed_rings_in_its_own_longitudes() {
        assert!(RINGS.iter().all(|ring| ring.len() > 3 && ring.first() == ring.last()));
        assert!(coastlines(Position::new(-60.0, -130.0), Position::new(-58.0, -120.0)).is_empty());
        let fiji = coastlines(Position::new(-20.0, 176.0), Position::new(-15.0, -178.0));
        assert!(fiji.len() > 2 && fiji.iter().flatten().all(|point| (point.longitude - 179.0).abs() < 5.0));
    }
}
