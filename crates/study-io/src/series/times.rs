//! The time of each row, and what the rows together tell of their clock.

use chrono::Datelike;

use super::calendar::{self, DAY_S, HOUR_S};
use super::date_order::{self, Date, DateOrder};
use super::drift;
use super::faults::Faults;
use super::stamp::{Clock, Stamp};
use super::time_columns::TimeColumns;
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::table::{Row, Table};

/// How many rows without a time may stand above or below the data, as units and totals do.
const MAX_MARGIN_ROWS: usize = 10;

/// A row with the second that its clock showed.
#[derive(Clone, Copy)]
pub(super) struct Timed<'a> {
    pub(super) row: Row<'a>,
    pub(super) second: i64,
    pub(super) clock: Clock,
}

pub(super) fn times<'a>(
    table: &'a Table,
    columns: &TimeColumns,
    order: Option<DateOrder>,
    faults: &mut Faults,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Timed<'a>>> {
    let stamps = stamps(table, columns, faults, diagnostics);
    let dates: Vec<Date> = stamps.iter().map(|(_, stamp)| stamp.date).collect();
    let Some(order) = order.or_else(|| date_order::infer(&dates)) else {
        let cause = "the dates are ambiguous: day or month could come first; write them as 2019-01-31, or set \
                     date_order to \"day-first\" or \"month-first\"";
        diagnostics.push(stamps.first()?.0.error(columns.main, cause));
        return None;
    };
    let are_ranges = stamps.iter().all(|(_, stamp)| stamp.clock.as_range().is_some());
    let place = |&(row, stamp): &(Row<'a>, Stamp)| {
        let mut clock = stamp.clock.as_range().filter(|_| are_ranges).unwrap_or(stamp.clock);
        clock.utc_offset_s = clock.utc_offset_s.or(columns.is_utc.then_some(0));
        let impossible = || {
            row.error(
                columns.main,
                "the date does not exist, or has day and month in another order than the rest",
            )
        };
        let midnight_s =
            stamp.date.midnight_s(order).ok_or_else(|| faults.defer(impossible(), diagnostics)).ok()?;
        Some(Timed { row, second: midnight_s + clock.second, clock })
    };
    let mut timed: Vec<Timed> = stamps.iter().filter_map(place).collect();
    if let Some(meant_s) = drift::meant_s(&Vec::from_iter(timed.iter().map(|row| row.second))) {
        for (row, second) in timed.iter_mut().zip(meant_s).filter(|(row, second)| row.second != *second) {
            (row.second, row.clock.second) = (second, second.rem_euclid(DAY_S));
        }
        let warning =
            Diagnostic::warning(table.path(), "times that miss the full five minutes by seconds are rounded");
        diagnostics.push(warning.in_column(table.heading(columns.main)));
    }
    Some(timed)
}

fn stamps<'a>(
    table: &'a Table,
    columns: &TimeColumns,
    faults: &mut Faults,
    diagnostics: &mut Diagnostics,
) -> Vec<(Row<'a>, Stamp)> {
    let is_margin = |row: &Row| {
        columns
            .stamp(*row)
            .is_err_and(|column| !row.text(column).starts_with(|first: char| first.is_ascii_digit()))
    };
    let above = table.rows().take(MAX_MARGIN_ROWS).take_while(is_margin).count();
    let below = table.rows().rev().take(MAX_MARGIN_ROWS).take_while(is_margin).count();
    let mut stamps = Vec::new();
    for (index, row) in table.rows().enumerate() {
        match columns.stamp(row) {
            Ok(stamp) => stamps.push((row, stamp)),
            Err(column) if index < above || index + below >= table.len() => {
                diagnostics.push(row.warning(
                    column,
                    format!("{} is no time, so the row is skipped", quoted(row.text(column))),
                ));
            }
            Err(column) => {
                let cause =
                    format!("{} is not a date or time, such as 2019-01-31 23:00", quoted(row.text(column)));
                faults.defer(row.error(column, cause), diagnostics);
            }
        }
    }
    stamps
}

/// With one column in UTC and one in local time, each row's offset is known.
pub(super) fn merge_utc_and_local<'a>(timed: &mut Vec<Timed<'a>>, other: &[Timed<'a>]) {
    let is_utc = |rows: &[Timed]| rows.iter().all(|row| row.clock.utc_offset_s == Some(0));
    let (utc, local) = match (is_utc(timed), is_utc(other)) {
        (true, false) => (&timed[..], other),
        (false, true) => (other, &timed[..]),
        _ => return,
    };
    let merge = |(utc, local): (&Timed<'a>, &Timed<'a>)| {
        let offset_s = Some(local.second - utc.second).filter(|offset_s| offset_s.abs() <= 14 * HOUR_S)?;
        let merged = Timed { clock: Clock { utc_offset_s: Some(offset_s), ..local.clock }, ..*local };
        (utc.row.row_number() == local.row.row_number()).then_some(merged)
    };
    let merged: Option<Vec<Timed>> = utc.iter().zip(local).map(merge).collect();
    if let Some(merged) = merged.filter(|merged| merged.len() == timed.len()) {
        *timed = merged;
    }
}

/// The offset in January, so that a calendar year stays whole, if every row has one.
pub(super) fn winter_offset_s(timed: &[Timed]) -> Option<i64> {
    let lowest_s = timed.iter().map(|row| row.clock.utc_offset_s).min()??;
    let in_january = timed.iter().find(|row| calendar::moment(row.second.div_euclid(HOUR_S)).month() == 1);
    in_january.map_or(Some(lowest_s), |row| row.clock.utc_offset_s)
}

/// Whether stamps end their intervals: the heading says so, or days run from just after midnight to midnight.
pub(super) fn is_ending(columns: &TimeColumns, timed: &[Timed]) -> bool {
    if columns.is_starting || timed.iter().any(|row| row.clock.starts_range) {
        return false;
    }
    let seconds = || timed.iter().map(|row| row.second);
    let starts_late =
        seconds().min().is_some_and(|first_s| (1..=HOUR_S).contains(&first_s.rem_euclid(DAY_S)));
    let ends_at_midnight = seconds().max().is_some_and(|last_s| last_s.rem_euclid(DAY_S) == 0);
    let has_24 =
        timed.iter().any(|row| row.clock.second == DAY_S) && timed.iter().all(|row| row.clock.second != 0);
    let is_utc = timed.iter().all(|row| row.clock.utc_offset_s == Some(0));
    columns.is_ending || has_24 || (starts_late && ends_at_midnight && !is_utc)
}
