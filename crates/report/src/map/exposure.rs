//! The wind and the lost load at each bus.

use std::collections::HashMap;

use stormgrid_results::BusExposure;

use super::layout::View;
use super::scene::Scene;
use crate::geometry::{Point, dots, path, pixels};
use crate::html::{Html, element};
use crate::legend::{Swatch, entry};
use crate::wording::{name, rounded};

/// The least gust of each class, in m/s, with its style and its key. The shades darken with the wind.
const GUSTS: [(f64, &str, &str); 4] = [
    (30.0, "gust gust-1", "50-year gust of 30–40 m/s"),
    (40.0, "gust gust-2", "40–50"),
    (50.0, "gust gust-3", "50–60"),
    (60.0, "gust gust-4", "60 or more"),
];
const DISC: &str = "M-6 0a6 6 0 0 0 12 0a6 6 0 0 0-12 0";
const MOST_CIRCLES: usize = 300;
const SMALLEST_RADIUS: f64 = 1.2;

pub(super) struct Exposures<'a> {
    buses: Vec<(Point, &'a BusExposure)>,
    /// The largest loss at any bus, with or without the plan, and the radius that it gets.
    largest_mwh: f64,
    largest_radius: f64,
}

impl<'a> Exposures<'a> {
    pub fn new(scene: &Scene<'a>, view: &View) -> Self {
        let all = scene.validation.map_or(&[][..], |validation| &validation.buses);
        let by_name: HashMap<_, _> = all.iter().map(|exposure| (&exposure.bus, exposure)).collect();
        let placed = |&bus: &usize| Some((view.points[bus], *by_name.get(&scene.grid.buses[bus].name)?));
        let losses = all.iter().flat_map(|bus| [bus.doing_nothing_mwh_per_year, bus.unserved_mwh_per_year]);
        Self {
            buses: view.visible.iter().filter_map(placed).collect(),
            largest_mwh: losses.filter(|loss| loss.is_finite()).fold(0.0, f64::max),
            largest_radius: if view.is_dense() { 12.0 } else { 26.0 },
        }
    }

    fn in_class(&self, class: usize) -> impl Iterator<Item = Point> {
        let class_of = |gust_mps: f64| GUSTS.iter().rposition(|gust| gust_mps >= gust.0);
        self.buses.iter().filter(move |bus| class_of(bus.1.gust_mps) == Some(class)).map(|bus| bus.0)
    }

    pub fn wind(&self) -> Html {
        GUSTS.iter().enumerate().map(|(class, gust)| path(gust.1, &dots(self.in_class(class)))).collect()
    }

    pub fn loss_before(&self) -> Html {
        self.circles("before", |bus| bus.doing_nothing_mwh_per_year)
    }

    pub fn loss_after(&self) -> Html {
        self.circles("after", |bus| bus.unserved_mwh_per_year)
    }

    /// Their areas follow the losses, and small ones lie on top.
    fn circles(&self, class: &'static str, loss_mwh: fn(&BusExposure) -> f64) -> Html {
        let radius = |bus| self.largest_radius * (loss_mwh(bus) / self.largest_mwh).sqrt();
        let mut circles = Vec::from_iter(self.buses.iter().map(|&(at, bus)| (radius(bus), at, bus)));
        circles.retain(|circle| (SMALLEST_RADIUS..=self.largest_radius).contains(&circle.0));
        circles.sort_by(|first, second| second.0.total_cmp(&first.0));
        let circles = circles.into_iter().take(MOST_CIRCLES).map(|(radius, at, bus)| {
            let [after, before] = [bus.unserved_mwh_per_year, bus.doing_nothing_mwh_per_year].map(rounded);
            let hint = format!("Bus {}: {after} MWh a year with the plan, {before} without", name(&bus.bus));
            let circle = element("circle").class(class).with("cx", pixels(at.x)).with("cy", pixels(at.y));
            circle.with("r", pixels(radius)).around(element("title").around(hint))
        });
        circles.collect()
    }

    pub fn key(&self) -> impl Iterator<Item = Html> {
        let losses = [("before", "Lost load, doing nothing"), ("after", "Lost load, with the plan")];
        let losses = losses.into_iter().filter(|_| self.largest_mwh > 0.0);
        let has_wind = (0..GUSTS.len()).any(|class| self.in_class(class).next().is_some());
        let gusts = GUSTS.iter().filter(move |_| has_wind).map(|gust| entry(Swatch::Area, &[gust.1], gust.2));
        losses.map(|(class, label)| entry(Swatch::Symbol(DISC), &[class], label)).chain(gusts)
    }

    pub fn scale(&self) -> Option<String> {
        (self.largest_mwh > 0.0).then(|| {
            let largest = rounded(self.largest_mwh);
            format!(
                "A circle's area is a bus's lost load, up to {largest} MWh a year; the smallest are left out."
            )
        })
    }
}
