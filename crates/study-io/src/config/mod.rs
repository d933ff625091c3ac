//! `study.toml`: the grid's settings, and the raw inputs that it points to.

mod document;
mod forecast;
mod hurricane;
mod profiles;
mod section;
mod settings;

pub(crate) use document::Document;
use section::Section;
pub(crate) use settings::to_toml;
use stormgrid_study::StudyBuilder;

use crate::diagnostic::{Diagnostic, Diagnostics};

pub(crate) const FILE: &str = "study.toml";
/// The format that this version writes, and the newest that it reads.
const FORMAT: i64 = 1;

/// Refuses a format whose keys and tables this version could misread.
pub(crate) fn check_format(document: &Document) -> Result<(), Diagnostic> {
    let cause = match document.root().optional::<i64>("format", &mut Diagnostics::new()) {
        None | Some(FORMAT) => return Ok(()),
        Some(format) if format > FORMAT => {
            format!("format {format} is newer than this version of stormgrid, which reads format {FORMAT}")
        }
        Some(format) => format!("is {format}, but must be {FORMAT}"),
    };
    Err(document.error("format", cause))
}

/// Fills in every setting and raw input that can be read, and reports the others.
pub(crate) fn read(document: &Document, builder: &mut StudyBuilder, diagnostics: &mut Diagnostics) {
    let mut root = document.root();
    root.optional::<i64>("format", diagnostics);
    settings::read(&mut root, builder, diagnostics);
    builder.profiles = root.within("profiles", diagnostics, profiles::read);
    builder.forecast = root.within("forecast", diagnostics, forecast::read);
    builder.hurricane = root.within("hurricane", diagnostics, hurricane::read);
    root.finish(diagnostics);
}
