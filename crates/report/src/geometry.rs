//! Points and boxes in a drawing, where `y` grows downwards.

use std::fmt;
use std::ops::{Add, Mul, Sub};

use crate::html::{Element, Html, element};

const GOLDEN_ANGLE_RAD: f64 = 2.399_963_229_728_653;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub fn towards(angle_rad: f64) -> Self {
        point(angle_rad.cos(), angle_rad.sin())
    }

    /// A direction of its own for each index.
    pub fn direction_number(index: usize) -> Self {
        Self::towards(index as f64 * GOLDEN_ANGLE_RAD)
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn stretched(self, factors: Self) -> Self {
        point(self.x * factors.x, self.y * factors.y)
    }

    pub fn turned_right(self) -> Self {
        point(-self.y, self.x)
    }

    pub fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", pixels(self.x), pixels(self.y))
    }
}

/// A coordinate that is short and finite, whatever the data.
pub(crate) fn pixels(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { (value.clamp(-1e6, 1e6) * 10.0).round() / 10.0 + 0.0 }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rectangle {
    pub centre: Point,
    pub size: Point,
}

impl Rectangle {
    /// The smallest that holds all points; without any, one of no size at the origin.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let corners = points.into_iter().map(|at| (at, at)).reduce(|(low, high), (at, _)| {
            (point(low.x.min(at.x), low.y.min(at.y)), point(high.x.max(at.x), high.y.max(at.y)))
        });
        let (low, high) = corners.unwrap_or_default();
        Self { centre: (low + high) * 0.5, size: high - low }
    }

    pub fn corner(self) -> Point {
        self.centre - self.size * 0.5
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { size: self.size + point(margin, margin) * 2.0, ..self }
    }

    pub fn overlaps(self, other: Self) -> bool {
        let (apart, reach) = (self.centre - other.centre, (self.size + other.size) * 0.5);
        apart.x.abs() <= reach.x && apart.y.abs() <= reach.y
    }

    pub fn contains(self, at: Point) -> bool {
        self.overlaps(Self { centre: at, size: Point::default() })
    }

    pub fn nearest_to(self, at: Point) -> Point {
        let (low, high) = (self.corner(), self.corner() + self.size);
        point(at.x.max(low.x).min(high.x), at.y.max(low.y).min(high.y))
    }
}

/// The path data of straight lines through the points.
pub(crate) fn polyline(points: impl IntoIterator<Item = Point>) -> String {
    let commands = points.into_iter().enumerate();
    commands.map(|(index, at)| format!("{}{at}", if index == 0 { 'M' } else { 'L' })).collect()
}

/// A path, or nothing if it has no data.
pub(crate) fn path(class: &'static str, data: &str) -> Html {
    (!data.is_empty()).then(|| element("path").class(class).with("d", data).empty()).into()
}

/// Round dots, as wide as the class's stroke.
pub(crate) fn dots(points: impl IntoIterator<Item = Point>) -> String {
    points.into_iter().map(|at| format!("M{at}h0")).collect()
}

impl Element {
    pub fn at(self, position: Point) -> Self {
        self.with("x", pixels(position.x)).with("y", pixels(position.y))
    }
}

pub(crate) fn rectangle(class: &'static str, place: Rectangle) -> Html {
    let rectangle = element("rect").class(class).at(place.corner()).with("rx", 3);
    rectangle.with("width", pixels(place.size.x)).with("height", pixels(place.size.y)).empty()
}

/// A picture that scales with the page.
pub(crate) fn picture(size: Point, description: &str) -> Element {
    element("svg").with("viewBox", format!("0 0 {size}")).with("role", "img").with("aria-label", description)
}

/// Content that keeps its size, and its place beside the anchor, when a map is zoomed.
pub(crate) fn pinned(anchor: Point, content: Html) -> Html {
    let origin = format!("transform-origin:{}px {}px", pixels(anchor.x), pixels(anchor.y));
    element("g").class("pin").with("style", origin).around(content)
}
