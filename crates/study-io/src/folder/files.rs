//! The files in a folder that belong to a study, or look as if they were meant to.

use std::fs;
use std::path::{Path, PathBuf};

use super::schema::{self, Schema};
use crate::config;
use crate::diagnostic::{Diagnostic, nearest};
use crate::table::{find_table, heading_key};

const TABLE_EXTENSIONS: [&str; 7] = ["csv", "tsv", "xlsx", "xls", "xlsm", "ods", "txt"];
/// Names that people give the optional tables.
const OTHER_NAMES: [(&str, &Schema); 3] = [
    ("candidates", &schema::CANDIDATES),
    ("batteries", &schema::STORAGE_SITES),
    ("outages", &schema::CONTINGENCIES),
];

/// Each file that could hold a table, with its name in lower case and without the extension.
fn table_files(folder: &Path) -> Vec<(String, PathBuf)> {
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = fs::read_dir(listed).into_iter().flatten().flatten();
    let mut files: Vec<_> = (entries.filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let lower_case = name.to_lowercase();
        let (stem, extension) = lower_case.rsplit_once('.')?;
        TABLE_EXTENSIONS.contains(&extension).then(|| (stem.to_owned(), folder.join(&name)))
    }))
    .collect();
    files.sort();
    files
}

fn is_table_name(stem: &str) -> bool {
    schema::ALL.iter().any(|schema| schema.name == stem)
}

/// The files that reading `folder` as a study would pick up.
pub(crate) fn study_files(folder: &Path) -> Vec<PathBuf> {
    let config = Some(folder.join(config::FILE)).filter(|path| path.exists());
    let is_read =
        |stem: &str, path: &Path| is_table_name(stem) && path.extension().is_none_or(|end| end != "txt");
    let tables = table_files(folder).into_iter().filter(|(stem, path)| is_read(stem, path));
    config.into_iter().chain(tables.map(|(_, path)| path)).collect()
}

/// Warns of each file whose name is close to that of a table which the folder lacks.
pub(super) fn misspelt_tables(folder: &Path, raw_inputs: &[PathBuf]) -> Vec<Diagnostic> {
    let is_absent = |schema: &&Schema| find_table(folder, schema.name).is_ok_and(|found| found.is_none());
    let absent: Vec<&str> = schema::ALL.into_iter().filter(is_absent).map(|schema| schema.name).collect();
    let warning = |(stem, path): (String, PathBuf)| {
        let other_name = OTHER_NAMES.iter().find(|(name, _)| heading_key(name) == heading_key(&stem));
        let meant = other_name.map(|(_, schema)| schema.name);
        let meant = meant.or_else(|| nearest(&stem, schema::ALL.map(|schema| schema.name)))?;
        (absent.contains(&meant) && !raw_inputs.contains(&path))
            .then(|| Diagnostic::warning(path, format!("is not read; did you mean {meant}.csv?")))
    };
    table_files(folder).into_iter().filter_map(warning).collect()
}
