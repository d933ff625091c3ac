//! One series of a chart.

use crate::geometry::{Point, dots, path, point, polyline};
use crate::html::Html;
use crate::legend::{Swatch, entry};
use crate::wording::spread;

/// More points than this cannot be told apart at a chart's width.
const MOST_POINTS: usize = 1600;

pub(crate) struct Layer {
    swatch: Swatch,
    class: &'static str,
    /// Empty for a layer that needs no key.
    label: String,
    pub(super) shapes: Vec<Vec<Point>>,
}

impl Layer {
    pub fn line(class: &'static str, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(Swatch::Line, class, label, [points])
    }

    pub fn marks(label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(Swatch::Dot, "marks", label, [points])
    }

    /// The area between two lines.
    pub fn band(class: &'static str, label: &str, lower: Vec<Point>, upper: Vec<Point>) -> Self {
        Self::new(Swatch::Area, class, label, [upper.into_iter().chain(lower.into_iter().rev())])
    }

    /// Rectangles, each from two opposite corners.
    pub fn bars(class: &'static str, label: &str, corners: impl IntoIterator<Item = [Point; 2]>) -> Self {
        let outline = |[start, end]: [Point; 2]| [start, point(start.x, end.y), end, point(end.x, start.y)];
        Self::new(Swatch::Area, class, label, corners.into_iter().map(outline))
    }

    fn new(
        swatch: Swatch,
        class: &'static str,
        label: &str,
        shapes: impl IntoIterator<Item: IntoIterator<Item = Point>>,
    ) -> Self {
        let shapes = shapes.into_iter().take(MOST_POINTS).map(|shape| {
            let points: Vec<Point> = shape.into_iter().filter(|at| at.is_finite()).collect();
            spread(points.len(), MOST_POINTS).map(|index| points[index]).collect::<Vec<_>>()
        });
        Self {
            swatch,
            class,
            label: label.into(),
            shapes: shapes.filter(|shape| !shape.is_empty()).collect(),
        }
    }

    pub(super) fn drawn(&self, place: impl Fn(Point) -> Point) -> Html {
        let data = self.shapes.iter().map(|shape| {
            let mut points: Vec<Point> = shape.iter().map(|&at| place(at)).collect();
            points.dedup();
            match self.swatch {
                Swatch::Dot => dots(points),
                Swatch::Area => polyline(points) + "Z",
                _ => polyline(points),
            }
        });
        path(self.class, &data.collect::<String>())
    }

    pub(super) fn key(&self) -> Option<Html> {
        let is_needed = !self.label.is_empty() && !self.shapes.is_empty();
        is_needed.then(|| entry(self.swatch, &[self.class], &self.label))
    }
}

/// A line that holds each value until the next point.
pub(crate) fn stairs(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut corners: Vec<Point> = Vec::new();
    for next in points {
        corners.extend(corners.last().map(|last| point(next.x, last.y)));
        corners.push(next);
    }
    corners
}
