//! The `[hurricane]` section.

use std::collections::BTreeMap;

use stormgrid_fragility::{Curve, Hazard, Settings, Source, Speeds};
use stormgrid_study::Hurricane;

use super::Section;
use crate::diagnostic::{Diagnostics, unsupported};
use crate::hurdat::read_hurdat;

pub(super) fn read(section: &mut Section, diagnostics: &mut Diagnostics) -> Option<Hurricane> {
    let source = source(section, diagnostics);
    let mut settings = Settings::default();
    section.overlay(&mut settings, |settings| hazard(calm(), settings).map(drop), diagnostics);
    let built = source.and_then(|source| {
        let built = hazard(source, &settings).map_err(|cause| section.document.error("hurricane", cause));
        diagnostics.record(built)
    });
    // After an error, a stand-in lets the other keys and the exposed lines still be checked.
    let mut hurricane = Hurricane::new(built.or_else(|| hazard(calm(), &settings).ok())?);
    if section.optional::<String>("mode", &mut Diagnostics::new()).is_some_and(|mode| mode == "sampled") {
        let cause = unsupported("plan against sampled storms") + r#", or choose "survive" or "priced""#;
        diagnostics.push(section.error("mode", cause));
    } else {
        section.set("mode", &mut hurricane.mode, diagnostics);
    }
    section.set("risk_index_share", &mut hurricane.risk_index_share, diagnostics);
    section.set("max_rounds", &mut hurricane.max_rounds, diagnostics);
    hurricane.curves = section.within("curves", diagnostics, curves).unwrap_or_default();
    Some(hurricane)
}

/// The cheapest valid source.
fn calm() -> Source {
    Speeds::Table { mps: vec![0.0], probability: vec![1.0] }.into()
}

fn hazard(source: Source, settings: &Settings) -> Result<Hazard, String> {
    Hazard::builder(source).settings(settings.clone()).build().map_err(|error| error.to_string())
}

fn source(section: &mut Section, diagnostics: &mut Diagnostics) -> Option<Source> {
    let speeds = section.optional("speeds", diagnostics).and_then(|speeds: Speeds| {
        diagnostics.record(speeds.validate().map_err(|error| section.error("speeds", error.to_string())))?;
        Some(speeds.into())
    });
    let tracks = section.within("tracks", diagnostics, tracks);
    match (section.has("speeds"), section.has("tracks")) {
        (true, true) => diagnostics.push(section.error("tracks", "give speeds or tracks, not both")),
        (false, false) if section.has("footprints") => {}
        (false, false) => diagnostics.push(section.error("speeds", "is missing; give speeds or tracks")),
        _ => {}
    }
    speeds.or(tracks)
}

fn tracks(section: &mut Section, diagnostics: &mut Diagnostics) -> Option<Source> {
    let file = section.file(diagnostics);
    let storms: Vec<String> = section.optional("storms", diagnostics).unwrap_or_default();
    let storms = Vec::from_iter(storms.iter().map(String::as_str));
    read_hurdat(&file?, &storms, diagnostics).map(Source::from)
}

fn curves(section: &mut Section, diagnostics: &mut Diagnostics) -> Option<BTreeMap<String, Curve>> {
    let names = section.keys();
    // A bad curve keeps its name, or each line that names it would be reported too.
    let curve =
        |name: &str| (name.to_owned(), section.optional(name, diagnostics).unwrap_or(Curve::DEFAULT_LINE));
    Some(names.map(curve).collect())
}
