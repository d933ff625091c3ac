//! Where the buses of a grid lie, and where they land in one picture.

use stormgrid_grid_model::{Grid, Position};

use super::graph::Graph;
use super::projection::Projection;
use super::springs::arranged;
use crate::geometry::{Point, Rectangle, point};

/// With more buses in view, they are drawn small and where they are.
const MOST_SEPARATED: usize = 400;
/// Below this distance between buses, their names would not fit.
const SPACING_FOR_NAMES: f64 = 19.0;

/// How much wider a map may become if its distances are not true anyway.
const MOST_STRETCH: f64 = 1.4;

/// The buses in a plane. All maps of a page share it.
pub(crate) struct Layout {
    points: Vec<Point>,
    pub(super) projection: Option<Projection>,
    /// By bus: whether its place is made up, on a map where that of others is real.
    pub(super) is_guessed: Vec<bool>,
}

/// The buses in a picture.
pub(super) struct View {
    pub canvas: Rectangle,
    pub points: Vec<Point>,
    pub visible: Vec<usize>,
    /// The distance that buses keep; 0 on a dense map.
    pub spacing: f64,
    pub has_moved_buses: bool,
    /// Pixels for each km of the plane, across and down.
    pub scale: Point,
    middle: Point,
}

impl Layout {
    pub fn new(grid: &Grid) -> Self {
        let positions: Vec<Position> = grid.buses.iter().filter_map(|bus| bus.position).collect();
        let projection = Projection::new(&positions);
        let anchors: Vec<Option<Point>> =
            grid.buses.iter().map(|bus| Some(projection.as_ref()?.place(bus.position?))).collect();
        let is_guessed = anchors.iter().map(|anchor| anchor.is_none() && projection.is_some()).collect();
        Self { points: arranged(&Graph::new(grid), &anchors), projection, is_guessed }
    }

    /// Whether a picture of these buses alone would be much larger than their part of the whole map.
    pub(super) fn is_worth_a_close_up(&self, buses: &[usize]) -> bool {
        let is_small = self.bounds(buses).size.length() < 0.6 * self.bounds(&[]).size.length();
        self.points.len() > 100 && !buses.is_empty() && is_small
    }

    /// The surroundings of the buses in focus, or of all if there are none.
    fn bounds(&self, focus: &[usize]) -> Rectangle {
        let whole = Rectangle::around(self.points.iter().copied());
        let part = Rectangle::around(focus.iter().map(|&bus| self.points[bus]));
        if focus.is_empty() { whole } else { part.grown(0.005 * whole.size.length()) }
    }

    /// The size of a picture of some bounds, and its scale.
    fn fitted(&self, bounds: Rectangle, width: f64) -> (Point, Point) {
        let margin = 18.0 + 0.03 * width;
        let tallest = match self.points.len() {
            ..12 => 160.0 + 0.28 * width,
            50..=MOST_SEPARATED => 60.0 + 0.9 * width,
            _ => 130.0 + 0.56 * width,
        };
        let widest = (width - 2.5 * margin) / bounds.size.x.max(1e-9);
        let down = widest.min((tallest - 2.0 * margin) / bounds.size.y.max(1e-9));
        let is_to_scale = self.projection.as_ref().is_some_and(Projection::is_to_scale);
        let across = if is_to_scale { down } else { widest.min(MOST_STRETCH * down) };
        (point(width, (bounds.size.y * down + 2.0 * margin).max(0.5 * tallest).round()), point(across, down))
    }

    pub(super) fn view(&self, width: f64, focus: &[usize]) -> View {
        let bounds = self.bounds(focus);
        let (size, scale) = self.fitted(bounds, width);
        let canvas = Rectangle { centre: size * 0.5, size };
        let points: Vec<Point> =
            self.points.iter().map(|&at| canvas.centre + (at - bounds.centre).stretched(scale)).collect();
        let visible: Vec<usize> = (0..points.len()).filter(|&bus| canvas.contains(points[bus])).collect();
        let fair_spacing = 0.3 * (size.x * size.y / visible.len().max(1) as f64).sqrt();
        let is_dense = visible.len() > MOST_SEPARATED || !focus.is_empty();
        let spacing = if is_dense { 0.0 } else { fair_spacing.min(46.0) };
        let (has_moved_buses, middle) = (false, bounds.centre);
        let mut view = View { canvas, points, visible, spacing, has_moved_buses, scale, middle };
        view.separate_buses();
        view
    }
}

impl View {
    pub fn is_dense(&self) -> bool {
        self.spacing < 11.0
    }

    pub fn has_room_for_names(&self) -> bool {
        self.spacing >= SPACING_FOR_NAMES
    }

    /// Where a point of the layout's plane lands.
    pub fn place(&self, at: Point) -> Point {
        self.canvas.centre + (at - self.middle).stretched(self.scale)
    }

    /// The part of this picture that another one shows.
    pub fn part_in(&self, other: &Self) -> Rectangle {
        let shrinking = point(self.scale.x / other.scale.x, self.scale.y / other.scale.y);
        Rectangle { centre: self.place(other.middle), size: other.canvas.size.stretched(shrinking) }
    }

    fn separate_buses(&mut self) {
        let inside = self.canvas.grown(-14.0);
        for _ in 0..if self.spacing > 0.0 { 80 } else { 0 } {
            let mut is_settled = true;
            for (rank, &bus) in self.visible.iter().enumerate() {
                for &other in &self.visible[..rank] {
                    let apart = self.points[bus] - self.points[other];
                    let distance = apart.length();
                    if distance < 0.95 * self.spacing {
                        let away = if distance > 1e-6 {
                            apart * distance.recip()
                        } else {
                            Point::direction_number(bus)
                        };
                        let push = away * (0.3 * (self.spacing - distance));
                        self.points[bus] = inside.nearest_to(self.points[bus] + push);
                        self.points[other] = inside.nearest_to(self.points[other] - push);
                        is_settled = false;
                    }
                }
            }
            if is_settled {
                return;
            }
            self.has_moved_buses = true;
        }
    }
}
