//! One value a year.

use std::path::Path;

use super::calendar::YEARS;
use super::stamp::Stamp;
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::table::{Column, Row, Table, heading_key};

const YEAR_WORDS: [&str; 8] = ["year", "yr", "jahr", "année", "annee", "año", "anno", "年"];

/// Reads `column` as `(year, value)` pairs, oldest first, from rows in any order.
///
/// Years without a value are left out with a warning, so the years returned need not be consecutive.
pub fn read_history(path: &Path, column: &str, diagnostics: &mut Diagnostics) -> Option<Vec<(i32, f64)>> {
    diagnostics.unless_errors(|diagnostics| {
        let table = Table::read(path, &[column], diagnostics)?;
        let values = table.required_column(column, diagnostics)?;
        let years = diagnostics.record(year_column(&table, values))?;
        let mut entries: Vec<(i32, f64, Row)> =
            table.rows().filter_map(|row| entry(row, years, values, diagnostics)).collect();
        entries.sort_by_key(|entry| entry.0);
        for pair in entries.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let cause = format!(
                "the year {} is also in row {}; keep one row a year",
                pair[0].0,
                pair[0].2.row_number()
            );
            diagnostics.push(pair[1].2.error(years, cause));
        }
        if entries.is_empty() && !diagnostics.has_errors() {
            diagnostics.push(Diagnostic::error(path, "has no values").in_column(table.heading(values)));
        }
        Some(entries.into_iter().map(|(year, value, _)| (year, value)).collect())
    })
}

fn entry<'a>(
    row: Row<'a>,
    years: Column,
    values: Column,
    diagnostics: &mut Diagnostics,
) -> Option<(i32, f64, Row<'a>)> {
    match (parse_year(row.text(years)), row.is_missing(values)) {
        (Some(year), false) => return Some((year, row.number(values, diagnostics)?, row)),
        (Some(year), true) => {
            diagnostics.push(row.warning(values, format!("{year} has no value and is left out")))
        }
        (None, is_missing) => {
            let cause = format!("{} is not a year", quoted(row.text(years)));
            let is_note = is_missing || row.text(years).starts_with(char::is_alphabetic);
            diagnostics.push(if is_note {
                row.warning(years, cause + ", so the row is skipped")
            } else {
                row.error(years, cause)
            });
        }
    }
    None
}

/// The column of years that is named so, or else the first.
fn year_column(table: &Table, values: Column) -> Result<Column, Diagnostic> {
    let holds_years = |column: Column| {
        column != values
            && 2 * table.rows().filter(|row| parse_year(row.text(column)).is_some()).count() >= table.len()
    };
    let is_named = |heading: &str| YEAR_WORDS.iter().any(|word| heading_key(heading).contains(word));
    let found = table
        .columns()
        .filter(|(column, _)| holds_years(*column))
        .min_by_key(|(_, heading)| !is_named(heading));
    let missing =
        || Diagnostic::error(table.path(), "has no column of years, such as 2019").at_row(table.header_row());
    found.map(|(column, _)| column).ok_or_else(missing)
}

/// `2019`, `2019.0`, `2,019`, `FY2019`, `2019/20`, `2019*`, `2019 (est.)` or a date.
fn parse_year(text: &str) -> Option<i32> {
    let bare = text.trim_start_matches(['F', 'Y', ' ']).replacen("1,9", "19", 1).replacen("2,0", "20", 1);
    let leading = bare.split_at_checked(4).and_then(|(digits, rest)| {
        let is_number = rest.starts_with(|next: char| next.is_ascii_digit() || next == '.' || next == ',');
        let is_whole =
            rest.strip_prefix(['.', ',']).is_some_and(|fraction| fraction.bytes().all(|byte| byte == b'0'));
        digits.parse().ok().filter(|_| !is_number || is_whole)
    });
    let of_date = || Stamp::parse(text).filter(|_| text.parse::<f64>().is_err()).map(|stamp| stamp.date.year);
    leading.or_else(of_date).filter(|year| YEARS.contains(year))
}
