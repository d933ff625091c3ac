//! Points and lines as the geometries of RFC 7946.

use serde_json::{Value, json};
use stormgrid_grid_model::Position;

use super::rounded;

/// Longitude first, and from -180 to 180.
fn coordinates(position: Position) -> [f64; 2] {
    let is_in_range = position.longitude.abs() <= 180.0;
    let longitude =
        if is_in_range { position.longitude } else { (position.longitude + 180.0).rem_euclid(360.0) - 180.0 };
    [longitude, position.latitude].map(rounded)
}

pub(super) fn point(position: Position) -> Value {
    json!({ "type": "Point", "coordinates": coordinates(position) })
}

/// A line through the positions, cut where it crosses the antimeridian.
pub(super) fn line(positions: &[Position]) -> Value {
    let [first, rest @ ..] = positions else { return Value::Null };
    if rest.is_empty() {
        return point(*first);
    }
    let mut last = coordinates(*first);
    let (mut parts, mut part) = (Vec::new(), vec![last]);
    for next in rest.iter().copied().map(coordinates) {
        if (next[0] - last[0]).abs() > 180.0 {
            let edge = 180.0_f64.copysign(last[0]);
            let (before, after) = ((edge - last[0]).abs(), (edge + next[0]).abs());
            let latitude = rounded(last[1] + (next[1] - last[1]) * before / (before + after).max(1e-12));
            part.push([edge, latitude]);
            parts.push(std::mem::replace(&mut part, vec![[-edge, latitude]]));
        }
        part.push(next);
        last = next;
    }
    if parts.is_empty() {
        return json!({ "type": "LineString", "coordinates": part });
    }
    parts.push(part);
    json!({ "type": "MultiLineString", "coordinates": parts })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn a_line_is_cut_at_the_antimeridian() {
        let cut = line(&[Position::new(40.0, 179.0), Position::new(44.0, 183.0)]);
        assert_eq!(
            cut["coordinates"],
            json!([[[179.0, 40.0], [180.0, 41.0]], [[-180.0, 41.0], [-177.0, 44.0]]])
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_segment_goes_the_long_way_round(
            places in prop::collection::vec((-90.0..=90.0, -180.0..=360.0), 2..8),
        ) {
            let drawn = line(&Vec::from_iter(places.iter().map(|place| Position::new(place.0, place.1))));
            let parts = if drawn["type"] == "LineString" { json!([drawn["coordinates"]]) } else { drawn["coordinates"].clone() };
            for part in serde_json::from_value::<Vec<Vec<[f64; 2]>>>(parts).unwrap() {
                prop_assert!(part.len() >= 2 && part.iter().all(|at| at[0].abs() <= 180.0 && at[1].abs() <= 90.0));
                prop_assert!(part.windows(2).all(|ends| (ends[0][0] - ends[1][0]).abs() <= 180.0));
            }
        }
    }
}
