//! Which columns of a table tell the time, and the stamp that they give each row.

use std::collections::HashMap;

use super::calendar::{DAY_S, HOUR_S};
use super::date_order::Date;
use super::stamp::{Clock, Stamp};
use crate::table::{Column, Row, Table, heading_key};

/// How many rows decide what a column holds.
const SAMPLED_ROWS: usize = 60;
const TIME_WORDS: [&str; 12] =
    ["time", "date", "datum", "zeit", "fecha", "utc", "snapshot", "epoch", "stamp", "hour", "day", "period"];
const HOUR_WORDS: [&str; 9] = ["hour", "hr", "heure", "hora", "stunde", "time", "period", "interval", "ora"];

/// Where a row's date is.
#[derive(Debug, Clone, Copy)]
enum DateColumns {
    Whole(Column),
    Parts([Column; 3]),
}

/// Where a row's time of day is.
#[derive(Debug, Clone)]
enum ClockColumns {
    WithDate,
    Spelled(Column),
    /// Periods of the day, such as hours 0 to 23 or half hours 1 to 48.
    Counted {
        period: Column,
        minute: Option<Column>,
        first: i64,
        length_s: i64,
        last_by_day: HashMap<String, i64>,
    },
}

/// One way in which a table tells the time.
#[derive(Debug, Clone)]
pub(super) struct TimeColumns {
    date: DateColumns,
    clock: ClockColumns,
    /// The column to name in messages.
    pub(super) main: Column,
    /// Its heading says that each stamp ends its interval.
    pub(super) is_ending: bool,
    /// Its heading says that each stamp starts its interval, or the periods are counted.
    pub(super) is_starting: bool,
    pub(super) is_utc: bool,
}

impl TimeColumns {
    /// Every way, those that give the start of an interval first.
    pub(super) fn find(table: &Table, values: &[Column]) -> Vec<Self> {
        let others = || table.columns().map(|(column, _)| column).filter(|column| !values.contains(column));
        let dated: Vec<Column> = others().filter(|column| holds_dates(table, *column)).collect();
        let has_clock = |column: &Column| {
            let mut seconds =
                table.rows().take(SAMPLED_ROWS).filter_map(|row| Stamp::parse(row.text(*column)));
            seconds.any(|stamp| stamp.clock.second != 0)
        };
        let whole =
            |column: Column| Self::new(table, DateColumns::Whole(column), ClockColumns::WithDate, column);
        let mut found: Vec<Self> = dated.iter().copied().filter(has_clock).map(whole).collect();
        found.sort_by_key(|columns| columns.is_ending);
        if !found.is_empty() {
            return found;
        }
        let Some(date) = dated.first().copied().map(DateColumns::Whole).or_else(|| date_parts(table)) else {
            return found;
        };
        let undated: Vec<Column> = others().filter(|column| !dated.contains(column)).collect();
        let (clock, main) =
            find_clock(table, date, &undated).unwrap_or((ClockColumns::WithDate, date.last()));
        vec![Self::new(table, date, clock, main)]
    }

    fn new(table: &Table, date: DateColumns, clock: ClockColumns, main: Column) -> Self {
        let heading = table.heading(main).to_lowercase();
        let has = |parts: &[&str]| parts.iter().any(|part| heading.contains(part));
        let has_word = |words: &[&str]| {
            heading.split(|mark: char| !mark.is_alphanumeric()).any(|word| words.contains(&word))
        };
        let is_counted = matches!(clock, ClockColumns::Counted { .. });
        let is_ending = has(&["ending", "endtime", "enddate", "hourend"])
            || has_word(&["end", "he", "ende", "to", "bis"]);
        Self {
            is_ending: is_ending && !is_counted,
            is_starting: is_counted || has(&["begin", "start"]),
            is_utc: has(&["utc", "gmt"]) && !has(&["+", "utc-", "gmt-"]),
            date,
            clock,
            main,
        }
    }

    /// Whether the stamps are dates, with no time of day.
    pub(super) fn tells_days_only(&self, table: &Table) -> bool {
        let mut stamps = table.rows().take(SAMPLED_ROWS).filter_map(|row| self.stamp(row).ok());
        matches!(self.clock, ClockColumns::WithDate) && stamps.all(|stamp| stamp.clock.second == 0)
    }

    /// The row's stamp, or the column that cannot be read.
    pub(super) fn stamp(&self, row: Row) -> Result<Stamp, Column> {
        let stamp = self.date.stamp(row)?;
        let clock = match &self.clock {
            ClockColumns::WithDate => stamp.clock,
            ClockColumns::Spelled(column) => Clock::parse(row.text(*column)).ok_or(*column)?,
            ClockColumns::Counted { period, minute, first, length_s, last_by_day } => {
                let index = period_number(row.text(*period)).ok_or(*period)? - first;
                let count = last_by_day.get(&self.date.key(row)).map_or(0, |last| last + 1 - first);
                let minute = minute.map_or(Ok(0), |column| {
                    period_number(row.text(column)).filter(|minute| *minute < 60).ok_or(column)
                })?;
                let clock = counted_clock(index * length_s + minute * 60, count * length_s);
                Some(clock).filter(|clock| (0..DAY_S).contains(&clock.second)).ok_or(*period)?
            }
        };
        Ok(Stamp { clock, ..stamp })
    }
}

/// Markets number the hours of a day straight through, so that a clock change gives 23 or 25.
fn counted_clock(elapsed_s: i64, day_length_s: i64) -> Clock {
    let shift_s = match (day_length_s - DAY_S, elapsed_s / HOUR_S) {
        (HOUR_S, 3..) => -HOUR_S,
        (excess_s, 2..) if excess_s == -HOUR_S => HOUR_S,
        _ => 0,
    };
    Clock { second: elapsed_s + shift_s, is_repeat: shift_s < 0, ..Clock::default() }
}

impl DateColumns {
    fn last(self) -> Column {
        match self {
            Self::Whole(column) | Self::Parts([_, _, column]) => column,
        }
    }

    /// Text that the rows of one day share.
    fn key(self, row: Row) -> String {
        match self {
            Self::Whole(column) => row.text(column).to_owned(),
            Self::Parts(columns) => columns.map(|column| row.text(column)).join("-"),
        }
    }

    fn stamp(self, row: Row) -> Result<Stamp, Column> {
        match self {
            Self::Whole(column) => Stamp::parse(row.text(column)).ok_or(column),
            Self::Parts(columns) => {
                let [year, month, day] = columns.map(|column| period_number(row.text(column)).ok_or(column));
                Ok(Stamp {
                    date: Date::known(year? as i32, month? as u32, day? as u32),
                    clock: Clock::default(),
                })
            }
        }
    }
}

/// Whether the heading has a word for time in it.
pub(super) fn names_time(heading: &str) -> bool {
    let key = heading_key(heading);
    TIME_WORDS.iter().any(|word| key.contains(word))
}

fn mostly(table: &Table, column: Column, holds: impl Fn(&str) -> bool) -> bool {
    let sample = table.rows().take(SAMPLED_ROWS);
    2 * sample.clone().filter(|row| holds(row.text(column))).count() > sample.len()
}

/// A bare number is a date only under a heading for time alone: `40000` may be a load.
fn holds_dates(table: &Table, column: Column) -> bool {
    let key = heading_key(table.heading(column));
    let takes_numbers =
        ["time", "date", "stamp", "utc", "epoch", "datum"].iter().any(|word| key.ends_with(word))
            || ["date", "timestamp", "unix"].iter().any(|word| key.starts_with(word));
    let is_number = |text: &str| text.replacen(',', ".", 1).parse::<f64>().is_ok();
    mostly(table, column, |text| (takes_numbers || !is_number(text)) && Stamp::parse(text).is_some())
}

fn date_parts(table: &Table) -> Option<DateColumns> {
    let find = |names: [&str; 2]| names.into_iter().find_map(|name| table.column(name));
    Some(DateColumns::Parts([find(["year", "yr"])?, find(["month", "mo"])?, find(["day", "dy"])?]))
}

fn find_clock(table: &Table, date: DateColumns, columns: &[Column]) -> Option<(ClockColumns, Column)> {
    let is_spelled = |text: &str| text.contains([':', 'm', 'M']) && Clock::parse(text).is_some();
    if let Some(&column) = columns.iter().find(|column| mostly(table, **column, is_spelled)) {
        return Some((ClockColumns::Spelled(column), column));
    }
    let is_counter = |column: Column, word: &str| {
        let key = heading_key(table.heading(column));
        (key.contains(word) || key == "he" || key == "h")
            && mostly(table, column, |text| period_number(text).is_some())
    };
    let period = HOUR_WORDS
        .iter()
        .find_map(|word| columns.iter().copied().find(|column| is_counter(*column, word)))?;
    Some((counted(table, date, period), period))
}

fn counted(table: &Table, date: DateColumns, period: Column) -> ClockColumns {
    let mut days: HashMap<String, (i64, i64)> = HashMap::new();
    let mut first = 1;
    for (row, number) in table.rows().filter_map(|row| Some((row, period_number(row.text(period))?))) {
        let (last, rows) = days.entry(date.key(row)).or_default();
        (*last, *rows, first) = (number.max(*last), *rows + 1, first.min(number));
    }
    let highest = days.values().map(|day| day.0).max().unwrap_or(0);
    let per_day = [288, 96, 48].into_iter().find(|count| highest + 1 >= *count).unwrap_or(24);
    // Without a long day anywhere, a short one only lacks its last hour.
    let has_long_day = highest + 1 - first > per_day;
    let is_straight = |(last, rows): (i64, i64)| has_long_day && rows == last + 1 - first;
    let last_by_day =
        days.into_iter().filter(|day| is_straight(day.1)).map(|(key, day)| (key, day.0)).collect();
    let minute = table.column("minute").or_else(|| table.column("min"));
    ClockColumns::Counted { period, minute, first, length_s: DAY_S / per_day, last_by_day }
}

/// `7`, `07`, `7.0`, `HE07` or `2*`.
pub(super) fn period_number(text: &str) -> Option<i64> {
    let digits = text.trim_start_matches(['H', 'E', 'h', 'e', ' ']).trim_end_matches(['*', 'X']);
    digits.strip_suffix(".0").unwrap_or(digits).parse::<u32>().ok().map(i64::from)
}
