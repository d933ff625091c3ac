//! The parts of a map that a reader can switch off. The style sheet does that, without a script.

use crate::html::{Html, element};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layer {
    Coast,
    Wind,
    Tracks,
    Grid,
    Hardened,
    LossBefore,
    LossAfter,
    Labels,
}

impl Layer {
    /// Its class, and the text of its switch.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Coast => ("of-coast", "Coast"),
            Self::Wind => ("of-wind", "Wind"),
            Self::Tracks => ("of-tracks", "Tracks"),
            Self::Grid => ("of-grid", "Grid"),
            Self::Hardened => ("of-hardened", "Hardened lines"),
            Self::LossBefore => ("of-before", "Lost load, doing nothing"),
            Self::LossAfter => ("of-after", "Lost load, with the plan"),
            Self::Labels => ("of-labels", "Labels"),
        }
    }
}

/// A drawing, from the bottom up.
#[derive(Default)]
pub(super) struct Layers {
    pub drawn: Html,
    filled: Vec<Layer>,
}

impl Layers {
    pub fn add(&mut self, layer: Layer, content: Html) {
        if !content.is_empty() && !self.has(layer) {
            self.filled.push(layer);
        }
        let group = element("g").class(layer.words().0).around_any(content);
        self.drawn = std::mem::take(&mut self.drawn).then(group);
    }

    pub fn has(&self, layer: Layer) -> bool {
        self.filled.contains(&layer)
    }

    pub fn switches(&self) -> Html {
        let switches = self.filled.iter().map(|layer| {
            let (class, text) = layer.words();
            let switch = element("input").with("type", "checkbox").with("name", class).with("checked", "");
            element("label").around(switch.void().then(text))
        });
        element("div").class("switches").around(Html::from_iter(switches))
    }
}
