//! The map of a grid.

mod coast;
mod curve;
mod drawing;
mod exposure;
mod graph;
mod labels;
mod layers;
mod layout;
mod projection;
mod scene;
mod springs;
mod style;

use std::collections::BTreeSet;

use exposure::Exposures;
use layers::Layer;
pub(crate) use layout::Layout;
use layout::View;
pub(crate) use scene::{Callout, Scene, Track};
pub(crate) use style::{Stroke, Symbol};

use crate::chart::{FULL_WIDTH, HALF_WIDTH};
use crate::geometry::{Rectangle, picture};
use crate::html::{Html, element, note};
use crate::legend::{Swatch, entry, legend};

pub(crate) struct Map<'a> {
    layout: &'a Layout,
    scene: &'a Scene<'a>,
    view: View,
    exposures: Exposures<'a>,
    /// The part that a close-up shows.
    frame: Option<Rectangle>,
}

impl<'a> Map<'a> {
    fn new(layout: &'a Layout, scene: &'a Scene, width: f64, focus: &[usize]) -> Self {
        let view = layout.view(width, focus);
        Self { layout, scene, exposures: Exposures::new(scene, &view), view, frame: None }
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
        let map = Self::new(layout, scene, HALF_WIDTH, &[]);
        let (layers, caveats) = map.drawing();
        let picture = map.picture(title, layers.drawn);
        element("figure").around(element("figcaption").around(title).then(picture).then(caveats.map(note)))
    }

    fn figure(&self, id: &str, title: &str, explanation: &str) -> Html {
        let (layers, caveats) = self.drawing();
        let key = self.key(layers.has(Layer::Tracks));
        let links = (element("a").class("alone").with("href", format!("#{id}")).around("Fill the window"))
            .then(
                element("a").class("back").with("href", format!("#{id}-place")).around("Back to the report"),
            );
        let remarks = [Some(explanation.into()), self.exposures.scale(), self.liberties(), caveats];
        let remarks: Vec<String> = remarks.into_iter().flatten().collect();
        let content = (element("figcaption").around(Html::from(title).then(links)))
            .then(layers.switches())
            .then(self.picture(title, layers.drawn))
            .then(key)
            .then(note(remarks.join(" ")));
        element("div")
            .with("id", format!("{id}-place"))
            .around(element("figure").with("id", id).around(content))
    }

    fn picture(&self, title: &str, drawn: Html) -> Html {
        let class = if self.view.is_dense() { "map dense" } else { "map" };
        picture(self.view.canvas.size, title).class(class).around(drawn)
    }

    fn key(&self, has_tracks: bool) -> Html {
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
            has_tracks.then(|| entry(Swatch::Line, &["track"], "Path of the eye")),
            Some(entry(Swatch::Dot, &["bus"], "Bus")),
            has_guesses.then(|| entry(Swatch::Dot, &["bus", "hollow"], "Bus without a position")),
        ];
        legend(self.exposures.key().chain(symbols).chain(strokes).chain(others.into_iter().flatten()))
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
