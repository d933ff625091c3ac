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
        let coasts = BANDS[band(self.latitude)].iter().filter_map(|edge| crossing(edge, self.latitude));
        let to_the_east = |coast: f64| TURNS_DEG.iter().filter(|&turn| coast > longitude + turn).count();
        coasts.map(to_the_east).sum::<usize>() % 2 == 1
    }
}

/// The closed rings of land that touch a box, each whole, with its first point repeated last.
///
/// Fill them by the even-odd rule. Their longitudes continue those of the box, so near the date line they pass 180.
/// A box whose east is less than its west crosses that line.
pub fn coastlines(south_west: Position, north_east: Position) -> Vec<Vec<Position>> {
    let west = south_west.longitude;
    let east = north_east.longitude + if north_east.longitude < west { 360.0 } else { 0.0 };
    let mut touching = Vec::new();
    for (ring, turn) in RINGS.iter().flat_map(|ring| TURNS_DEG.map(|turn| (ring, turn))) {
        let enters = |edge: &[Position]| {
            let spans =
                |[from, to]: [f64; 2], least: f64, most: f64| from.max(to) >= least && from.min(to) <= most;
            spans([edge[0].latitude, edge[1].latitude], south_west.latitude, north_east.latitude)
                && spans([edge[0].longitude, edge[1].longitude], west - turn, east - turn)
        };
        let coasts = ring.windows(2).filter_map(|edge| crossing(edge, south_west.latitude));
        let surrounds = coasts.filter(|&coast| coast > west - turn).count() % 2 == 1;
        if surrounds || ring.windows(2).any(enters) {
            touching.push(
                ring.iter().map(|point| Position::new(point.latitude, point.longitude + turn)).collect(),
            );
        }
    }
    touching
}

/// The longitude at which an edge crosses a parallel.
fn crossing(edge: &[Position], latitude: f64) -> Option<f64> {
    let (from, to) = (edge[0], edge[1]);
    ((from.latitude > latitude) != (to.latitude > latitude)).then(|| {
        from.longitude
            + (latitude - from.latitude) / (to.latitude - from.latitude) * (to.longitude - from.longitude)
    })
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
        assert!(coastlines(Position::new(-45.0, -130.0), Position::new(-40.0, -120.0)).is_empty());
        assert_eq!(coastlines(Position::new(38.0, -100.0), Position::new(39.0, -99.0)).len(), 1);
        let fiji = coastlines(Position::new(-20.0, 176.0), Position::new(-15.0, -178.0));
        assert!(fiji.len() > 2 && fiji.iter().flatten().all(|point| (point.longitude - 179.0).abs() < 5.0));
    }
}
