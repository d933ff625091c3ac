//! Dates and times as exports spell them.

use chrono::Datelike;

use super::calendar::{DAY_S, HOUR_S, midnight_s, moment};
use super::date_order::Date;
use crate::table::MONTHS;

const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// The spreadsheet day number of 1970-01-01.
const UNIX_EPOCH_DAY: f64 = 25_569.0;

/// A time of day.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Clock {
    /// Up to and including 24:00.
    pub(super) second: i64,
    pub(super) utc_offset_s: Option<i64>,
    /// It opens a range such as `00:00 - 01:00`.
    pub(super) starts_range: bool,
    /// It is marked as the second of two equal times.
    pub(super) is_repeat: bool,
}

/// A date and its time, which is midnight if the cell gives none.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stamp {
    pub(super) date: Date,
    pub(super) clock: Clock,
}

impl Stamp {
    pub(super) fn parse(text: &str) -> Option<Self> {
        Scanner(text)
            .compact_stamp()
            .or_else(|| Scanner(text).spelled_stamp())
            .or_else(|| Self::from_count(text))
    }

    /// Unix time in seconds or milliseconds, or a spreadsheet's day number.
    fn from_count(text: &str) -> Option<Self> {
        let count: f64 = text.replacen(',', ".", 1).parse().ok()?;
        let (seconds, utc_offset_s) = match count {
            2e4..8e4 => ((count - UNIX_EPOCH_DAY) * DAY_S as f64, None),
            1e8..5e9 => (count, Some(0)),
            1e11..5e12 => (count / 1e3, Some(0)),
            _ => return None,
        };
        // Day numbers come with too few digits for their seconds.
        let seconds = (seconds / 60.0).round() as i64 * 60;
        let day = moment(seconds.div_euclid(HOUR_S));
        let clock = Clock { second: seconds.rem_euclid(DAY_S), utc_offset_s, ..Clock::default() };
        Some(Self { date: Date::known(day.year(), day.month(), day.day()), clock })
    }
}

impl Clock {
    /// A cell with a time alone.
    pub(super) fn parse(text: &str) -> Option<Self> {
        Scanner(text).clock()
    }

    /// The same with what looked like an offset taken as the end of a range, if it lies within the next hour.
    pub(super) fn as_range(self) -> Option<Self> {
        let ends_soon =
            |offset_s: i64| offset_s <= 0 && (-offset_s - self.second - 1).rem_euclid(DAY_S) < HOUR_S;
        let is_range = self.starts_range || self.utc_offset_s.is_some_and(ends_soon);
        let utc_offset_s = self.utc_offset_s.filter(|_| self.starts_range);
        is_range.then_some(Self { starts_range: true, utc_offset_s, ..self })
    }
}

/// The text that is still to be read.
#[derive(Clone, Copy)]
struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    fn take(&mut self, accepts: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.0.split_at(self.0.find(|character| !accepts(character)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    fn digits(&mut self) -> &'a str {
        self.take(|character| character.is_ascii_digit())
    }

    fn word(&mut self) -> String {
        self.take(|character| character.is_ascii_alphabetic()).to_ascii_lowercase()
    }

    /// Passes white space and any of `marks`.
    fn skip(&mut self, marks: &str) -> &'a str {
        self.take(|character| character.is_whitespace() || marks.contains(character))
    }

    /// Passes one of `marks`, if a digit follows it.
    fn before_digit(&mut self, marks: &[char]) -> bool {
        let rest =
            self.0.strip_prefix(marks).filter(|rest| rest.starts_with(|next: char| next.is_ascii_digit()));
        rest.map(|rest| self.0 = rest).is_some()
    }

    /// The number, from 1, of the name that the next word spells or shortens.
    fn name_among(&mut self, names: &[&str]) -> Option<u32> {
        let mut ahead = *self;
        let word = ahead.word();
        let index = names.iter().position(|name| word.len() >= 3 && name.starts_with(&word))?;
        *self = ahead;
        Some(index as u32 + 1)
    }

    /// `20190131`, `2019013123`, `20190131T2300Z` and their like.
    fn compact_stamp(&mut self) -> Option<Stamp> {
        let digits = self.0.get(..8).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
        let (year, month, day) =
            (digits[..4].parse().ok()?, digits[4..6].parse().ok()?, digits[6..].parse().ok()?);
        midnight_s(year, month, day).filter(|_| year >= 1900)?;
        self.0 = &self.0[8..];
        self.finish(Date::known(year, month, day))
    }

    fn spelled_stamp(&mut self) -> Option<Stamp> {
        self.name_among(&WEEKDAYS);
        self.skip(",.");
        let mut month_name = None;
        let mut numbers = Vec::new();
        let mut is_dotted = false;
        for part in 0..3 {
            if part > 0 {
                is_dotted |= self.skip("-/.,年月").contains('.');
            }
            match self.name_among(&MONTHS) {
                Some(month) => month_name = Some(month),
                None => numbers.push(Some(self.digits()).filter(|digits| matches!(digits.len(), 1 | 2 | 4))?),
            }
        }
        self.skip(".日");
        self.finish(Date::from_parts(&numbers, month_name, is_dotted)?)
    }

    fn finish(&mut self, date: Date) -> Option<Stamp> {
        self.skip("T,:_-");
        let clock = if self.0.is_empty() { Clock::default() } else { self.clock()? };
        Some(Stamp { date, clock })
    }

    fn clock(&mut self) -> Option<Clock> {
        let mut second = self.time_of_day()?;
        let mut clock = Clock::default();
        loop {
            self.skip("()[]");
            let mut word = self.word();
            // `a.m.`, `a. m.` and `a` alone.
            if word == "a" || word == "p" {
                self.skip(".mM");
                word.push('m');
            }
            match word.as_str() {
                "midnight" => second %= 12 * HOUR_S,
                "am" | "pm" if second >= 13 * HOUR_S => return None,
                "am" => second %= 12 * HOUR_S,
                "pm" => second = second % (12 * HOUR_S) + 12 * HOUR_S,
                "z" | "utc" | "gmt" => clock.utc_offset_s = Some(0),
                "dst" => clock.is_repeat = true,
                "to" => clock.starts_range = true,
                "" if self.0.is_empty() => break,
                "" if self.0 == "*" => (clock.is_repeat, self.0) = (true, ""),
                "" => self.offset_or_range(&mut clock)?,
                // Names of zones are too ambiguous to give an offset.
                _ => drop(self.take(|character| character == '/' || character == '_')),
            }
            if clock.starts_range {
                break;
            }
        }
        (second <= DAY_S).then_some(Clock { second, ..clock })
    }

    fn time_of_day(&mut self) -> Option<i64> {
        if let Some(number) = self.name_among(&["midnight", "noon"]) {
            return Some(i64::from(number - 1) * 12 * HOUR_S);
        }
        let digits = self.digits();
        let mut parts = match digits.len() {
            1 | 2 => vec![digits],
            4 | 6 => (0..digits.len()).step_by(2).map(|start| &digits[start..start + 2]).collect(),
            _ => return None,
        };
        while parts.len() < 3 && self.before_digit(&[':', '.', 'h']) {
            parts.push(Some(self.digits()).filter(|digits| digits.len() <= 2)?);
        }
        let mut second = 0;
        for (part, unit_s) in parts.iter().zip([HOUR_S, 60, 1]) {
            second += unit_s * part.parse::<i64>().ok().filter(|value| *value < 60)?;
        }
        let rounds_up = parts.len() == 3 && self.before_digit(&['.', ',']) && self.digits() >= "5";
        Some(second + i64::from(rounds_up))
    }

    /// What follows a sign: `-05:00` is an offset, ` - 05:00` the end of a range.
    ///
    /// `04:00-05:00` could be either; [`Clock::as_range`] settles that from the whole column.
    fn offset_or_range(&mut self, clock: &mut Clock) -> Option<()> {
        let sign = self.0.chars().next().filter(|sign| "+-−–/~".contains(*sign))?;
        self.0 = &self.0[sign.len_utf8()..];
        let mut ahead = *self;
        let offset_s =
            ahead.time_of_day().filter(|offset_s| *offset_s <= 14 * HOUR_S && "+-−".contains(sign));
        let is_last = ahead.0.is_empty()
            || ahead.0.starts_with([' ', '[', ')'])
            || (ahead.0.starts_with('/') && self.0.get(2..3) == Some(":"));
        match offset_s.filter(|_| is_last) {
            Some(offset_s) => {
                clock.utc_offset_s = Some(if sign == '+' { offset_s } else { -offset_s });
                *self = ahead;
            }
            None if sign == '+' => return None,
            None => clock.starts_range = true,
        }
        Some(())
    }
}
