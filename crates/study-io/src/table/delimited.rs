//! Tables in text files: which delimiter, where the header is, and rows of the wrong length.

use std::path::Path;

use super::cells::{CellKind, Cells, check_limit};
use super::header::{Judge, Likeness, SEARCHED_ROWS, likeliest};
use super::records::Records;
use super::{MAX_CELLS, MAX_ROWS};
use crate::diagnostic::{Diagnostic, Diagnostics};

/// The delimiter of a table with one column, whose commas are then part of its numbers.
pub(super) const NO_DELIMITER: u8 = b'\n';
/// In order of preference: a comma is the likeliest to stand inside a cell.
const DELIMITERS: [u8; 4] = *b"\t;,|";
/// How much text the search for the header looks at.
const SEARCHED_BYTES: usize = 1 << 20;

/// Where the header starts.
#[derive(Clone, Copy)]
struct Start {
    offset: usize,
    line: usize,
    delimiter: u8,
}

/// The header and the data rows, and their delimiter.
pub(super) fn read(
    path: &Path,
    text: &str,
    expected: &[&str],
    diagnostics: &mut Diagnostics,
) -> Option<(Cells, u8)> {
    let start = check_size(text).and_then(|()| find_header(text, expected));
    let start = diagnostics.record(start.map_err(|cause| Diagnostic::error(path, cause)))?;
    let cells = diagnostics.record(read_rows(path, text, start))?;
    check_widths(path, &cells, start.delimiter, diagnostics);
    Some((cells, start.delimiter))
}

/// Counting is far quicker than parsing up to the limit.
fn check_size(text: &str) -> Result<(), String> {
    let count = |wanted: u8| text.bytes().filter(|byte| *byte == wanted).count();
    let lines = count(b'\n');
    check_limit("rows", lines.saturating_sub(SEARCHED_ROWS), MAX_ROWS)?;
    if text.len() <= MAX_CELLS {
        return Ok(());
    }
    DELIMITERS.iter().try_for_each(|delimiter| check_limit("cells", lines + count(*delimiter), MAX_CELLS))
}

fn find_header(text: &str, expected: &[&str]) -> Result<Start, String> {
    let head = &text[..text.floor_char_boundary(SEARCHED_BYTES)];
    let declared = head.lines().next().and_then(declared_delimiter);
    let delimiters = declared.as_ref().map_or(&DELIMITERS[..], std::slice::from_ref);
    let judge = Judge::new(expected);
    let mut candidates = Vec::new();
    let mut offset = 0;
    for (index, line) in head.split_inclusive('\n').enumerate().take(SEARCHED_ROWS) {
        for &delimiter in delimiters.iter().filter(|_| index > 0 || declared.is_none()) {
            candidates.extend(judge_line(head, Start { offset, line: index + 1, delimiter }, &judge));
        }
        offset += line.len();
    }
    match likeliest(candidates) {
        Some((_, start)) => Ok(start),
        None if text.trim().is_empty() => Err("is empty; a header row is needed".into()),
        None => Err(format!("has no readable header in its first {SEARCHED_ROWS} rows")),
    }
}

/// Excel's `sep=;`.
fn declared_delimiter(line: &str) -> Option<u8> {
    let (key, value) = line.trim_matches('"').split_once('=')?;
    value.bytes().next().filter(|byte| key.eq_ignore_ascii_case("sep") && byte.is_ascii() && *byte != b'"')
}

fn judge_line(head: &str, start: Start, judge: &Judge) -> Option<(Likeness, Start)> {
    let mut records = Records::new(&head[start.offset..], start.delimiter, start.line);
    let (mut fields, mut next) = (Vec::new(), Vec::new());
    records.read(&mut fields).ok()?;
    if !records.advance_to_data() || records.read(&mut next).is_err() {
        next.clear();
    }
    let [fields, next] = [&fields, &next].map(|row| row.iter().map(AsRef::as_ref).collect::<Vec<&str>>());
    let likeness = judge.likeness(&fields, &next)?;
    let delimiter = if fields.len() == 1 { NO_DELIMITER } else { start.delimiter };
    Some((likeness, Start { delimiter, ..start }))
}

fn read_rows(path: &Path, text: &str, start: Start) -> Result<Cells, Diagnostic> {
    let mut records = Records::new(&text[start.offset..], start.delimiter, start.line);
    let (mut cells, mut fields) = (Cells::default(), Vec::new());
    loop {
        let line = records.line;
        records
            .read(&mut fields)
            .and_then(|()| fields.iter().try_for_each(|field| cells.push(field, CellKind::Text)))
            .and_then(|()| cells.end_row(line))
            .map_err(|cause| Diagnostic::error(path, cause).at_row(line))?;
        cells.drop_filler();
        if !records.advance_to_data() {
            return Ok(cells);
        }
    }
}

/// A long row has its values under the wrong headings. A short one may, or only lacks its empty cells.
fn check_widths(path: &Path, cells: &Cells, delimiter: u8, diagnostics: &mut Diagnostics) {
    let (width, named_width) = (cells.width(0), cells.filled_width(0));
    let hint = if delimiter == b',' { "; a number or name with a comma in it needs quotes" } else { "" };
    let describe = |row: usize| format!("has {} cells, but the header has {named_width}", cells.width(row));
    for row in
        (1..cells.len()).filter(|row| cells.width(*row) > width && cells.filled_width(*row) > named_width)
    {
        diagnostics.push(Diagnostic::error(path, describe(row) + hint).at_row(cells.number(row)));
    }
    let mut short = (1..cells.len()).filter(|row| cells.width(*row) < named_width);
    if let Some(row) = short.next() {
        let others = match short.count() {
            0 => String::new(),
            count => format!(", here and in {count} more rows"),
        };
        let cause = format!("{}; the last ones are taken as empty{others}", describe(row));
        diagnostics.push(Diagnostic::warning(path, cause).at_row(cells.number(row)));
    }
}
