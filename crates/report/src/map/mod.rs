//! The map of a grid.

mod curve;
mod graph;
mod labels;
mod layout;
mod projection;
mod scene;
mod springs;

use std::collections::{BTreeMap, BTreeSet};

use curve::{Curve, curves};
use labels::Labels;
pub(crate) use layout::Layout;
use layout::View;
pub(crate) use scene::{Scene, Stroke, Symbol};

use crate::chart::{FULL_WIDTH, HALF_WIDTH, round_step};
use crate::geometry::{Point, Rectangle, dots, path, picture, point, polyline, rectangle};
use crate::html::{Html, element, note};
use crate::legend::{Swatch, entry, legend};
use crate::wording::{counted, rounded, spread};

/// Of one kind. Beyond this, the shortest are left out.
const MOST_BRANCHES: usize = 12_000;
const MOST_TRACK_POINTS: usize = 400;

pub(crate) struct Map<'a> {
    layout: &'a Layout,
    scene: &'a Scene<'a>,
    view: View,
    /// The part that a close-up shows.
    frame: Option<Rectangle>,
}

impl<'a> Map<'a> {
    fn new(layout: &'a Layout, scene: &'a Scene, width: f64, focus: &[usize]) -> Self {
        Self { layout, scene, view: layout.view(width, focus), frame: None }
    }

    /// The whole grid at the page's width and, where the marked lines crowd into a small part of a large grid,
    /// a close-up of them. `id` must be unique on the page; a link to it shows the map alone.
    pub fn figures(layout: &Layout, scene: &Scene, id: &str, title: &str, explanation: &str) -> Html {
        let marked = scene.branches.iter().filter(|branch| branch.tag.is_some() || branch.is_hardened);
        let focus: Vec<usize> = marked.flat_map(|branch| branch.buses).collect();
        if !layout.is_worth_a_close_up(&focus) {
            return Map::new(layout, scene, FULL_WIDTH, &[]).figure(id, title, explanation);
        }
        let close_up = Map::new(layout, scene, FULL_WIDTH, &focus);
        let mut rest = scene.clone();
        rest.branches.iter_mut().for_each(|branch| branch.tag = None);
        rest.callouts.retain(|callout| !close_up.view.canvas.contains(close_up.view.points[callout.bus]));
        let mut whole = Map::new(layout, &rest, FULL_WIDTH, &[]);
        whole.frame = Some(whole.view.part_in(&close_up.view));
        (whole.figure(id, title, "The next map enlarges the framed part.")).then(close_up.figure(
            &format!("{id}-close"),
            "Close-up",
            explanation,
        ))
    }

    /// A half-width figure without a key, to stand near a full map.
    pub fn thumbnail(layout: &'a Layout, scene: &'a Scene, title: &str) -> Html {
        let (picture, caveats) = Self::new(layout, scene, HALF_WIDTH, &[]).picture(title);
        element("figure").around(element("figcaption").around(title).then(picture).then(caveats.map(note)))
    }

    fn figure(&self, id: &str, title: &str, explanation: &str) -> Html {
        let (picture, caveats) = self.picture(title);
        let links = (element("a").class("alone").with("href", format!("#{id}")).around("Fill the window"))
            .then(
                element("a").class("back").with("href", format!("#{id}-place")).around("Back to the report"),
            );
        let remarks = [Some(explanation.into()), self.liberties(), caveats];
        let remarks: Vec<String> = remarks.into_iter().flatten().collect();
        let content = (element("figcaption").around(Html::from(title).then(links)))
            .then(picture)
            .then(self.key())
            .then(note(remarks.join(" ")));
        element("div")
            .with("id", format!("{id}-place"))
            .around(element("figure").with("id", id).around(content))
    }

    /// The picture, and what had to be left out of it.
    fn picture(&self, title: &str) -> (Html, Option<String>) {
        let curves = curves(&self.view, &self.scene.branches);
        let (branches, undrawn) = self.branches(&curves);
        let (scale_bar, reserved) = self.scale_bar().unzip();
        let labels = Labels::new(&self.view, self.scene, &curves, reserved);
        let left_out = [(labels.left_out, "label", "labels"), (undrawn, "short line", "short lines")];
        let left_out =
            left_out.iter().filter(|kind| kind.0 > 0).map(|&(count, one, many)| counted(count, one, many));
        let caveats = left_out.reduce(|labels, lines| format!("{labels} and {lines}"));
        let frame = self.frame.map(|frame| rectangle("solid", frame));
        let drawing =
            branches.then(self.track()).then(self.buses()).then(frame).then(labels.drawn()).then(scale_bar);
        let class = if self.view.is_dense() { "map dense" } else { "map" };
        let picture = picture(self.view.canvas.size, title).class(class).around(drawing);
        (picture, caveats.map(|what| format!("There is no room for {what}.")))
    }

    fn branches(&self, curves: &[Curve]) -> (Html, usize) {
        // `None` is the hurricane zone, which lies under everything else.
        let mut by_stroke: BTreeMap<Option<Stroke>, Vec<Curve>> = BTreeMap::new();
        for (branch, &curve) in self.scene.branches.iter().zip(curves) {
            if Rectangle::around(branch.buses.map(|bus| self.view.points[bus])).overlaps(self.view.canvas) {
                branch.strokes().for_each(|stroke| by_stroke.entry(Some(stroke)).or_default().push(curve));
                by_stroke.entry(None).or_default().extend(branch.is_in_zone.then_some(curve));
            }
        }
        let (mut drawn, mut undrawn) = (Html::default(), 0);
        for (stroke, mut curves) in by_stroke {
            curves.sort_by(|first, second| second.length().total_cmp(&first.length()));
            undrawn += stroke.map_or(0, |_| curves.len().saturating_sub(MOST_BRANCHES));
            let data: String = curves.iter().take(MOST_BRANCHES).map(|curve| curve.data()).collect();
            let classes = stroke.map_or(&["zone"][..], |stroke| stroke.style().0);
            drawn = classes.iter().fold(drawn, |drawn, class| drawn.then(path(class, &data)));
        }
        (drawn, undrawn)
    }

    fn buses(&self) -> Html {
        // Buses that would cover each other are drawn once.
        let cell_size = (self.view.visible.len() as f64 / 4000.0).clamp(1.0, 6.0);
        let mut cells = BTreeSet::new();
        let mut buses = self.view.visible.clone();
        buses.retain(|&bus| {
            let cell = self.view.points[bus] * cell_size.recip();
            cells.insert((cell.x as i64, cell.y as i64))
        });
        let place = |&bus: &usize| self.view.points[bus];
        let guessed = buses.iter().filter(|&&bus| self.layout.is_guessed[bus]);
        path("bus", &dots(buses.iter().map(place))).then(path("hollow", &dots(guessed.map(place))))
    }

    fn track(&self) -> Html {
        let (Some(projection), track) = (&self.layout.projection, self.scene.track) else {
            return Html::default();
        };
        let points = spread(track.len(), MOST_TRACK_POINTS)
            .map(|index| self.view.place(projection.place(track[index])));
        let mut points: Vec<Point> = points.filter(|at| at.is_finite()).collect();
        // Each point carries an arrowhead.
        points.dedup_by(|next, kept| (*next - *kept).length() < 16.0);
        path("track", &polyline(points))
    }

    /// A bar of a round length and the room that it takes, if distances are true.
    fn scale_bar(&self) -> Option<(Html, Rectangle)> {
        self.layout.projection.as_ref().filter(|projection| projection.is_to_scale())?;
        let length_km = round_step(0.06 * self.view.canvas.size.x / self.view.scale.x);
        let start = point(14.0, self.view.canvas.size.y - 12.0);
        let (end, tick) = (start + point(length_km * self.view.scale.x, 0.0), point(0.0, 5.0));
        let label = element("text").class("halo start").at(start - point(0.0, 14.0));
        let bar = path("solid", &polyline([start - tick, start, end, end - tick]));
        let room = Rectangle::around([start - point(0.0, 22.0), end + point(30.0, 0.0)]);
        Some((bar.then(label.around(format!("{} km", rounded(length_km)))), room))
    }

    fn key(&self) -> Html {
        let strokes: BTreeSet<Stroke> =
            self.scene.branches.iter().flat_map(|branch| branch.strokes()).collect();
        let symbols: BTreeSet<Symbol> = self.scene.callouts.iter().map(|callout| callout.symbol).collect();
        let strokes = strokes.into_iter().rev().map(Stroke::style);
        let strokes = strokes.map(|(classes, label)| entry(Swatch::Line, classes, label));
        let symbols = symbols.into_iter().map(Symbol::style);
        let symbols = symbols.map(|(class, outline, label)| entry(Swatch::Symbol(outline), &[class], label));
        let has_zone = self.scene.branches.iter().any(|branch| branch.is_in_zone);
        let has_guesses = self.layout.is_guessed.contains(&true);
        let others = [
            has_zone.then(|| entry(Swatch::Line, &["zone"], "Hurricane zone")),
            (!self.track().is_empty()).then(|| entry(Swatch::Line, &["track"], "Path of the eye")),
            Some(entry(Swatch::Dot, &["bus"], "Bus")),
            has_guesses.then(|| entry(Swatch::Dot, &["bus", "hollow"], "Bus without a position")),
        ];
        legend(symbols.chain(strokes).chain(others.into_iter().flatten()))
    }

    /// How the map departs from geography.
    fn liberties(&self) -> Option<String> {
        let Some(projection) = &self.layout.projection else {
            return Some("The layout is automatic: it shows connections, not places.".into());
        };
        let sentences = [
            (true, "North is up."),
            (!projection.is_to_scale(), "Not to scale: remote buses are drawn closer than they are."),
            (self.view.has_moved_buses, "Buses that lie close together are moved apart."),
        ];
        Some(
            sentences
                .iter()
                .filter(|sentence| sentence.0)
                .map(|sentence| sentence.1)
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}
