//! Places for buses without a position, such that distances on the map follow distances in the grid.
//!
//! This is stress minimisation by stochastic gradient descent, after Zheng, Pawar and Goodman. In a large
//! grid, each bus is tied to its neighbours and to a few well-spread pivots only.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::graph::{Graph, UNREACHED};
use super::projection::sorted;
use crate::geometry::{Point, Rectangle, point};

/// About how many springs to pivots there are, which bounds the work.
const SPRING_BUDGET: usize = 120_000;
const SWEEPS: u32 = 30;
const LAST_RATE: f64 = 0.05;

/// Pulls `bus` to a distance from `other`.
struct Spring {
    bus: usize,
    other: usize,
    hops: f64,
}

/// A point for each bus. Those that have an anchor stay there.
pub(super) fn arranged(graph: &Graph, anchors: &[Option<Point>]) -> Vec<Point> {
    if anchors.iter().all(Option::is_some) {
        return anchors.iter().flatten().copied().collect();
    }
    let mut springs = springs(graph, anchors);
    let bounds = Rectangle::around(anchors.iter().flatten().copied());
    let hop_length = hop_length(&springs, anchors).unwrap_or(1.0);
    let start =
        |bus: usize| bounds.centre + Point::direction_number(bus) * (hop_length * (bus as f64).sqrt());
    let mut points: Vec<Point> = (0..anchors.len()).map(|bus| anchors[bus].unwrap_or(start(bus))).collect();
    springs.retain(|spring| anchors[spring.bus].is_none());
    let first_rate = springs.iter().map(|spring| spring.hops).fold(1.0, f64::max).powi(2);
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for sweep in 0..SWEEPS {
        let rate = first_rate * (LAST_RATE / first_rate).powf(f64::from(sweep) / f64::from(SWEEPS - 1));
        springs.shuffle(&mut random);
        for &Spring { bus, other, hops } in &springs {
            let apart = points[bus] - points[other];
            let excess = 1.0 - hops * hop_length / apart.length().max(1e-9 * hop_length);
            points[bus] = points[bus] - apart * (0.5 * excess * (rate / (hops * hops)).min(1.0));
        }
    }
    if anchors.iter().all(Option::is_none) { levelled(points) } else { points }
}

fn springs(graph: &Graph, anchors: &[Option<Point>]) -> Vec<Spring> {
    let count = anchors.len();
    let mut springs = Vec::new();
    for (bus, neighbours) in graph.neighbours.iter().enumerate() {
        springs.extend(neighbours.iter().map(|&other| Spring { bus, other, hops: 1.0 }));
    }
    let mut hops_to_pivots = vec![UNREACHED; count];
    let mut pivot = anchors.iter().position(Option::is_some).unwrap_or(0);
    for _ in 0..(SPRING_BUDGET / count).max(4).min(count) {
        for (bus, hops) in graph.hops_from(pivot).into_iter().enumerate() {
            hops_to_pivots[bus] = hops_to_pivots[bus].min(hops);
            springs.extend((hops > 1).then(|| Spring { bus, other: pivot, hops: f64::from(hops) }));
        }
        pivot = (0..count).max_by_key(|&bus| hops_to_pivots[bus]).unwrap_or(0);
    }
    springs
}

/// The median length of one hop between anchored buses.
fn hop_length(springs: &[Spring], anchors: &[Option<Point>]) -> Option<f64> {
    let length =
        |spring: &Spring| Some((anchors[spring.bus]? - anchors[spring.other]?).length() / spring.hops);
    let lengths = sorted(springs.iter().filter_map(length).filter(|&length| length > 0.0));
    lengths.get(lengths.len() / 2).copied()
}

/// Turns the points so that their longest extent runs across the page.
fn levelled(points: Vec<Point>) -> Vec<Point> {
    let centre = Rectangle::around(points.iter().copied()).centre;
    let doubled_angles =
        points.iter().map(|&at| at - centre).map(|at| point(at.x * at.x - at.y * at.y, 2.0 * at.x * at.y));
    let sum = doubled_angles.fold(Point::default(), |sum, next| sum + next);
    let across = Point::towards(sum.y.atan2(sum.x) / 2.0);
    points.into_iter().map(|at| point(at.dot(across), at.dot(across.turned_right()))).collect()
}
