//! Bad rows of a series, which are errors only if their hours are used.

use super::readings::Reading;
use crate::diagnostic::{Diagnostic, Diagnostics};

/// With more bad cells than a year has quarter hours, the file is refused whichever year is chosen.
const MAX_DEFERRED: usize = 40_000;

#[derive(Default)]
pub(super) struct Faults {
    /// Each with its hour, once that is known.
    errors: Vec<(i64, Diagnostic)>,
    /// The hour and the two rows of each time that comes again with another value.
    conflicts: Vec<(i64, [usize; 2])>,
    /// The error for a conflict, without its rows.
    conflict: Option<Diagnostic>,
}

impl Faults {
    pub(super) fn defer(&mut self, error: Diagnostic, diagnostics: &mut Diagnostics) {
        if self.errors.len() < MAX_DEFERRED { self.errors.push((0, error)) } else { diagnostics.push(error) }
    }

    /// Gives each error the hour of its row or, if that has no time, of the row above.
    pub(super) fn place_among(&mut self, readings: &[Reading]) {
        let mut hours: Vec<(usize, i64)> =
            readings.iter().map(|reading| (reading.row, reading.hour())).collect();
        hours.sort_unstable();
        for (hour, error) in &mut self.errors {
            let below = hours.partition_point(|(row, _)| Some(*row) <= error.row);
            *hour = hours.get(below.saturating_sub(1)).map_or(0, |found| found.1);
        }
    }

    pub(super) fn set_conflicts(&mut self, conflicts: Vec<(i64, [usize; 2])>, error: Diagnostic) {
        (self.conflicts, self.conflict) = (conflicts, Some(error));
    }

    pub(super) fn append(&mut self, mut other: Self) {
        self.errors.extend(other.errors.into_iter().take(MAX_DEFERRED.saturating_sub(self.errors.len())));
        self.conflicts.append(&mut other.conflicts);
        self.conflict = self.conflict.take().or(other.conflict);
    }

    /// An error for each fault in an hour that is used, and one warning for all the others.
    pub(super) fn report(&self, is_used: impl Fn(i64) -> bool, diagnostics: &mut Diagnostics) {
        let (used, unused): (Vec<_>, Vec<_>) = self.errors.iter().partition(|(hour, _)| is_used(*hour));
        diagnostics.extend(used.into_iter().map(|(_, error)| error.clone()));
        if let Some((_, first)) = unused.first() {
            let cause =
                format!("{}; ignored, as are all {} faults outside the days used", first.cause, unused.len());
            let mut warning = Diagnostic::warning(&first.file, cause).at_row(first.row);
            warning.column.clone_from(&first.column);
            diagnostics.push(warning);
        }
        let mut conflicts = self.conflicts.iter().filter(|(hour, _)| is_used(*hour));
        if let Some(((_, [earlier, row]), error)) = conflicts.next().zip(self.conflict.clone()) {
            let cause = format!("{}{}", repeats(*earlier, 1 + conflicts.count()), error.cause);
            diagnostics.push(Diagnostic { cause, ..error }.at_row(*row));
        }
    }
}

/// The start of a message about `count` rows whose times come again.
pub(super) fn repeats(earlier_row: usize, count: usize) -> String {
    let more = if count > 1 { format!(" ({count} such rows)") } else { String::new() };
    format!("repeats the time of row {earlier_row}{more}")
}
