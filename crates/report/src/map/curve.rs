//! The course of each branch: parallel ones fan out, and none runs through a bus that it does not serve.

use std::collections::BTreeMap;

use super::layout::View;
use super::scene::Branch;
use super::style::Stroke;
use crate::geometry::Point;

/// A parabola between two buses.
#[derive(Clone, Copy, Default)]
pub(super) struct Curve {
    start: Point,
    end: Point,
    /// How far its middle lies beside the straight line.
    bulge: f64,
}

impl Curve {
    pub fn length(self) -> f64 {
        (self.end - self.start).length()
    }

    fn sideways(self) -> Point {
        (self.end - self.start).turned_right() * self.length().max(1e-9).recip()
    }

    pub fn at(self, share: f64) -> Point {
        let aside = 4.0 * share * (1.0 - share) * self.bulge;
        self.start + (self.end - self.start) * share + self.sideways() * aside
    }

    /// Points along it, close enough that no label fits between them.
    pub fn samples(self) -> impl Iterator<Item = Point> {
        let count = (self.length() / 7.0).clamp(2.0, 150.0) as u32;
        (1..count).map(move |index| self.at(f64::from(index) / f64::from(count)))
    }

    pub fn data(self) -> String {
        let Self { start, end, bulge } = self;
        let control = self.at(0.5) + self.sideways() * bulge;
        if bulge == 0.0 { format!("M{start}L{end}") } else { format!("M{start}Q{control} {end}") }
    }

    /// Roughly how far it stays from a point that lies beside it.
    fn clearance(self, from: Point) -> f64 {
        let along = self.end - self.start;
        let share = (from - self.start).dot(along) / along.dot(along);
        if (0.0..=1.0).contains(&share) { (self.at(share) - from).length() } else { f64::INFINITY }
    }
}

/// One curve for each branch.
pub(super) fn curves(view: &View, branches: &[Branch]) -> Vec<Curve> {
    let mut corridors: BTreeMap<[usize; 2], Vec<usize>> = BTreeMap::new();
    for (index, Branch { buses: [from, to], .. }) in branches.iter().enumerate() {
        corridors.entry([*from.min(to), *from.max(to)]).or_default().push(index);
    }
    let mut curves = vec![Curve::default(); branches.len()];
    for (buses, members) in corridors {
        let straight = Curve { start: view.points[buses[0]], end: view.points[buses[1]], bulge: 0.0 };
        let has_heavy = members.iter().any(|&member| branches[member].stroke >= Stroke::NewAc);
        let lane = if view.is_dense() { 2.5 } else { 5.0 } * if has_heavy { 2.0 } else { 1.0 };
        let fan = (lane * (members.len() - 1) as f64).min(0.6 * straight.length()).min(48.0);
        let detour = if view.is_dense() { 0.0 } else { detour(view, buses, straight, fan) };
        for (rank, &member) in members.iter().enumerate() {
            let bulge = detour + fan * (rank as f64 / (members.len() - 1).max(1) as f64 - 0.5);
            curves[member] = Curve { bulge, ..straight };
        }
    }
    curves
}

/// The smallest bulge that clears other buses, or else the one that comes closest to it.
fn detour(view: &View, ends: [usize; 2], straight: Curve, fan: f64) -> f64 {
    let enough = 0.25 * view.spacing + 0.5 * fan;
    let clearance = |bulge: f64| {
        let others = view.visible.iter().filter(|bus| !ends.contains(bus));
        others.map(|&bus| Curve { bulge, ..straight }.clearance(view.points[bus])).fold(enough, f64::min)
    };
    let mut best = (0.0, clearance(0.0));
    for steps in [1.0, -1.0, 2.0, -2.0, 3.0, -3.0] {
        let bulge = steps * 0.22 * view.spacing;
        if best.1 < enough && clearance(bulge) > best.1 + 1.0 {
            best = (bulge, clearance(bulge));
        }
    }
    best.0
}
