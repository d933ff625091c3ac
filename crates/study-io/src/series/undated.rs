//! Series without dates.

use super::calendar::{self, COMMON_YEAR_H, DAY_H, HOUR_S, LEAP_YEAR_H};
use super::faults::Faults;
use super::readings::{Reading, Readings, reading};
use super::time_columns::{names_time, period_number};
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::table::{Column, Row, Table};

/// Rows without dates count from 1 January of a year of their length.
pub(super) fn read(table: &Table, value: Column, diagnostics: &mut Diagnostics) -> Readings {
    let steps = step_numbers(table, value, diagnostics);
    let count = steps.iter().max().map_or(0, |last| last + 1);
    let is_year =
        |per_hour: &i64| [COMMON_YEAR_H, LEAP_YEAR_H].contains(&(count / per_hour)) && count % per_hour == 0;
    let per_hour = [2, 4, 6, 12].into_iter().find(is_year).unwrap_or(1);
    if per_hour > 1 {
        let cause = format!(
            "has no dates; its {count} rows are taken as one year in steps of {} minutes",
            60 / per_hour
        );
        diagnostics.push(Diagnostic::warning(table.path(), cause));
    }
    let (start_s, mut faults) = (start_s(count == LEAP_YEAR_H * per_hour), Faults::default());
    let place = |(row, step): (Row, i64)| {
        reading(row, value, start_s + step * HOUR_S / per_hour, &mut faults, diagnostics)
    };
    let mut readings: Vec<Reading> = table.rows().zip(steps).map(place).collect();
    readings.sort_by_key(|reading| reading.second);
    Readings { readings, utc_offset_s: None, is_dated: false, faults }
}

/// The first second of a year that stands in for the unknown one.
pub(super) fn start_s(is_leap_year: bool) -> i64 {
    calendar::hours_of(if is_leap_year { 2000 } else { 2001 }).start * HOUR_S
}

/// Each row's place from 0: by a running number if there is one, or else by its place in the file.
fn step_numbers(table: &Table, value: Column, diagnostics: &mut Diagnostics) -> Vec<i64> {
    let from_zero = |numbers: Vec<i64>| {
        let first = numbers.iter().copied().min().unwrap_or(0);
        numbers.into_iter().map(|number| number - first).collect::<Vec<i64>>()
    };
    let count = table.len() as i64;
    for (column, _) in table.columns().filter(|(column, heading)| *column != value && names_time(heading)) {
        match table
            .rows()
            .map(|row| period_number(row.text(column)))
            .collect::<Option<Vec<i64>>>()
            .map(from_zero)
        {
            Some(steps) if steps.iter().max().is_some_and(|last| (count - 1..2 * count).contains(last)) => {
                return steps;
            }
            Some(_) => {}
            None => diagnostics.extend(table.rows().next().map(|row| {
                let cause = format!(
                    "{} is not read as a date; the rows are taken as consecutive hours",
                    quoted(row.text(column))
                );
                row.warning(column, cause)
            })),
        }
    }
    // In a table of one column, an empty row is a missing value if that makes the days whole.
    let lines = from_zero(table.rows().map(|row| row.row_number() as i64).collect());
    let lines_make_days = lines.last().is_some_and(|last| (last + 1) % DAY_H == 0);
    if lines_make_days && count % DAY_H != 0 { lines } else { (0..count).collect() }
}
