//! Tables with a row for each day and a column for each of its hours.

use super::calendar::DAY_S;
use super::stamp::Clock;
use super::time_columns::TimeColumns;
use crate::table::{Column, Table};

/// How many hours, half hours or quarter hours a day has, and how many on the day that clocks go back.
const PERIODS: [(usize, usize); 3] = [(24, 25), (48, 50), (96, 100)];

pub(super) struct DayRows {
    /// The periods of an ordinary day, in order.
    pub(super) periods: Vec<Column>,
    /// Those that only the longest day of the year has.
    pub(super) extra: Vec<Column>,
    /// `None` for a year of rows without dates.
    pub(super) dates: Option<TimeColumns>,
}

impl DayRows {
    /// Numbered columns beside a time of day are something else, such as 24 buses.
    pub(super) fn find(table: &Table) -> Option<Self> {
        let labels: Vec<_> = table.columns().map(|(column, heading)| (column, label(heading))).collect();
        let follows = |one: &(Column, Option<Label>), next: &(Column, Option<Label>)| {
            one.1.as_ref().zip(next.1.as_ref()).is_some_and(|(one, next)| one.is_before(next))
        };
        let run = labels.chunk_by(follows).max_by_key(|run| run.len())?;
        let (count, _) =
            PERIODS.into_iter().find(|&(usual, most)| run.len() == usual || run.len() == most)?;
        let step = run[0].1.as_ref()?.step(count);
        let first = run[0].1.as_ref().map(|label| label.number).filter(|first| [0, step].contains(first))?;
        let is_even = (0..).zip(run).all(|(index, (_, label))| {
            label.as_ref().is_some_and(|label| (label.number - first - index * step) % DAY_S == 0)
        });
        let mut periods: Vec<Column> = run.iter().map(|(column, _)| *column).collect();
        let dates = TimeColumns::find(table, &periods).into_iter().next();
        let has_days =
            dates.as_ref().map_or([365, 366].contains(&table.len()), |dates| dates.tells_days_only(table));
        let extra = periods.split_off(count);
        (is_even && has_days).then_some(Self { periods, extra, dates })
    }

    pub(super) fn period_s(&self) -> i64 {
        DAY_S / self.periods.len() as i64
    }
}

/// A heading such as `7`, `HE07`, `Hour 7` or `07:00`.
struct Label {
    /// What stands around the number; `None` for a time of day.
    words: Option<String>,
    /// A count, or seconds for a time of day.
    number: i64,
}

impl Label {
    fn is_before(&self, next: &Self) -> bool {
        self.words == next.words && (self.words.is_none() || next.number == self.number + 1)
    }

    fn step(&self, periods: usize) -> i64 {
        if self.words.is_some() { 1 } else { DAY_S / periods as i64 }
    }
}

fn label(heading: &str) -> Option<Label> {
    let lower = heading.to_lowercase();
    let is_time = lower.contains(':') || ["am", "pm", ".m."].iter().any(|end| lower.ends_with(end));
    if let Some(clock) = Clock::parse(heading).filter(|_| is_time) {
        return Some(Label { words: None, number: clock.second });
    }
    let digits = heading.trim_matches(|letter: char| !letter.is_ascii_digit());
    Some(Label { words: Some(heading.replacen(digits, "", 1)), number: digits.parse::<u8>().ok()?.into() })
}
