//! Hours counted from 1970-01-01 00:00 on a clock that never changes.

use std::ops::Range;

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime};

pub(super) const HOUR_S: i64 = 3_600;
pub(super) const DAY_S: i64 = 86_400;
pub(super) const DAY_H: i64 = 24;
pub(super) const COMMON_YEAR_H: i64 = 8_760;
pub(super) const LEAP_YEAR_H: i64 = 8_784;
/// Years outside these are typing errors, or not years.
pub(super) const YEARS: Range<i32> = 1800..2300;

/// The second at which a day starts, if there is such a day.
pub(crate) fn midnight_s(year: i32, month: u32, day: u32) -> Option<i64> {
    let date = NaiveDate::from_ymd_opt(year, month, day).filter(|_| YEARS.contains(&year))?;
    Some(date.and_time(NaiveTime::MIN).and_utc().timestamp())
}

pub(super) fn moment(hour: i64) -> NaiveDateTime {
    DateTime::from_timestamp(hour.saturating_mul(HOUR_S), 0).unwrap_or_default().naive_utc()
}

pub(super) fn year_of(hour: i64) -> i32 {
    moment(hour).year()
}

/// The hours of a calendar year; none if it is not among [`YEARS`].
pub(super) fn hours_of(year: i32) -> Range<i64> {
    let bounds = midnight_s(year, 1, 1).zip(midnight_s(year, 12, 31));
    bounds.map_or(0..0, |(first_s, last_s)| first_s / HOUR_S..last_s / HOUR_S + DAY_H)
}

/// The same date and time so many years later, with 28 February for a missing 29th.
pub(super) fn years_later(hour: i64, years: i32) -> Option<i64> {
    let date = moment(hour).date();
    let on_day = |day: u32| midnight_s(date.year() + years, date.month(), day);
    Some(on_day(date.day()).or_else(|| on_day(28))? / HOUR_S + hour.rem_euclid(DAY_H))
}

pub(super) fn is_leap_day(hour: i64) -> bool {
    let date = moment(hour).date();
    (date.month(), date.day()) == (2, 29)
}

pub(super) fn spell_day(hour: i64) -> String {
    moment(hour).date().to_string()
}

pub(super) fn spell_hour(hour: i64) -> String {
    format!("{} {:02}:00", spell_day(hour), hour.rem_euclid(DAY_H))
}

/// The first and last day of `hours`.
pub(super) fn spell_days(hours: &Range<i64>) -> String {
    format!("{} to {}", spell_day(hours.start), spell_day(hours.end - 1))
}
