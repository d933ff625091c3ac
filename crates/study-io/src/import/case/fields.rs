//! The fields of a MATPOWER file as text: for the tables that `powerio-tx` skips, and for line numbers.

use std::collections::BTreeMap;

const MAX_CELLS: usize = 12_000_000;
const MAX_COLUMN_NAMES: usize = 1000;
const MAX_FIELDS: usize = 1000;

/// A row of a matrix or cell array.
pub(super) struct Row<'a> {
    /// From 1.
    pub line: usize,
    pub cells: Vec<&'a str>,
}

/// The value of one `mpc.name = ...` statement. A scalar has one row.
#[derive(Default)]
pub(super) struct Field<'a> {
    /// From a `%column_names%` comment above it.
    pub column_names: Vec<&'a str>,
    pub rows: Vec<Row<'a>>,
}

pub(super) type Fields<'a> = BTreeMap<&'a str, Field<'a>>;

/// The line of a fault, and its cause.
pub(super) type Fault = (usize, String);

pub(super) fn scan(text: &str, max_rows: usize) -> Result<Fields<'_>, Fault> {
    let (mut fields, mut column_names) = (Fields::new(), Vec::new());
    let mut cell_count = 0;
    let mut lines = outside_block_comments(text);
    while let Some((line, source)) = lines.next() {
        if let Some(names) = source.trim_start().strip_prefix("%column_names%") {
            column_names = names.split_whitespace().take(MAX_COLUMN_NAMES).collect();
        }
        let Some((name, value)) = assignment(source) else { continue };
        let rows = match value.strip_prefix(['[', '{']) {
            Some(first) => {
                matrix(std::iter::once((line, first)).chain(&mut lines), max_rows, &mut cell_count)
            }
            None => Ok(vec![Row { line, cells: Tokens(value).take(1).collect() }]),
        };
        let rows = rows.map_err(|cause| (line, format!("mpc.{name} {cause}")))?;
        if fields.insert(name, Field { column_names: std::mem::take(&mut column_names), rows }).is_some() {
            return Err((line, format!("mpc.{name} is assigned a second time; keep only one assignment")));
        }
        if fields.len() > MAX_FIELDS {
            return Err((line, format!("there are more than {MAX_FIELDS} fields")));
        }
    }
    Ok(fields)
}

fn outside_block_comments(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut depth = 0_usize;
    (1..).zip(text.lines()).filter(move |(_, source)| {
        match source.trim() {
            "%{" => depth += 1,
            "%}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    })
}

fn assignment(source: &str) -> Option<(&str, &str)> {
    let (name, value) = source.trim_start().strip_prefix("mpc.")?.split_once('=')?;
    let is_plain = name.trim().chars().all(|letter| letter.is_ascii_alphanumeric() || "_.".contains(letter));
    is_plain.then(|| (name.trim(), value.trim_start()))
}

fn matrix<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    max_rows: usize,
    cell_count: &mut usize,
) -> Result<Vec<Row<'a>>, String> {
    let (mut rows, mut is_row_open) = (Vec::<Row>::new(), false);
    for (line, source) in lines {
        for token in Tokens(source).chain([";"]) {
            match (token, rows.last_mut()) {
                ("]" | "}", _) => return Ok(rows),
                ("...", _) => break,
                (";", _) => is_row_open = false,
                ("=", _) => return Err(format!("has no closing bracket before line {line}")),
                (_, Some(row)) if is_row_open => row.cells.push(token),
                _ => {
                    rows.push(Row { line, cells: vec![token] });
                    is_row_open = true;
                }
            }
            *cell_count += 1;
            if rows.len() > max_rows || *cell_count > MAX_CELLS {
                return Err(format!(
                    "is too large: the limits are {max_rows} rows, and {MAX_CELLS} values in all"
                ));
            }
        }
    }
    Err("has no closing bracket".into())
}

/// The numbers, quoted strings and punctuation of one line, up to its comment.
struct Tokens<'a>(&'a str);

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let is_separator = |letter: char| letter.is_whitespace() || letter == ',';
        let rest = self.0.trim_start_matches(is_separator);
        let length = match rest.chars().next()? {
            '%' => return None,
            ';' | ']' | '}' | '=' => 1,
            '.' if rest.starts_with("...") => 3,
            quote @ ('\'' | '"') => rest[1..].find(quote).map_or(rest.len(), |end| end + 2),
            _ => {
                let word = rest.split(|letter| is_separator(letter) || "%;]}=".contains(letter)).next()?;
                word.find("...").unwrap_or(word.len())
            }
        };
        let token;
        (token, self.0) = rest.split_at(length);
        Some(token)
    }
}
