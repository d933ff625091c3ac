//! What a saved study takes from files other than its tables.

use std::path::{Component, Path, PathBuf};

use super::SaveError;
use crate::folder::files::study_files;

#[derive(Default)]
pub(crate) struct RawInputs {
    /// The end of `study.toml`.
    pub sections: String,
    /// Whether they replace the table of hours.
    pub has_profiles: bool,
    /// Names in the study folder, each with its text.
    pub files: Vec<(String, String)>,
}

/// How a study in `folder`, which need not exist yet, names a file: by a relative path if the two share a folder
/// below the root, so that they can move together.
pub(crate) fn path_from(folder: &Path, file: &Path) -> Result<String, SaveError> {
    let refuse = |cause| SaveError::Name { name: file.display().to_string(), cause };
    let real = file.canonicalize().map_err(|_| refuse("there is no such file"))?;
    if study_files(folder).iter().any(|own| own.canonicalize().is_ok_and(|own| own == real)) {
        return Err(refuse("a table of the study would replace that file; rename it"));
    }
    let relative = real_folder(folder).and_then(|folder| {
        let shared =
            folder.ancestors().find(|shared| real.starts_with(shared) && shared.parent().is_some())?;
        let up = folder.strip_prefix(shared).ok()?.components().map(|_| Component::ParentDir);
        Some(PathBuf::from_iter(up.chain(real.strip_prefix(shared).ok()?.components())))
    });
    let path = relative.unwrap_or(real);
    path.to_str().map(String::from).ok_or_else(|| refuse("study.toml can only name a path in Unicode"))
}

/// Without links, through which `..` would lead elsewhere.
fn real_folder(folder: &Path) -> Option<PathBuf> {
    let folder = std::path::absolute(folder).ok()?;
    let existing = folder.ancestors().find(|ancestor| ancestor.exists())?;
    let rest = folder.strip_prefix(existing).ok()?;
    let is_plain = rest.components().all(|part| matches!(part, Component::Normal(_)));
    Some(existing.canonicalize().ok()?.join(rest)).filter(|_| is_plain)
}
