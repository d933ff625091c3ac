//! A table built column by column, which leaves out optional columns that say nothing.

use crate::table::{CsvWriter, Field};

pub(super) struct Columns<'a, Row> {
    rows: &'a [Row],
    headings: Vec<String>,
    cells: Vec<Vec<Field>>,
}

impl<'a, Row> Columns<'a, Row> {
    pub fn of(rows: &'a [Row]) -> Self {
        Self { rows, headings: Vec::new(), cells: Vec::new() }
    }

    pub fn always<T: Into<Field>>(mut self, heading: &str, value: impl Fn(&'a Row) -> T) -> Self {
        self.headings.push(heading.to_owned());
        self.cells.push(self.rows.iter().map(|row| value(row).into()).collect());
        self
    }

    /// Adds the column if some row differs from the default.
    pub fn unless<T: Into<Field> + PartialEq>(
        self,
        default: T,
        heading: &str,
        value: impl Fn(&'a Row) -> T,
    ) -> Self {
        if self.rows.iter().all(|row| value(row) == default) { self } else { self.always(heading, value) }
    }

    /// Adds the column if some row has a value.
    pub fn optional<T: Into<Field> + PartialEq>(
        self,
        heading: &str,
        value: impl Fn(&'a Row) -> Option<T>,
    ) -> Self {
        self.unless(None, heading, value)
    }

    pub fn finish(self) -> String {
        let mut writer = CsvWriter::new(&self.headings);
        let mut columns: Vec<_> = self.cells.into_iter().map(Vec::into_iter).collect();
        for _ in self.rows {
            writer.row(columns.iter_mut().filter_map(Iterator::next));
        }
        writer.finish()
    }
}
