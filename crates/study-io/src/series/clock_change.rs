//! Daylight saving time, recognised from the hour that a series skips and the hour that it repeats.

use chrono::{Datelike, Timelike, Weekday};

use super::calendar::{self, HOUR_S};
use super::readings::Reading;

/// Whether clocks change at that hour anywhere: on a weekend night in spring or autumn.
pub(super) fn may_change_at(hour: i64) -> bool {
    let moment = calendar::moment(hour);
    let is_night = match moment.weekday() {
        Weekday::Sun | Weekday::Fri => moment.hour() <= 3,
        Weekday::Sat | Weekday::Thu => moment.hour() == 23,
        _ => false,
    };
    is_night && matches!(moment.month(), 2..=4 | 9..=11)
}

/// Puts readings, which are in order, on the clock of January, so that each keeps an hour of its own.
///
/// A series that never repeats an hour stays as it is: a skipped hour alone may be just a gap.
pub(super) fn undo_clock_changes(readings: &mut Vec<Reading>) {
    let repeats = repeated_hours(readings);
    let (Some(&repeat), Some(first), Some(last)) = (repeats.first(), readings.first(), readings.last())
    else {
        return;
    };
    let span = first.hour()..=last.hour();
    let is_northern = is_late_in_year(repeat);
    let skips = skipped_hours(readings, !is_northern);
    let mut moved = Vec::with_capacity(readings.len());
    for year in readings.chunk_by(|one, next| calendar::year_of(one.hour()) == calendar::year_of(next.hour()))
    {
        let hours = calendar::hours_of(year.first().map_or(0, |reading| calendar::year_of(reading.hour())));
        let within = |found: &[i64]| found.iter().copied().find(|hour| hours.contains(hour));
        let (skip, repeat) = (within(&skips), within(&repeats));
        let (early, late) = if is_northern { (skip, repeat) } else { (repeat, skip) };
        // A change that falls outside the series cannot show in it.
        let day = |number: i64| hours.start + number * calendar::DAY_H;
        let early = early.or((*span.start() > day(66)).then_some(i64::MIN));
        let late = late.or((*span.end() < day(311)).then_some(i64::MAX));
        match early.zip(late) {
            Some((early, late)) => move_between(year, early, late, is_northern, &mut moved),
            None => moved.extend_from_slice(year),
        }
    }
    moved.sort_by_key(|reading| reading.second);
    *readings = moved;
}

/// Moves the readings between a year's two changes by an hour, and drops those of the skipped hour.
fn move_between(year: &[Reading], early: i64, late: i64, is_northern: bool, moved: &mut Vec<Reading>) {
    let (skip, repeat, shift_s) = if is_northern { (early, late, -HOUR_S) } else { (late, early, HOUR_S) };
    for equal in year.chunk_by(|one, next| one.second == next.second) {
        for (index, reading) in equal.iter().enumerate().filter(|(_, reading)| reading.hour() != skip) {
            let hour = reading.hour();
            let is_between =
                if hour == repeat { (index == 0) == is_northern } else { early < hour && hour < late };
            moved.push(Reading { second: reading.second + if is_between { shift_s } else { 0 }, ..*reading });
        }
    }
}

fn is_late_in_year(hour: i64) -> bool {
    calendar::moment(hour).month() > 6
}

/// Hours that come twice while their neighbours come once.
fn repeated_hours(readings: &[Reading]) -> Vec<i64> {
    let mut twice: Vec<i64> = readings
        .windows(2)
        .filter(|pair| pair[0].second == pair[1].second)
        .map(|pair| pair[0].hour())
        .collect();
    twice.dedup();
    let is_alone = |hour: i64| [hour - 1, hour + 1].iter().all(|next| twice.binary_search(next).is_err());
    twice.iter().copied().filter(|hour| is_alone(*hour) && may_change_at(*hour)).collect()
}

/// Single hours without a value, in the given half of the year.
fn skipped_hours(readings: &[Reading], is_late: bool) -> Vec<i64> {
    let hours: Vec<i64> =
        readings.iter().filter(|reading| reading.value.is_some()).map(Reading::hour).collect();
    let missing = hours.windows(2).filter(|pair| pair[1] - pair[0] == 2).map(|pair| pair[0] + 1);
    let mut skipped: Vec<i64> =
        missing.filter(|hour| may_change_at(*hour) && is_late_in_year(*hour) == is_late).collect();
    // Among several, the usual hours of a Sunday are the likelier.
    skipped.sort_by_key(|hour| {
        let moment = calendar::moment(*hour);
        (moment.weekday() != Weekday::Sun, moment.month() == 2, moment.hour().abs_diff(2))
    });
    skipped
}
