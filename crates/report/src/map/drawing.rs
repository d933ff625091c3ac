//! The picture of a map, layer by layer.

use std::collections::{BTreeMap, BTreeSet};

use super::curve::{Curve, curves};
use super::labels::Labels;
use super::layers::{Layer, Layers};
use super::scene::Track;
use super::{Map, Stroke, coast};
use crate::chart::round_step;
use crate::geometry::{Point, Rectangle, dots, path, point, polyline, rectangle};
use crate::html::{Html, element};
use crate::wording::{counted, name, rounded, spread};

/// Of one kind. Beyond this, the shortest are left out.
const MOST_BRANCHES: usize = 12_000;
const MOST_HINTS: usize = 500;
const MOST_TRACKS: usize = 30;
const MOST_TRACK_POINTS: usize = 400;

impl Map<'_> {
    /// The drawing, and what had to be left out of it.
    pub(super) fn drawing(&self) -> (Layers, Option<String>) {
        let (mut layers, curves) = (Layers::default(), curves(&self.view, &self.scene.branches));
        let coast = self.layout.projection.as_ref().map(|projection| coast::drawn(projection, &self.view));
        layers.add(Layer::Coast, coast.into());
        layers.add(Layer::Wind, self.exposures.wind());
        layers.add(Layer::LossBefore, self.exposures.loss_before());
        layers.add(Layer::LossAfter, self.exposures.loss_after());
        let undrawn = self.branches(&curves, &mut layers);
        layers.add(
            Layer::Tracks,
            self.scene.tracks.iter().take(MOST_TRACKS).map(|track| self.track(track)).collect(),
        );
        layers.add(Layer::Grid, self.buses().then(self.hints(&curves)));

        let (scale_bar, reserved) = self.scale_bar().unzip();
        let labels = Labels::new(&self.view, self.scene, &curves, reserved);
        let left_out = [(labels.left_out, "label", "labels"), (undrawn, "short line", "short lines")];
        let left_out =
            left_out.iter().filter(|kind| kind.0 > 0).map(|&(count, one, many)| counted(count, one, many));
        let caveats = left_out.reduce(|labels, lines| format!("{labels} and {lines}"));
        layers.add(
            Layer::Labels,
            Html::from(self.frame.map(|frame| rectangle("solid", frame))).then(labels.drawn()),
        );
        layers.drawn = layers.drawn.then(scale_bar);
        (layers, caveats.map(|what| format!("There is no room for {what}.")))
    }

    /// Returns how many are left out.
    fn branches(&self, curves: &[Curve], layers: &mut Layers) -> usize {
        // `None` is the hurricane zone, which lies under everything else.
        let mut by_stroke: BTreeMap<Option<Stroke>, Vec<Curve>> = BTreeMap::new();
        for (branch, &curve) in self.scene.branches.iter().zip(curves) {
            if Rectangle::around(branch.buses.map(|bus| self.view.points[bus])).overlaps(self.view.canvas) {
                branch.strokes().for_each(|stroke| by_stroke.entry(Some(stroke)).or_default().push(curve));
                by_stroke.entry(None).or_default().extend(branch.is_in_zone.then_some(curve));
            }
        }
        let mut undrawn = 0;
        for (stroke, mut curves) in by_stroke {
            curves.sort_by(|first, second| second.length().total_cmp(&first.length()));
            undrawn += stroke.map_or(0, |_| curves.len().saturating_sub(MOST_BRANCHES));
            let data: String = curves.iter().take(MOST_BRANCHES).map(|curve| curve.data()).collect();
            let classes = stroke.map_or(&["zone"][..], |stroke| stroke.style().0);
            let layer = if stroke == Some(Stroke::Hardened) { Layer::Hardened } else { Layer::Grid };
            layers.add(layer, classes.iter().map(|class| path(class, &data)).collect());
        }
        undrawn
    }

    /// Unseen copies of the marked branches, which name them under the pointer.
    fn hints(&self, curves: &[Curve]) -> Html {
        let branches = self.scene.branches.iter().zip(curves);
        let marked = branches.filter(|(branch, _)| branch.is_hardened || branch.stroke >= Stroke::Earlier);
        let hints = marked.take(MOST_HINTS).map(|(branch, curve)| {
            let [from, to] = branch.buses.map(|bus| name(&self.scene.grid.buses[bus].name));
            let hint = element("title").around(format!("{}: {from} to {to}", name(branch.name)));
            element("path").class("hint").with("d", curve.data()).around(hint)
        });
        hints.collect()
    }

    fn track(&self, Track { storm, path }: &Track) -> Html {
        let Some(projection) = &self.layout.projection else { return Html::default() };
        let points =
            spread(path.len(), MOST_TRACK_POINTS).map(|index| self.view.place(projection.place(path[index])));
        let mut points: Vec<Point> = points.filter(|at| at.is_finite()).collect();
        // Each point carries an arrowhead.
        points.dedup_by(|next, kept| (*next - *kept).length() < 16.0);
        let class = if self.scene.tracks.len() > 1 { "track faint" } else { "track" };
        let drawn = element("path").class(class).with("d", polyline(points.iter().copied()));
        (points.len() > 1).then(|| drawn.around(element("title").around_any(name(storm)))).into()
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

    /// A bar of a round length and the room that it takes, if distances are true.
    fn scale_bar(&self) -> Option<(Html, Rectangle)> {
        self.layout.projection.as_ref().filter(|projection| projection.is_to_scale())?;
        let length_km = round_step(0.06 * self.view.canvas.size.x / self.view.scale.x);
        let start = point(14.0, self.view.canvas.size.y - 12.0);
        let (end, tick) = (start + point(length_km * self.view.scale.x, 0.0), point(0.0, 5.0));
        let label = element("text").class("halo start").at(start - point(0.0, 14.0));
        let bar = path("solid", &polyline([start - tick, start, end, end - tick]));
        let room = Rectangle::around([start - point(0.0, 22.0), end + point(30.0, 0.0)]);
        let drawn = bar.then(label.around(format!("{} km", rounded(length_km))));
        Some((element("g").class("scale").with("data-km", length_km).around(drawn), room))
    }
}
