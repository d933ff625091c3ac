//! A value for every hour of a window: from the same time, from another year, or across a short gap.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use super::calendar::{self, DAY_H, spell_days, years_later};
use super::timeline::{Hour, Timeline};
use crate::diagnostic::{Diagnostic, Diagnostics};

/// The longest run of missing hours that is filled unless a source allows more.
pub const MAX_GAP_H: i64 = 6;
/// At most one hour in so many is filled.
const HOURS_PER_FILLED: usize = 10;
/// How many days beyond each end of a long gap are searched for a value at the same hour.
const DAYS_SEARCHED: i64 = 7;

/// What had to be made up.
#[derive(Default)]
struct Repairs {
    /// Each filled hour, and the nearest row.
    filled: Vec<(i64, usize)>,
    /// The same for the hours of longer gaps.
    copied: Vec<(i64, usize)>,
    borrowed_hours: usize,
    borrowed_years: BTreeSet<i32>,
    has_copied_leap_day: bool,
}

pub(super) fn sample(
    series: &Timeline,
    window: &Range<i64>,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<f64>> {
    let shifts = year_shifts(series, window);
    let span = series.span();
    let near = span.start - MAX_GAP_H..span.end + MAX_GAP_H;
    let mut repairs = Repairs::default();
    diagnostics.unless_errors(|diagnostics| {
        let (mut values, mut refused) = (Vec::new(), 0..0);
        let mut used = HashSet::new();
        for hour in window.clone() {
            let sources = || shifts.iter().filter_map(|years| years_later(hour, *years));
            let source = sources()
                .find(|source| span.contains(source))
                .or_else(|| sources().find(|source| near.contains(source)));
            let source = diagnostics.record(source.ok_or_else(|| uncovered(series, window)))?;
            used.insert(source);
            if source != hour {
                repairs.borrowed_hours += 1;
                repairs.borrowed_years.insert(calendar::year_of(source));
            }
            if refused.contains(&source) {
                continue;
            }
            match diagnostics.record(value_at(series, source, &mut repairs)) {
                Some(value) => values.push(value),
                None => refused = source..series.next_known(source),
            }
        }
        series.faults.report(|hour| used.contains(&hour), diagnostics);
        if !diagnostics.has_errors() {
            repairs.report(series, window, diagnostics);
        }
        Some(values)
    })
}

fn uncovered(series: &Timeline, window: &Range<i64>) -> Diagnostic {
    let (first, last) = (series.spell(series.span().start), series.spell(series.span().end - 1));
    series.error(format!(
        "runs from {first} to {last}, which does not cover the days from {}",
        spell_days(window)
    ))
}

/// By how many years to look away from the window: those that cover most of it first, then the nearest.
fn year_shifts(series: &Timeline, window: &Range<i64>) -> Vec<i32> {
    let span = series.span();
    let lowest = calendar::year_of(span.start) - calendar::year_of(window.end);
    let mut shifts: Vec<i32> =
        (lowest..=calendar::year_of(span.end) - calendar::year_of(window.start)).collect();
    let is_covered = |years: i32| {
        let is_inside = |hour: i64| years_later(hour, years).is_some_and(|hour| span.contains(&hour));
        is_inside((window.start + DAY_H).min(window.end - 1))
            && is_inside((window.end - 1 - DAY_H).max(window.start))
    };
    shifts.sort_by_key(|years| (!is_covered(*years), years.abs()));
    shifts
}

fn value_at(series: &Timeline, hour: i64, repairs: &mut Repairs) -> Result<f64, Diagnostic> {
    let find = |hour: i64| series.hours.binary_search_by_key(&hour, |known| known.hour);
    let next = match find(hour) {
        Ok(index) => return Ok(series.hours[index].value),
        Err(next) => next,
    };
    let (before, after) = match (series.hours[..next].last(), series.hours.get(next)) {
        (Some(before), Some(after)) => (before, after),
        (Some(edge), None) | (None, Some(edge)) => {
            repairs.filled.push((hour, edge.row));
            return Ok(edge.value);
        }
        (None, None) => return Err(series.error("has no values")),
    };
    let gap_h = after.hour - before.hour - 1;
    if gap_h <= MAX_GAP_H.min(series.max_gap_h) {
        repairs.filled.push((hour, before.row));
        return Ok(interpolate(before, after, hour));
    }
    // Model years often leave out 29 February.
    if gap_h == DAY_H && calendar::is_leap_day(before.hour + 1) && calendar::is_leap_day(after.hour - 1) {
        repairs.has_copied_leap_day = true;
        return value_at(series, hour - DAY_H, repairs);
    }
    if gap_h <= series.max_gap_h {
        repairs.copied.push((hour, before.row));
        return Ok(at_same_hour(series, before, after, hour));
    }
    let (first, last) = (series.spell(before.hour + 1), series.spell(after.hour - 1));
    let cause = format!(
        "a gap of {gap_h} hours follows, from {first} to {last}; only gaps of up to {} hours are filled, \
         unless this series has max_gap_h = {gap_h} or more",
        series.max_gap_h
    );
    Err(series.error(cause).at_row(before.row))
}

/// Between the values at this hour of the day on either side of a gap, so that the daily shape is kept.
fn at_same_hour(series: &Timeline, before: &Hour, after: &Hour, hour: i64) -> f64 {
    let nearest = |edge: &Hour, direction: i64| {
        let first = edge.hour + direction * (direction * (hour - edge.hour)).rem_euclid(DAY_H);
        let mut hours = (0..DAYS_SEARCHED).map(|day| first + direction * day * DAY_H);
        hours.find_map(|hour| Some(Hour { hour, value: series.value_at(hour)?, ..*edge }))
    };
    match (nearest(before, -1), nearest(after, 1)) {
        (Some(earlier), Some(later)) => interpolate(&earlier, &later, hour),
        (Some(only), None) | (None, Some(only)) => only.value,
        (None, None) => interpolate(before, after, hour),
    }
}

fn interpolate(before: &Hour, after: &Hour, hour: i64) -> f64 {
    let share = (hour - before.hour) as f64 / (after.hour - before.hour) as f64;
    before.value * (1.0 - share) + after.value * share
}

impl Repairs {
    fn report(&self, series: &Timeline, window: &Range<i64>, diagnostics: &mut Diagnostics) {
        let (count, total) = (self.filled.len(), window.clone().count());
        if let Some(&(hour, row)) = self.filled.first() {
            let missing =
                format!("has no value for {count} of {total} hours, first for {}", series.spell(hour));
            let problem = if count > (total / HOURS_PER_FILLED).max(MAX_GAP_H as usize) {
                series.error(format!("{missing}; gaps are filled in at most one hour in {HOURS_PER_FILLED}"))
            } else {
                series.warning(format!("{missing}; each gap is filled from its neighbours"))
            };
            diagnostics.push(problem.at_row(row));
        }
        if let Some(&(hour, row)) = self.copied.first() {
            let cause = format!(
                "has long gaps of {} hours in all, from {} on; they are filled from the same hours of the nearest days",
                self.copied.len(),
                series.spell(hour)
            );
            diagnostics.push(series.warning(cause).at_row(row));
        }
        if self.has_copied_leap_day {
            diagnostics.push(series.warning("has no 29 February; the 28th is used twice"));
        }
        if self.borrowed_hours > 0 {
            let years: Vec<String> = self.borrowed_years.iter().map(i32::to_string).collect();
            diagnostics.push(series.warning(if series.is_dated {
                format!(
                    "does not cover {} of the hours from {}; they are taken from the same dates in {}",
                    self.borrowed_hours,
                    spell_days(window),
                    years.join(" and ")
                )
            } else {
                "has no dates; its first row is taken as 1 January, 00:00".into()
            }));
        }
    }
}
