//! Tables from CSV, TSV and xlsx files, as people and spreadsheets save them.

mod cells;
mod delimited;
mod header;
mod id;
mod location;
mod number;
mod records;
mod row;
mod workbook;
mod writer;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cells::{CellKind, Cells};
pub use header::heading_key;
pub(crate) use id::MONTHS;
pub use location::find_table;
use number::Convention;
pub use row::Row;
pub use writer::{CsvWriter, Field};

use crate::diagnostic::{Diagnostic, Diagnostics, did_you_mean, quoted};
use crate::text::{MAX_FILE_BYTES, decode, read_bytes};

/// The most rows in a table.
pub const MAX_ROWS: usize = 2_000_000;
/// The most columns in a table, as in a spreadsheet.
pub const MAX_COLUMNS: usize = 16_384;
/// The most cells in a table.
pub const MAX_CELLS: usize = 25_000_000;

/// A column of one [`Table`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Column(usize);

/// A header and the rows beneath it, without titles, comments and empty rows.
#[derive(Debug, Clone)]
pub struct Table {
    path: PathBuf,
    header_row: usize,
    headings: Vec<String>,
    by_key: HashMap<String, Column>,
    conventions: Vec<Convention>,
    /// The header, then the data.
    cells: Cells,
}

impl Table {
    /// Reads a table. Its header is the row that holds most of the `expected` names, required or not.
    pub fn read(path: &Path, expected: &[&str], diagnostics: &mut Diagnostics) -> Option<Self> {
        let bytes = diagnostics.record(read_bytes(path, MAX_FILE_BYTES))?;
        Self::from_bytes(path, bytes, expected, diagnostics)
    }

    /// As [`read`](Self::read), from memory. `path` only labels messages: the contents decide the format.
    pub fn from_bytes(
        path: &Path,
        bytes: Vec<u8>,
        expected: &[&str],
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let (cells, delimiter) = if bytes.starts_with(b"PK\x03\x04") {
            (workbook::read(path, &bytes, expected, diagnostics)?, None)
        } else {
            let text = decode(path, bytes, diagnostics)?;
            let (cells, delimiter) = delimited::read(path, &text, expected, diagnostics)?;
            (cells, Some(delimiter))
        };
        let headings: Vec<String> = cells.row(0).map(|heading| heading.replace('\n', " ")).collect();
        let (conventions, presumed) = number::conventions(&cells, delimiter);
        let mut table = Self {
            path: path.to_owned(),
            header_row: cells.number(0),
            conventions,
            by_key: HashMap::new(),
            headings,
            cells,
        };
        table.index_headings(expected, diagnostics);
        diagnostics.extend(presumed.and_then(|index| table.presumed_thousands(Column(index))));
        Some(table)
    }

    fn index_headings(&mut self, expected: &[&str], diagnostics: &mut Diagnostics) {
        let expected: Vec<String> = expected.iter().map(|name| heading_key(name)).collect();
        for (index, heading) in self.headings.iter().enumerate().filter(|(_, heading)| !heading.is_empty()) {
            let key = heading_key(heading);
            let first = self.by_key.entry(key.clone()).or_insert(Column(index)).0;
            if first == index {
                continue;
            }
            let cause = format!("columns {} and {} have the same name", first + 1, index + 1);
            let problem = if expected.contains(&key) {
                Diagnostic::error(&self.path, cause + "; rename or delete one")
            } else {
                Diagnostic::warning(&self.path, cause + "; the later one is ignored")
            };
            diagnostics.push(problem.at_row(self.header_row).in_column(heading));
        }
    }

    fn presumed_thousands(&self, column: Column) -> Option<Diagnostic> {
        let row = self.rows().find(|row| row.text(column).contains(','))?;
        let text = quoted(row.text(column));
        Some(row.warning(
            column,
            format!("commas as in {text} are taken to group thousands, not to mark decimals"),
        ))
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The number of the header's row.
    pub fn header_row(&self) -> usize {
        self.header_row
    }

    /// Every column with its heading as written, which may be empty.
    pub fn columns(&self) -> impl Iterator<Item = (Column, &str)> {
        self.headings.iter().enumerate().map(|(index, heading)| (Column(index), heading.as_str()))
    }

    /// A column's heading as written.
    pub fn heading(&self, column: Column) -> &str {
        self.headings.get(column.0).map_or("", String::as_str)
    }

    /// The column of that name, whatever its letter case, spaces and punctuation.
    pub fn column(&self, name: &str) -> Option<Column> {
        self.by_key.get(&heading_key(name)).copied()
    }

    /// As [`column`](Self::column), and an error if it is missing.
    pub fn required_column(&self, name: &str, diagnostics: &mut Diagnostics) -> Option<Column> {
        diagnostics.record(self.column(name).ok_or_else(|| self.missing_column(name)))
    }

    fn missing_column(&self, name: &str) -> Diagnostic {
        const LISTED: usize = 12;
        let headings = || self.headings.iter().map(String::as_str).filter(|heading| !heading.is_empty());
        let listed: Vec<String> = headings().take(LISTED).map(quoted).collect();
        let more = if headings().count() > LISTED { ", ..." } else { "" };
        let hint = did_you_mean(name, headings());
        let cause = format!(
            "the column {} is missing from the header ({}{more}){hint}",
            quoted(name),
            listed.join(", ")
        );
        Diagnostic::error(&self.path, cause).at_row(self.header_row)
    }

    /// Warns of each column that is not among the `known`, with the nearest name that the table lacks.
    pub fn warn_of_unknown_columns(&self, known: &[&str], diagnostics: &mut Diagnostics) {
        let keys: Vec<String> = known.iter().map(|name| heading_key(name)).collect();
        let absent: Vec<&str> = known.iter().copied().filter(|name| self.column(name).is_none()).collect();
        for (column, heading) in self.columns().filter(|(_, heading)| !heading.is_empty()) {
            if !keys.contains(&heading_key(heading)) {
                let cause =
                    format!("unknown column, ignored{}", did_you_mean(heading, absent.iter().copied()));
                let warning = Diagnostic::warning(&self.path, cause).at_row(self.header_row);
                diagnostics.push(warning.in_column(self.heading(column)));
            }
        }
        let is_unnamed = |index: usize| self.heading(Column(index)).is_empty();
        let stray = (1..self.cells.len()).find_map(|row| {
            let mut cells = self.cells.row(row).enumerate();
            cells.find(|(index, text)| !text.is_empty() && is_unnamed(*index)).map(|(index, _)| (row, index))
        });
        if let Some((row, index)) = stray {
            let cause = format!("column {} has values but no heading, and is ignored", index + 1);
            diagnostics.push(Diagnostic::warning(&self.path, cause).at_row(self.cells.number(row)));
        }
    }

    /// The rows beneath the header.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + DoubleEndedIterator + Clone {
        (1..self.cells.len()).map(|index| Row { table: self, index })
    }

    /// The same table with only these of its rows.
    pub(crate) fn with_rows(&self, rows: &[Row]) -> Self {
        Self {
            path: self.path.clone(),
            header_row: self.header_row,
            headings: self.headings.clone(),
            by_key: self.by_key.clone(),
            conventions: self.conventions.clone(),
            cells: self.cells.subset([0].into_iter().chain(rows.iter().map(|row| row.index))),
        }
    }

    /// The number of rows beneath the header.
    pub fn len(&self) -> usize {
        self.rows().len()
    }

    /// Whether there is only a header.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}
