//! Compact storage for a table's cells, which enforces the limits on its size.

use super::{MAX_CELLS, MAX_COLUMNS, MAX_ROWS};
use crate::text::MAX_FILE_BYTES;

/// Room for the 32,767 characters that a spreadsheet allows.
pub(super) const MAX_CELL_BYTES: usize = 128 << 10;
const SPREADSHEET_ERRORS: [&str; 12] = [
    "#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#NV", "#WERT!",
    "#BEZUG!",
];

/// What a workbook says that a cell holds. Cells of a text file are text or errors.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum CellKind {
    Text,
    /// Spelled with a decimal point and no grouping.
    Number,
    /// Spelled as in ISO 8601.
    Date,
    Error,
}

/// Rows of trimmed cells in one buffer, at five bytes a cell beyond their text.
#[derive(Debug, Clone, Default)]
pub(super) struct Cells {
    text: String,
    text_ends: Vec<u32>,
    kinds: Vec<CellKind>,
    /// Each finished row's number in the file, and the index after its last cell.
    rows: Vec<(usize, usize)>,
}

impl Cells {
    /// Adds a cell to the open row.
    pub(super) fn push(&mut self, text: &str, kind: CellKind) -> Result<(), String> {
        check_limit("bytes in a cell", text.len(), MAX_CELL_BYTES)?;
        let text = trim(text);
        check_limit("columns", self.open_width() + 1, MAX_COLUMNS)?;
        check_limit("cells", self.kinds.len() + 1, MAX_CELLS)?;
        check_limit("bytes of text", self.text.len() + text.len(), MAX_FILE_BYTES as usize)?;
        self.text.push_str(text);
        self.text_ends.push(self.text.len() as u32);
        let is_error = text.starts_with('#') && SPREADSHEET_ERRORS.contains(&text);
        self.kinds.push(if is_error { CellKind::Error } else { kind });
        Ok(())
    }

    /// A copy of some of the rows.
    pub(super) fn subset(&self, rows: impl Iterator<Item = usize>) -> Self {
        let mut subset = Self::default();
        for row in rows {
            for (text, kind) in (0..self.width(row)).map(|column| self.get(row, column)) {
                subset.text.push_str(text);
                subset.text_ends.push(subset.text.len() as u32);
                subset.kinds.push(kind);
            }
            subset.rows.push((self.number(row), subset.kinds.len()));
        }
        subset
    }

    /// The number of cells in the open row.
    pub(super) fn open_width(&self) -> usize {
        self.kinds.len() - self.start(self.len())
    }

    /// Finishes the open row.
    pub(super) fn end_row(&mut self, number: usize) -> Result<(), String> {
        check_limit("rows", self.len(), MAX_ROWS)?;
        self.rows.push((number, self.kinds.len()));
        Ok(())
    }

    /// Drops the last finished row if it holds no data: it is empty, a comment or the header again.
    pub(super) fn drop_filler(&mut self) -> bool {
        let Some(last) = self.len().checked_sub(1).filter(|last| *last > 0) else { return false };
        let is_filler =
            self.filled_width(last) == 0 || self.is_comment(last) || self.row(last).eq(self.row(0));
        if is_filler {
            let start = self.start(last);
            self.rows.pop();
            self.text.truncate(self.text_start(start));
            self.text_ends.truncate(start);
            self.kinds.truncate(start);
        }
        is_filler
    }

    /// A row such as `#1,5` is data: an id may start with `#`.
    fn is_comment(&self, row: usize) -> bool {
        let (first, kind) = self.get(row, 0);
        let Some(rest) =
            first.strip_prefix('#').or(first.strip_prefix("```")).filter(|_| kind != CellKind::Error)
        else {
            return false;
        };
        rest.starts_with([' ', '\t']) || self.filled_width(row) == 1
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The row's number in the file.
    pub(super) fn number(&self, row: usize) -> usize {
        self.rows.get(row).map_or(0, |row| row.0)
    }

    pub(super) fn width(&self, row: usize) -> usize {
        self.rows.get(row).map_or(0, |(_, end)| end - self.start(row))
    }

    /// The width without trailing empty cells.
    pub(super) fn filled_width(&self, row: usize) -> usize {
        (0..self.width(row)).rfind(|column| !self.get(row, *column).0.is_empty()).map_or(0, |last| last + 1)
    }

    /// A cell, which is empty beyond the end of its row.
    pub(super) fn get(&self, row: usize, column: usize) -> (&str, CellKind) {
        if column >= self.width(row) {
            return ("", CellKind::Text);
        }
        let cell = self.start(row) + column;
        (&self.text[self.text_start(cell)..self.text_start(cell + 1)], self.kinds[cell])
    }

    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.get(row, column).0)
    }

    fn start(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |previous| self.rows[previous].1)
    }

    fn text_start(&self, cell: usize) -> usize {
        cell.checked_sub(1).map_or(0, |previous| self.text_ends[previous] as usize)
    }
}

pub(super) fn check_limit(what: &str, count: usize, limit: usize) -> Result<(), String> {
    if count <= limit { Ok(()) } else { Err(format!("is too large: the limit is {limit} {what}")) }
}

/// Without spaces of any width, and the invisible marks that come with text pasted from the web.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|character: char| {
        character.is_whitespace() || matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
    })
}
