//! Reads a study folder, and reports all that is wrong with it at once.

mod assets;
mod cells;
mod contingencies;
pub(crate) mod files;
pub(crate) mod hours;
mod locations;
mod names;
pub(crate) mod network;
pub(crate) mod outages;
mod overshoot;
mod reader;
pub(crate) mod rules;
pub(crate) mod schema;
mod slips;

use std::path::Path;

use stormgrid_grid_model::{GridData, Problems};
use stormgrid_study::{Study, StudyBuilder};

use self::names::Names;
use self::reader::Reader;
use crate::config::{self, Document};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};

/// A study from a folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedStudy {
    /// The study.
    pub study: Study,
    /// What was ignored, filled in or looks like a slip. Show it to the user.
    pub warnings: Diagnostics,
}

/// Reads a study folder, clusters its year and trains its forecast. `path` is the folder or its `study.toml`.
///
/// # Errors
/// Every error that was found, together with the warnings.
pub fn load_study(path: impl AsRef<Path>) -> Result<LoadedStudy, Diagnostics> {
    read_and_build(path.as_ref(), StudyBuilder::build)
}

/// As [`load_study`], but quick: a forecast is checked and not trained, so load does not grow by it.
///
/// # Errors
/// Every error that was found, together with the warnings.
pub fn check_study(path: impl AsRef<Path>) -> Result<LoadedStudy, Diagnostics> {
    read_and_build(path.as_ref(), StudyBuilder::build_without_forecast)
}

fn read_and_build(
    path: &Path,
    build: fn(StudyBuilder) -> Result<Study, Problems>,
) -> Result<LoadedStudy, Diagnostics> {
    let mut reader = Reader::new(study_folder(path)?);
    let mut builder = read_config(&mut reader)?;
    read_tables(&mut reader, &mut builder);
    let slips = [overshoot::trim_wind(&mut builder), slips::find(&builder)].concat();

    let Reader { folder, mut diagnostics, locations } = reader;
    let built = if diagnostics.has_errors() { Err(builder.problems()) } else { build(builder) };
    let problems = built.as_ref().err().map_or(&[][..], |problems| problems);
    diagnostics.extend(problems.iter().filter_map(|problem| locations.locate(&folder, problem)));
    let warnings = slips.iter().filter_map(|slip| locations.locate(&folder, slip));
    diagnostics.extend(warnings.map(|found| Diagnostic { severity: Severity::Warning, ..found }));
    let raw_inputs = locations.document.as_ref().map(Document::named_files).unwrap_or_default();
    diagnostics.extend(files::misspelt_tables(&folder, &raw_inputs));
    match built {
        Ok(study) => Ok(LoadedStudy { study, warnings: diagnostics }),
        Err(_) => Err(diagnostics),
    }
}

fn study_folder(path: &Path) -> Result<&Path, Diagnostic> {
    let is_config = path.file_name().is_some_and(|name| name == config::FILE) && path.is_file();
    let folder = path.parent().filter(|_| is_config).unwrap_or(path);
    let cause = if folder.join(config::FILE).exists() {
        return Ok(folder);
    } else if folder.is_dir() {
        "is not a study: it has no study.toml"
    } else if folder.exists() {
        "is a file, but a study is a folder with a study.toml; import a grid file first"
    } else {
        "no such folder"
    };
    Err(Diagnostic::error(folder, cause))
}

fn read_config(reader: &mut Reader) -> Result<StudyBuilder, Diagnostic> {
    let mut builder = StudyBuilder::new("my study");
    let document = Document::read(&reader.folder.join(config::FILE), &mut reader.diagnostics);
    if let Some(document) = &document {
        config::check_format(document)?;
        config::read(document, &mut builder, &mut reader.diagnostics);
    }
    let locations = &mut reader.locations;
    locations.document = document;
    locations.profile_names = builder.profiles.iter().flat_map(|found| found.named.keys().cloned()).collect();
    locations.curve_names = builder.hurricane.iter().flat_map(|found| found.curves.keys().cloned()).collect();
    Ok(builder)
}

fn read_tables(reader: &mut Reader, data: &mut GridData) {
    data.buses = reader.read(&schema::BUSES, network::bus);
    let buses =
        &Names::new("bus", data.buses.iter().map(|bus| &bus.name), reader.has_all_of(&[&schema::BUSES]));
    let losses = data.hvdc.losses();
    data.lines = reader.read(&schema::LINES, |cells| network::line(cells, buses));
    data.links = reader.read(&schema::LINKS, |cells| network::link(cells, buses, losses));
    data.generators = assets::generators(reader, buses);
    data.candidates = reader.read(&schema::CANDIDATES, |cells| network::candidate(cells, buses));
    data.wind_sites = reader.read(&schema::WIND_SITES, |cells| assets::wind_site(cells, buses));
    data.storage_sites = reader.read(&schema::STORAGE_SITES, |cells| assets::storage_site(cells, buses));
    data.hours = hours::read(reader, data);
    contingencies::read(reader, data);
    (data.rules, data.cost_terms) = rules::read(reader, data, buses);
}
