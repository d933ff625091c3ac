//! The frame of every page.

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use crate::html::{Html, element};
use crate::wording::clipped;

const SCRIPT: &str = include_str!("assets/zoom.js");

/// One part of a page. It is left out if it has no content.
pub(crate) struct Section {
    title: String,
    content: Html,
}

pub(crate) fn section(title: impl Into<String>, content: impl Into<Html>) -> Section {
    Section { title: title.into(), content: content.into() }
}

/// A whole page on a study: what kind of result it is, its summary, and its sections.
pub(crate) fn document(study: &str, kind: &str, summary: Html, mut sections: Vec<Section>) -> String {
    sections.retain(|section| !section.content.is_empty());
    let study = if study.trim().is_empty() { "Unnamed study".into() } else { clipped(study, 150) };
    let head = Html::literal(include_str!("assets/head.html"))
        .then(security_policy())
        .then(element("title").around(format!("{study}: {kind}")))
        .then(element("style").around(Html::literal(include_str!("assets/style.css"))));
    let links = sections.iter().enumerate().map(|(index, section)| {
        element("a").with("href", format!("#section-{}", index + 1)).around(section.title.as_str())
    });
    let header = (element("p").class("kind").around(format!("stormgrid · {kind}")))
        .then(element("h1").around(study))
        .then(summary)
        .then(element("nav").around_any(Html::from_iter(links)));
    let sections = sections.into_iter().enumerate().map(|(index, Section { title, content })| {
        let section = element("section").with("id", format!("section-{}", index + 1));
        section.around(element("h2").around(title).then(content))
    });
    let body = Html::literal(include_str!("assets/patterns.svg"))
        .then(element("header").around(header))
        .then(element("main").around(Html::from_iter(sections)))
        .then(element("footer").around(concat!("Made by stormgrid ", env!("CARGO_PKG_VERSION"), ".")))
        .then(element("script").around(Html::literal(SCRIPT)));
    let page = element("head").around(head).then(element("body").around(body));
    Html::literal("<!DOCTYPE html>\n").then(element("html").with("lang", "en").around(page)).into_string()
        + "\n"
}

/// Forbids every request, and every script but the page's own.
fn security_policy() -> Html {
    // A browser hashes the script after it has made its line ends alike.
    let hash = BASE64_STANDARD.encode(Sha256::digest(SCRIPT.replace("\r\n", "\n")));
    let policy =
        format!("default-src 'none'; script-src 'sha256-{hash}'; style-src 'unsafe-inline'; img-src data:");
    element("meta").with("http-equiv", "Content-Security-Policy").with("content", policy).void()
}

/// The finding that a reader must not miss. Bad news also differs in its border, not only in colour.
pub(crate) fn verdict(is_good: bool, lead: &str, detail: &str) -> Html {
    let class = if is_good { "verdict" } else { "verdict warning" };
    element("p").class(class).around(element("strong").around(lead).then(" ").then(detail))
}

/// Headline figures, each under its label.
pub(crate) fn key_figures(figures: impl IntoIterator<Item = (impl Into<Html>, String)>) -> Html {
    let tiles = figures.into_iter().map(|(label, figure)| {
        element("div").around(element("dt").around(label).then(element("dd").around(figure)))
    });
    element("dl").around_any(Html::from_iter(tiles))
}

/// Half-width figures and tables, two abreast.
pub(crate) fn abreast(parts: impl IntoIterator<Item = Html>) -> Html {
    element("div").class("abreast").around_any(Html::from_iter(parts))
}

/// The first sentences as a list, and how many more there are.
pub(crate) fn bullets(sentences: impl IntoIterator<Item = impl Into<Html>>, most: usize) -> Html {
    let mut sentences = sentences.into_iter();
    let shown: Html = sentences.by_ref().take(most).map(|text| element("li").around(text)).collect();
    let more = Some(sentences.count()).filter(|&count| count > 0);
    element("ul").around_any(shown.then(more.map(|count| element("li").around(format!("and {count} more")))))
}
