//! Land and sea under a map.

use stormgrid_globe::coastlines;
use stormgrid_grid_model::Position;

use super::layout::View;
use super::projection::Projection;
use crate::geometry::{Point, path, polyline, rectangle};
use crate::html::Html;

/// Land is cut off this far outside the picture, where its edge does not show.
const MARGIN: f64 = 40.0;
/// Closer points of a coast are drawn as one.
const FINEST: f64 = 1.0;

/// Nothing, if no land is in view.
pub(super) fn drawn(projection: &Projection, view: &View) -> Html {
    let [south_west, north_east] = projection.corners(view.canvas.grown(MARGIN), |at| view.place(at));
    let within = |at: Position| {
        Position::new(
            at.latitude.max(south_west.latitude).min(north_east.latitude),
            at.longitude.max(south_west.longitude).min(north_east.longitude),
        )
    };
    let rings = coastlines(south_west, north_east).into_iter();
    let rings =
        rings.map(|ring| thinned(ring.into_iter().map(|at| view.place(projection.place(within(at))))));
    let land: String = rings.filter(|ring| ring.len() > 3).map(|ring| polyline(ring) + "Z").collect();
    if land.is_empty() {
        Html::default()
    } else {
        rectangle("sea", view.canvas.grown(3.0)).then(path("land", &land))
    }
}

/// Without the points that cannot be told apart, and those that were pushed onto one edge.
fn thinned(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for next in points {
        match kept.as_mut_slice() {
            [.., before, last]
                if (before.x == last.x && last.x == next.x) || (before.y == last.y && last.y == next.y) =>
            {
                *last = next
            }
            [.., last] if (next - *last).length() < FINEST => {}
            _ => kept.push(next),
        }
    }
    kept
}
