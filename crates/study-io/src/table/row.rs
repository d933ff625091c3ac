//! Typed access to the cells of a row.

use unicode_normalization::UnicodeNormalization;

use super::{CellKind, Column, Table, id, number};
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};

/// What exports put where they have no value.
const MISSING_MARKS: [&str; 15] =
    ["", "-", "--", "–", "—", ":", "..", "na", "n/a", "n/e", "#n/a", "#nv", "nan", "null", "none"];
const TRUE_WORDS: [&str; 13] =
    ["true", "yes", "y", "t", "1", "x", "on", "wahr", "ja", "vrai", "oui", "verdadero", "sí"];
const FALSE_WORDS: [&str; 10] = ["false", "no", "n", "f", "0", "off", "falsch", "nein", "faux", "falso"];

/// One row of a [`Table`].
///
/// Each getter takes a [`Column`] or an `Option` of one, records what is wrong with the cell and returns
/// `None`, so that the caller can go on. An absent column gives `None` and no message:
/// [`Table::required_column`] has reported it once.
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    pub(super) table: &'a Table,
    pub(super) index: usize,
}

impl<'a> Row<'a> {
    /// The row's number in an editor or a spreadsheet.
    pub fn row_number(self) -> usize {
        self.table.cells.number(self.index)
    }

    /// The cell without surrounding space; empty if the column is absent.
    pub fn text(self, column: impl Into<Option<Column>>) -> &'a str {
        column.into().map_or("", |column| self.table.cells.get(self.index, column.0).0)
    }

    fn kind(self, column: Column) -> CellKind {
        self.table.cells.get(self.index, column.0).1
    }

    /// Whether the cell is empty or marks a missing value, as `NaN`, `n/a` and `-` do.
    pub fn is_missing(self, column: impl Into<Option<Column>>) -> bool {
        let text = self.text(column);
        MISSING_MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
    }

    /// An error at this row and, if given, column.
    pub fn error(self, column: impl Into<Option<Column>>, cause: impl Into<String>) -> Diagnostic {
        self.locate(Diagnostic::error(&self.table.path, cause), column.into())
    }

    /// A warning at this row and, if given, column.
    pub fn warning(self, column: impl Into<Option<Column>>, cause: impl Into<String>) -> Diagnostic {
        self.locate(Diagnostic::warning(&self.table.path, cause), column.into())
    }

    fn locate(self, diagnostic: Diagnostic, column: Option<Column>) -> Diagnostic {
        let diagnostic = diagnostic.at_row(self.row_number());
        match column.map(|column| (column.0, self.table.heading(column))) {
            Some((index, "")) => diagnostic.in_column((index + 1).to_string()),
            Some((_, heading)) => diagnostic.in_column(heading),
            None => diagnostic,
        }
    }

    /// An id, which must be there.
    pub fn id(self, column: impl Into<Option<Column>>, diagnostics: &mut Diagnostics) -> Option<String> {
        self.required(column.into(), "an id", diagnostics, Self::parse_id)
    }

    /// An id, or `None` for an empty cell.
    pub fn optional_id(
        self,
        column: impl Into<Option<Column>>,
        diagnostics: &mut Diagnostics,
    ) -> Option<String> {
        self.id(self.filled(column.into()), diagnostics)
    }

    /// A finite number, which must be there. `5%` is 0.05.
    pub fn number(self, column: impl Into<Option<Column>>, diagnostics: &mut Diagnostics) -> Option<f64> {
        self.required(column.into(), "a number", diagnostics, Self::parse_number)
    }

    /// A finite number, or `None` for an empty cell.
    pub fn optional_number(
        self,
        column: impl Into<Option<Column>>,
        diagnostics: &mut Diagnostics,
    ) -> Option<f64> {
        self.number(self.filled(column.into()), diagnostics)
    }

    /// A whole number from 0, which must be there.
    pub fn count(self, column: impl Into<Option<Column>>, diagnostics: &mut Diagnostics) -> Option<u32> {
        self.required(column.into(), "a whole number", diagnostics, Self::parse_count)
    }

    /// A whole number from 0, or `None` for an empty cell.
    pub fn optional_count(
        self,
        column: impl Into<Option<Column>>,
        diagnostics: &mut Diagnostics,
    ) -> Option<u32> {
        self.count(self.filled(column.into()), diagnostics)
    }

    /// `TRUE`, `yes`, `1` or their like and opposites, or `None` for an empty cell.
    pub fn optional_boolean(
        self,
        column: impl Into<Option<Column>>,
        diagnostics: &mut Diagnostics,
    ) -> Option<bool> {
        self.required(self.filled(column.into()), "true or false", diagnostics, Self::parse_boolean)
    }

    fn filled(self, column: Option<Column>) -> Option<Column> {
        column.filter(|column| !self.text(*column).is_empty())
    }

    fn required<T>(
        self,
        column: Option<Column>,
        needed: &str,
        diagnostics: &mut Diagnostics,
        parse: fn(Self, Column) -> Result<T, String>,
    ) -> Option<T> {
        let column = column?;
        let parsed = match self.text(column) {
            "" => Err(format!("is empty; {needed} is needed")),
            text if self.kind(column) == CellKind::Error => {
                Err(format!("holds the spreadsheet error {}; {needed} is needed", quoted(text)))
            }
            _ if self.kind(column) == CellKind::Date => Err(format!(
                "the spreadsheet holds the date or time {} here, but {needed} is needed; format the column as \
                 text and type the value again",
                self.text(column)
            )),
            _ => parse(self, column),
        };
        diagnostics.record(parsed.map_err(|cause| self.error(column, cause)))
    }

    fn parse_id(self, column: Column) -> Result<String, String> {
        // An accent may be a character of its own, and the same id must match across tables.
        let id = id::unguard(self.text(column));
        Ok(if id.is_ascii() { id.into() } else { id.nfc().collect() })
    }

    fn parse_number(self, column: Column) -> Result<f64, String> {
        let convention = match self.kind(column) {
            CellKind::Number => number::Convention::POINT,
            _ => self.table.conventions.get(column.0).copied().unwrap_or_default(),
        };
        number::parse(self.text(column), convention)
    }

    fn parse_count(self, column: Column) -> Result<u32, String> {
        let value = self.parse_number(column)?;
        if value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value) {
            return Ok(value as u32);
        }
        Err(format!("{} is not a whole number from 0 to {}", quoted(self.text(column)), u32::MAX))
    }

    fn parse_boolean(self, column: Column) -> Result<bool, String> {
        let word = self.text(column).to_lowercase();
        let number = self.parse_number(column).ok();
        if TRUE_WORDS.contains(&word.as_str()) || number == Some(1.0) {
            Ok(true)
        } else if FALSE_WORDS.contains(&word.as_str()) || number == Some(0.0) {
            Ok(false)
        } else {
            Err(format!("{} is not one of true, false, yes, no, 1 and 0", quoted(self.text(column))))
        }
    }
}
