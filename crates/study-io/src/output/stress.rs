//! Writes and reads the result of a stress test.

use std::path::Path;
use std::{fs, io};

use stormgrid_results::StressReport;

use crate::atomic::{WriteError, write_files};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::text::read_text;

const STRESS: &str = "stress.json";
const SUMMARY: &str = "stress.txt";

/// Writes `stress.json` and `stress.txt`, and leaves the results of planning in the folder alone.
///
/// `further_files` are names with their text, such as a report, to be replaced together with these.
///
/// # Errors
/// A failed write, which leaves the earlier results as they were.
pub fn write_stress(
    report: &StressReport,
    folder: impl AsRef<Path>,
    further_files: &[(&str, &str)],
) -> Result<(), WriteError> {
    let folder = folder.as_ref();
    let json = serde_json::to_string_pretty(report)
        .map_err(|error| WriteError { path: folder.join(STRESS), cause: io::Error::other(error) })?;
    let (summary, json) = (report.to_string(), json + "\n");
    let files = further_files.iter().copied().chain([(SUMMARY, &*summary), (STRESS, &*json)]);
    write_files(files.map(|(name, text)| (folder.join(name), text)))
}

/// Renames the folder's stress test, if it has one. It may have taken long, so it is not deleted.
pub(super) fn mark_outdated(folder: &Path) -> Result<(), WriteError> {
    [STRESS, SUMMARY].into_iter().filter(|name| folder.join(name).is_file()).try_for_each(|name| {
        let path = folder.join(name.replace('.', ".outdated."));
        fs::rename(folder.join(name), &path).map_err(|cause| WriteError { path, cause })
    })
}

/// Reads a `stress.json`, given the file or its folder.
///
/// # Errors
/// A file that is missing, damaged or of a newer format.
pub fn read_stress(path: impl AsRef<Path>) -> Result<StressReport, Diagnostics> {
    let (path, mut diagnostics) = (path.as_ref(), Diagnostics::new());
    let path = if path.is_dir() { path.join(STRESS) } else { path.to_owned() };
    let text = read_text(&path, &mut diagnostics).ok_or(diagnostics)?;
    serde_json::from_str(&text)
        .map_err(|error| Diagnostic::error(&path, format!("cannot be read as a stress test: {error}")).into())
}
