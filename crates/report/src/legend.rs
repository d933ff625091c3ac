//! The key under a chart or map.

use crate::html::{Html, element};

/// How a legend shows a style.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Swatch {
    Line,
    Area,
    Dot,
    /// A shape around the origin, as path data.
    Symbol(&'static str),
}

/// One entry: the swatch drawn in each of the classes, one over the other.
pub(crate) fn entry(swatch: Swatch, classes: &[&'static str], label: &str) -> Html {
    let data = match swatch {
        Swatch::Line => "M-14 0H14",
        Swatch::Area => "M-12-6H12V6H-12Z",
        Swatch::Dot => "M0 0h0",
        Swatch::Symbol(data) => data,
    };
    let shapes: Html = classes.iter().map(|class| crate::geometry::path(class, data)).collect();
    let sample = element("svg").with("viewBox", "-16 -8 32 16").with("aria-hidden", true).around(shapes);
    element("li").around(sample.then(label))
}

pub(crate) fn legend(entries: impl IntoIterator<Item = Html>) -> Html {
    element("ul").class("legend").around_any(Html::from_iter(entries))
}
