//! Charts with two labelled axes.

mod axis;
mod layer;

use axis::Scale;
pub(crate) use axis::{Axis, round_step};
pub(crate) use layer::{Layer, stairs};

use crate::geometry::{Point, path, picture, point, polyline};
use crate::html::{Html, element, note};
use crate::legend::legend;

pub(crate) const FULL_WIDTH: f64 = 960.0;
pub(crate) const HALF_WIDTH: f64 = 470.0;
/// The width of a digit in the pictures' font.
const DIGIT_WIDTH: f64 = 7.3;

pub(crate) struct Chart {
    title: String,
    size: Point,
    across: Axis,
    up: Axis,
    layers: Vec<Layer>,
    /// Labelled points.
    remarks: Vec<(Point, String)>,
    /// Where upright lines divide the chart.
    dividers: Vec<f64>,
    note: Option<String>,
}

/// The area within the axes.
struct Plot {
    origin: Point,
    far: Point,
    across: Scale,
    up: Scale,
}

impl Chart {
    /// A chart of half the page's width.
    pub fn new(title: impl Into<String>, across: Axis, up: Axis) -> Self {
        let (title, size) = (title.into(), point(HALF_WIDTH, 270.0));
        Self { title, size, across, up, layers: vec![], remarks: vec![], dividers: vec![], note: None }
    }

    pub fn wide(self, height: f64) -> Self {
        Self { size: point(FULL_WIDTH, height), ..self }
    }

    pub fn layers(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        self.layers.extend(layers);
        self
    }

    pub fn remarks(self, remarks: Vec<(Point, String)>) -> Self {
        Self { remarks, ..self }
    }

    pub fn dividers(self, dividers: Vec<f64>) -> Self {
        Self { dividers, ..self }
    }

    pub fn note(self, note: impl Into<Option<String>>) -> Self {
        Self { note: note.into(), ..self }
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        self.layers.iter().flat_map(|layer| &layer.shapes).flatten()
    }

    fn plot(&self) -> Plot {
        let up = self.up.fitted(self.points().map(|at| at.y), self.size.y / 36.0);
        let across = self.across.fitted(self.points().map(|at| at.x), self.size.x / 70.0);
        let label_width = |tick: &(f64, String)| DIGIT_WIDTH * tick.1.chars().count() as f64;
        let left = 30.0 + up.ticks.iter().map(label_width).fold(0.0, f64::max);
        let right = 8.0 + across.ticks.last().map_or(0.0, label_width) / 2.0;
        Plot { origin: point(left, self.size.y - 44.0), far: point(self.size.x - right, 10.0), across, up }
    }

    fn titles(&self, plot: &Plot) -> Html {
        let middle = (plot.origin + plot.far) * 0.5;
        let upright = element("text").with("transform", "rotate(-90)").at(point(-middle.y, 10.0));
        let below = element("text").at(point(middle.x, self.size.y - 10.0));
        below.around(self.across.title.as_str()).then(upright.around_any(self.up.title.as_str()))
    }

    /// Each remark stands beside its point, towards the middle, unless an earlier one is in the way.
    fn drawn_remarks(&self, plot: &Plot) -> Html {
        let mut taken: Vec<Point> = Vec::new();
        let remarks = self.remarks.iter().filter(|remark| remark.0.is_finite()).filter_map(|(at, text)| {
            let at = plot.place(*at);
            if taken.iter().any(|other| (other.x - at.x).abs() < 110.0 && (other.y - at.y).abs() < 15.0) {
                return None;
            }
            taken.push(at);
            let (class, shift) =
                if at.x > plot.far.x - 130.0 { ("halo end", -8.0) } else { ("halo start", 8.0) };
            let beside = point(at.x + shift, (at.y - 11.0).max(8.0));
            Some(element("text").class(class).at(beside).around(text.as_str()))
        });
        remarks.collect()
    }
}

impl Plot {
    fn place(&self, value: Point) -> Point {
        let size = self.far - self.origin;
        self.origin + point(self.across.share(value.x) * size.x, self.up.share(value.y) * size.y)
    }

    fn upright(&self, value: f64) -> String {
        let foot = point(self.place(point(value, 0.0)).x, self.origin.y);
        polyline([foot, point(foot.x, self.far.y)])
    }

    fn frame(&self) -> Html {
        let (mut gridlines, mut labels) = (String::new(), Html::default());
        let corners = [point(self.origin.x, self.far.y), self.origin, point(self.far.x, self.origin.y)];
        let mut axes = polyline(corners);
        for (value, label) in &self.up.ticks {
            let start = point(self.origin.x, self.place(point(0.0, *value)).y);
            gridlines += &polyline([start, point(self.far.x, start.y)]);
            labels = labels.then(element("text").class("end").at(start - point(6.0, 0.0)).around(&**label));
        }
        for (value, label) in &self.across.ticks {
            let foot = point(self.place(point(*value, 0.0)).x, self.origin.y);
            axes += &polyline([foot, foot + point(0.0, 4.0)]);
            labels = labels.then(element("text").at(foot + point(0.0, 14.0)).around(&**label));
        }
        path("gridline", &gridlines).then(path("axis", &axes)).then(labels)
    }
}

/// A chart without data is left out.
impl From<Chart> for Html {
    fn from(chart: Chart) -> Self {
        if chart.points().next().is_none() {
            return Self::default();
        }
        let plot = chart.plot();
        let dividers: String = chart.dividers.iter().map(|&value| plot.upright(value)).collect();
        let drawing = (plot.frame())
            .then(Self::from_iter(chart.layers.iter().map(|layer| layer.drawn(|value| plot.place(value)))))
            .then(path("divider", &dividers))
            .then(chart.titles(&plot))
            .then(chart.drawn_remarks(&plot));
        let content = (element("figcaption").around(chart.title.as_str()))
            .then(picture(chart.size, &chart.title).around(drawing))
            .then(legend(chart.layers.iter().filter_map(Layer::key)))
            .then(chart.note.map(note));
        element("figure").around(content)
    }
}
