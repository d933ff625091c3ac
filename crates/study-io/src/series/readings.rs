//! A column's values, each at its second on a clock that never changes.

use super::calendar::{DAY_S, HOUR_S};
use super::clock_change::undo_clock_changes;
use super::date_order::DateOrder;
use super::day_rows::DayRows;
use super::faults::Faults;
use super::layout::Layout;
use super::time_columns::TimeColumns;
use super::times::{Timed, is_ending, merge_utc_and_local, times, winter_offset_s};
use super::undated;
use crate::diagnostic::Diagnostics;
use crate::table::{Column, Row, Table};

/// What loggers write for no value.
const MISSING_CODES: [f64; 7] = [-999.0, -999.9, -999.99, -9_999.0, -9_999.9, -99_999.0, -999_999.0];

#[derive(Debug, Clone, Copy)]
pub(super) struct Reading {
    /// A second within the interval that the value is for.
    pub(super) second: i64,
    pub(super) value: Option<f64>,
    pub(super) row: usize,
}

impl Reading {
    pub(super) fn hour(&self) -> i64 {
        self.second.div_euclid(HOUR_S)
    }
}

/// Readings in time order.
pub(super) struct Readings {
    pub(super) readings: Vec<Reading>,
    pub(super) utc_offset_s: Option<i64>,
    pub(super) is_dated: bool,
    pub(super) faults: Faults,
}

pub(super) fn read(
    table: &Table,
    layout: &Layout,
    order: Option<DateOrder>,
    diagnostics: &mut Diagnostics,
) -> Option<Readings> {
    match layout {
        Layout::Column(value) => read_column(table, *value, order, diagnostics),
        Layout::DayRows(days) => read_days(table, days, order, diagnostics),
    }
}

fn read_days(
    table: &Table,
    days: &DayRows,
    order: Option<DateOrder>,
    diagnostics: &mut Diagnostics,
) -> Option<Readings> {
    let mut faults = Faults::default();
    let midnights_s: Vec<(Row, i64)> = match &days.dates {
        Some(dates) => {
            let timed = times(table, dates, order, &mut faults, diagnostics)?;
            timed.iter().map(|timed| (timed.row, timed.second)).collect()
        }
        None => {
            let start_s = undated::start_s(table.len() == 366);
            table.rows().zip(0..).map(|(row, day)| (row, start_s + day * DAY_S)).collect()
        }
    };
    let mut readings = Vec::new();
    for (row, midnight_s) in midnights_s {
        for (&column, index) in days.periods.iter().zip(0..) {
            readings.push(reading(
                row,
                column,
                midnight_s + index * days.period_s(),
                &mut faults,
                diagnostics,
            ));
        }
        if let Some(&column) = days.extra.iter().find(|column| !row.is_missing(**column)) {
            diagnostics.push(row.warning(column, "lies beyond the day's 24 hours, and is left out"));
        }
    }
    readings.sort_by_key(|reading| reading.second);
    Some(Readings { readings, utc_offset_s: None, is_dated: days.dates.is_some(), faults })
}

fn read_column(
    table: &Table,
    value: Column,
    order: Option<DateOrder>,
    diagnostics: &mut Diagnostics,
) -> Option<Readings> {
    let ways = TimeColumns::find(table, &[value]);
    let Some(first) = ways.first() else { return Some(undated::read(table, value, diagnostics)) };
    let mut faults = Faults::default();
    let mut timed =
        diagnostics.unless_errors(|diagnostics| times(table, first, order, &mut faults, diagnostics))?;
    if let Some(second) = ways.iter().skip(1).find(|other| other.is_ending == first.is_ending)
        && let Some(other) = times(table, second, order, &mut Faults::default(), &mut Diagnostics::new())
    {
        merge_utc_and_local(&mut timed, &other);
    }
    if timed.first().zip(timed.last()).is_some_and(|(first, last)| first.second > last.second) {
        timed.reverse();
    }
    let early_s = i64::from(is_ending(first, &timed));
    let utc_offset_s = winter_offset_s(&timed);
    let steady_s = |row: &Timed| {
        row.second - row.clock.utc_offset_s.zip(utc_offset_s).map_or(0, |(own, winter)| own - winter)
    };
    timed.sort_by_key(|row| (steady_s(row), row.clock.is_repeat));
    let reading =
        |timed: &Timed| reading(timed.row, value, steady_s(timed) - early_s, &mut faults, diagnostics);
    let mut readings: Vec<Reading> = timed.iter().map(reading).collect();
    if utc_offset_s.is_none() {
        undo_clock_changes(&mut readings);
    }
    Some(Readings { readings, utc_offset_s, is_dated: true, faults })
}

pub(super) fn reading(
    row: Row,
    column: Column,
    second: i64,
    faults: &mut Faults,
    diagnostics: &mut Diagnostics,
) -> Reading {
    // Any word, such as `missing` or `#VALUE!`, stands for no value, and gaps are always reported.
    let text = row.text(column);
    let is_word = !text.contains(|letter: char| letter.is_numeric()) && text.parse::<f64>().is_err();
    let mut found = Diagnostics::new();
    let is_missing = is_word || text == "#DIV/0!" || row.is_missing(column);
    let value = if is_missing { None } else { row.number(column, &mut found) };
    found.errors().for_each(|error| faults.defer(error.clone(), diagnostics));
    Reading { second, value: value.filter(|value| !MISSING_CODES.contains(value)), row: row.row_number() }
}
