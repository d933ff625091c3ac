//! Where in a table the values of a series are.

use super::day_rows::DayRows;
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::table::{Column, Table, heading_key};

pub(super) enum Layout {
    Column(Column),
    DayRows(DayRows),
}

impl Layout {
    /// A table with a day in each row has one series, so that any name finds it but that of another column.
    pub(super) fn find(table: &Table, name: &str, diagnostics: &mut Diagnostics) -> Option<Self> {
        let named = table.column(name).or_else(|| column_with_unit(table, name));
        let days =
            DayRows::find(table).filter(|days| named.is_none_or(|column| days.periods.contains(&column)));
        let Some(days) = days else {
            return named.or_else(|| table.required_column(name, diagnostics)).map(Self::Column);
        };
        let [first, last] =
            [0, days.periods.len() - 1].map(|index| quoted(table.heading(days.periods[index])));
        let cause =
            format!("has a day in each row; the columns from {first} to {last} are read as one series");
        diagnostics.push(Diagnostic::warning(table.path(), cause).at_row(table.header_row()));
        Some(Self::DayRows(days))
    }

    pub(super) fn heading<'a>(&self, table: &'a Table) -> Option<&'a str> {
        match self {
            Self::Column(column) => Some(table.heading(*column)),
            Self::DayRows(_) => None,
        }
    }

    /// Where some files state the unit.
    pub(super) fn text_below_heading<'a>(&self, table: &'a Table) -> &'a str {
        match self {
            Self::Column(column) => table.rows().next().map_or("", |row| row.text(*column)),
            Self::DayRows(_) => "",
        }
    }
}

/// The only column whose heading is `name` with something in brackets after it, such as `Load [MW]`.
fn column_with_unit(table: &Table, name: &str) -> Option<Column> {
    let key = heading_key(name);
    let is_match =
        |heading: &str| heading.split_once(['[', '(']).is_some_and(|(bare, _)| heading_key(bare) == key);
    let mut matches = table.columns().filter(|(_, heading)| is_match(heading));
    matches.next().filter(|_| matches.next().is_none()).map(|(column, _)| column)
}
