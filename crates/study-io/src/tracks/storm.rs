//! A storm as a file gives it, with whatever is wrong with it.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use stormgrid_fragility::{Fix, Track};

use super::fields::FieldError;
use crate::diagnostic::{Diagnostic, quoted};

/// In one storm. More are no typing errors.
const MAX_BAD_LINES: usize = 10;

/// One whose id could not be read has an empty one.
pub(super) struct Storm {
    pub track: Track,
    pub year: Option<i32>,
    pub row: usize,
    /// Another id that it may be asked for by.
    pub alias: String,
    /// Lines that could not be read. The other fixes still make a track.
    pub bad_lines: Vec<Diagnostic>,
    /// Why it has no track at all.
    pub flaw: Option<Diagnostic>,
}

impl Storm {
    pub fn new(id: &str, name: &str, year: Option<i32>, row: usize) -> Self {
        let track = Track::new(id.to_uppercase(), name, Vec::new());
        Self { track, year, row, alias: String::new(), bad_lines: Vec::new(), flaw: None }
    }

    /// Lines that belong to no storm that can be told.
    pub fn nameless(flaw: Diagnostic) -> Self {
        Self { flaw: Some(flaw), ..Self::new("", "", None, 0) }
    }

    pub fn faults(&self) -> impl Iterator<Item = &Diagnostic> {
        self.bad_lines.iter().chain(&self.flaw)
    }

    pub fn add(&mut self, path: &Path, row: usize, fix: Result<Option<Fix>, FieldError>) {
        match fix {
            _ if self.flaw.is_some() => {}
            Ok(fix) => self.track.fixes.extend(fix),
            Err((column, cause)) if self.bad_lines.len() < MAX_BAD_LINES => {
                self.bad_lines.push(Diagnostic::error(path, cause).at_row(row).in_column(column));
            }
            Err(_) => self.flaw = Some(Diagnostic::error(path, "too many lines are damaged").at_row(row)),
        }
    }
}

/// The storms of a file in which every line says which it belongs to.
#[derive(Default)]
pub(super) struct Gathered {
    pub storms: Vec<Storm>,
    by_id: HashMap<String, usize>,
}

impl Gathered {
    pub fn storm(&mut self, id: &str, year: Option<i32>, row: usize) -> &mut Storm {
        let index = self.by_id.get(id).copied().unwrap_or_else(|| {
            self.by_id.insert(id.to_owned(), self.storms.len());
            self.storms.push(Storm::new(id, "", year, row));
            self.storms.len() - 1
        });
        &mut self.storms[index]
    }

    /// Notes a line whose storm cannot be told.
    pub fn stray(&mut self, path: &Path, row: usize, error: FieldError) {
        self.storm("", None, row).add(path, row, Err(error));
    }
}

/// Puts the fixes in order, and finds the storms that make no track.
pub(super) fn finish(path: &Path, storms: &mut [Storm]) {
    let mut ids = HashSet::new();
    for Storm { track, row, flaw, .. } in storms.iter_mut().filter(|storm| storm.flaw.is_none()) {
        track.fixes.sort_by(|one, other| one.time_h.total_cmp(&other.time_h));
        let label = quoted(&track.label());
        let cause = if track.id.is_empty() {
            None
        } else if !ids.insert(track.id.clone()) {
            Some(format!("{label} is in the file twice"))
        } else if track.fixes.is_empty() {
            Some(format!("{label} has no wind speeds"))
        } else {
            track.validate().err().map(|error| error.to_string())
        };
        *flaw = cause.map(|cause| Diagnostic::error(path, cause).at_row(*row));
    }
}
