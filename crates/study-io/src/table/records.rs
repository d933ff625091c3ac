//! Splitting delimited text into records.
//!
//! The `csv` crate accepts an unclosed quote, which swallows the rows below it, and takes a quote after a
//! space as plain text, which splits `a, "1,5"` in three. Both would be silent misreads.

use std::borrow::Cow;

use super::MAX_COLUMNS;
use super::cells::{MAX_CELL_BYTES, check_limit};

/// A cursor over text whose lines end in `\n`.
pub(super) struct Records<'a> {
    rest: &'a str,
    delimiter: u8,
    /// The line on which the next record starts.
    pub(super) line: usize,
}

impl<'a> Records<'a> {
    /// `delimiter` is ASCII. A `\n` leaves each line in one piece.
    pub(super) fn new(text: &'a str, delimiter: u8, line: usize) -> Self {
        Self { rest: text, delimiter, line }
    }

    /// Passes blank lines and `# comments`, whose quotes need not pair up. False at the end of the text.
    pub(super) fn advance_to_data(&mut self) -> bool {
        while self.rest.starts_with('\n') || self.rest.starts_with("# ") {
            self.rest = self.rest.split_once('\n').map_or("", |(_, below)| below);
            self.line += 1;
        }
        !self.rest.is_empty()
    }

    /// Replaces `fields` with the next record.
    pub(super) fn read(&mut self, fields: &mut Vec<Cow<'a, str>>) -> Result<(), String> {
        fields.clear();
        loop {
            check_limit("columns", fields.len() + 1, MAX_COLUMNS)?;
            let field = match self.rest.trim_start_matches(' ').strip_prefix('"') {
                Some(inside) => self.quoted_field(inside)?,
                None => self.plain_field().into(),
            };
            check_limit("bytes in a cell", field.len(), MAX_CELL_BYTES)?;
            fields.push(field);
            let end = self.rest.bytes().next();
            self.rest = self.rest.get(1..).unwrap_or("");
            if matches!(end, None | Some(b'\n')) {
                self.line += 1;
                return Ok(());
            }
        }
    }

    fn plain_field(&mut self) -> &'a str {
        let end = self.rest.bytes().position(|byte| byte == self.delimiter || byte == b'\n');
        let (field, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        field
    }

    fn quoted_field(&mut self, inside: &'a str) -> Result<Cow<'a, str>, String> {
        const UNCLOSED: &str = "a quote (\") opens a cell and none closes it";
        let mut end = inside.find('"').ok_or(UNCLOSED)?;
        while inside[end + 1..].starts_with('"') {
            end += 2 + inside[end + 2..].find('"').ok_or(UNCLOSED)?;
        }
        let field = &inside[..end];
        self.rest = &inside[end + 1..];
        if !self.plain_field().trim().is_empty() {
            return Err(
                "a cell goes on after its closing quote (\"); a quote is missing or not doubled".into()
            );
        }
        self.line += field.bytes().filter(|byte| *byte == b'\n').count();
        Ok(if field.contains('"') { field.replace("\"\"", "\"").into() } else { field.into() })
    }
}
