//! Writing files so that a crash or a full disk never leaves half of one.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// A file could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {}", path.display(), explain(cause))]
#[non_exhaustive]
pub struct WriteError {
    /// The file.
    pub path: PathBuf,
    /// What the system reported.
    pub cause: io::Error,
}

fn explain(cause: &io::Error) -> String {
    match cause.kind() {
        ErrorKind::StorageFull => "the disk is full".into(),
        ErrorKind::QuotaExceeded => "the disk quota is used up".into(),
        ErrorKind::ReadOnlyFilesystem => "the disk is read-only".into(),
        ErrorKind::PermissionDenied => {
            "the folder is not writable, or another program has the file open".into()
        }
        ErrorKind::IsADirectory => "a folder has that name".into(),
        ErrorKind::NotADirectory | ErrorKind::AlreadyExists => {
            "a file stands where its folder should be".into()
        }
        _ => cause.to_string(),
    }
}

/// Writes one file, creating its folder. Readers see the old contents or the new, never a part.
pub fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), WriteError> {
    write_files([(path, contents)])
}

/// Writes several files. All are on disk under temporary names before the first is renamed, so a full disk
/// leaves the old set whole. They are renamed in the order given.
pub fn write_files<P: AsRef<Path>, C: AsRef<[u8]>>(
    files: impl IntoIterator<Item = (P, C)>,
) -> Result<(), WriteError> {
    let mut staged = Vec::new();
    for (path, contents) in files {
        let path = path.as_ref().to_owned();
        match stage(&path, contents.as_ref()) {
            Ok(temporary) => staged.push((temporary, path)),
            Err(cause) => return Err(WriteError { path, cause }),
        }
    }
    let mut folders: Vec<PathBuf> = staged.iter().map(|(_, path)| folder_of(path).to_owned()).collect();
    for (temporary, path) in staged {
        temporary.persist(&path).map_err(|failure| WriteError { path, cause: failure.error })?;
    }
    folders.dedup();
    for folder in folders {
        // Not every system can sync a folder, and the files are in place either way.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
    }
    Ok(())
}

/// Deletes a file, if it is there.
pub(crate) fn remove_file(path: &Path) -> Result<(), WriteError> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(WriteError { path: path.to_owned(), cause }),
        _ => Ok(()),
    }
}

/// Writes `contents` beside `path`, to a file that is deleted on drop.
fn stage(path: &Path, contents: &[u8]) -> io::Result<TempPath> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(ErrorKind::IsADirectory.into());
    }
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Err(io::Error::other("a pipe, socket or device has that name"));
    }
    fs::create_dir_all(folder_of(path))?;
    // Opened by hand to get the usual permissions, where a temporary file would be private.
    let mut temporary = tempfile::Builder::new()
        .prefix(".stormgrid-")
        .suffix(".tmp")
        .make_in(folder_of(path), |name| File::create_new(name))?;
    let file = temporary.as_file_mut();
    file.write_all(contents)?;
    if let Some(existing) = existing {
        // Some network disks have no permissions to set.
        let _ = file.set_permissions(existing.permissions());
    }
    file.sync_all()?;
    Ok(temporary.into_temp_path())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
