//! Which file in a folder holds a table.

use std::fs;
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;

const EXTENSIONS: [&str; 3] = ["csv", "tsv", "xlsx"];
/// Formats in which a table would otherwise be overlooked.
const UNREAD_EXTENSIONS: [&str; 7] = ["xls", "xlsm", "xlsb", "ods", "numbers", "csv.txt", "csv.csv"];

/// Finds `name.csv`, `name.tsv` or `name.xlsx`, in any letter case.
///
/// Two at once are an error, and so is a table that exists only in a format that is not read.
pub fn find_table(folder: &Path, name: &str) -> Result<Option<PathBuf>, Diagnostic> {
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = fs::read_dir(listed)
        .map_err(|error| Diagnostic::error(folder, format!("cannot be read as a folder: {error}")))?;
    let mut files: Vec<String> =
        entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    files.sort();
    let ending_in = |extensions: &[&str]| -> Vec<&str> {
        let wanted: Vec<String> = extensions.iter().map(|extension| format!("{name}.{extension}")).collect();
        let is_wanted = |file: &&str| wanted.iter().any(|wanted| wanted.eq_ignore_ascii_case(file));
        files.iter().map(String::as_str).filter(is_wanted).collect()
    };
    match (ending_in(&EXTENSIONS).as_slice(), ending_in(&UNREAD_EXTENSIONS).first()) {
        ([], None) => Ok(None),
        ([file], _) => Ok(Some(folder.join(file))),
        ([], Some(file)) => Err(Diagnostic::error(
            folder.join(file),
            format!("is not read; save it as {name}.csv or {name}.xlsx"),
        )),
        ([file, others @ ..], _) => {
            let cause = format!("the same table is also in {}; keep only one", others.join(" and "));
            Err(Diagnostic::error(folder.join(file), cause))
        }
    }
}
