//! The folders that a command reads and writes.

use std::fmt::Display;
use std::fs;
use std::path::Path;

use stormgrid::io::atomic::{WriteError, write_file};
use stormgrid::io::{LoadedStudy, check_study, load_study};
use stormgrid::prelude::Study;

use crate::ending::Failure;
use crate::terminal;

/// Reads a study and prints its warnings.
pub fn read_study(folder: &Path) -> Result<Study, Failure> {
    Ok(with_warnings_shown(load_study(folder)?))
}

/// As [`read_study`], for commands that need no load growth.
pub fn read_study_without_forecast(folder: &Path) -> Result<Study, Failure> {
    Ok(with_warnings_shown(check_study(folder)?))
}

fn with_warnings_shown(loaded: LoadedStudy) -> Study {
    terminal::warn(&loaded.warnings);
    loaded.study
}

/// Creates the folder and writes to it once, so that no long run ends with nowhere to put its `files`.
pub fn prepare_output(folder: &Path, files: &[&str]) -> Result<(), Failure> {
    let probe = folder.join(format!(".stormgrid-{}.tmp", std::process::id()));
    write_file(&probe, "\n").map_err(|mut error| {
        error.path = folder.to_owned();
        Failure::BadInput(error.to_string())
    })?;
    // A probe that stays behind does no harm.
    let _ = fs::remove_file(probe);
    match files.iter().map(|name| folder.join(name)).find(|path| path.exists() && !path.is_file()) {
        Some(path) => Err(Failure::BadInput(format!("cannot write {}: it is not a file", path.display()))),
        None => Ok(()),
    }
}

/// Prints a run's summary, even if its files could not be `written`: it is then all that is left of the run.
pub fn conclude(
    summary: impl Display,
    folder: &Path,
    written: Result<(), WriteError>,
) -> Result<(), Failure> {
    let printed = terminal::print(summary);
    written?;
    printed.and_then(|()| terminal::print(format_args!("\nResults are in {}", folder.display())))
}
