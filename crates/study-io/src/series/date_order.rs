//! Whether `01/02/2019` is in January or in February.

use serde::{Deserialize, Serialize};

use super::calendar::{DAY_S, midnight_s};

/// The order of day and month in dates that end with their year.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    /// `31/01/2019`.
    DayFirst,
    /// `01/31/2019`.
    MonthFirst,
}

/// A date as written.
#[derive(Debug, Clone, Copy)]
pub(super) struct Date {
    pub(super) year: i32,
    /// The month and the day, in the file's order unless `is_known`.
    parts: [u32; 2],
    is_known: bool,
    is_dotted: bool,
}

impl Date {
    pub(super) fn known(year: i32, month: u32, day: u32) -> Self {
        Self { year, parts: [month, day], is_known: true, is_dotted: false }
    }

    /// From three numbers, or two and a month's name.
    pub(super) fn from_parts(numbers: &[&str], month_name: Option<u32>, is_dotted: bool) -> Option<Self> {
        let small = |digits: &str| digits.parse::<u32>().ok().filter(|_| digits.len() <= 2);
        match (numbers, month_name) {
            ([year, month, day], None) if year.len() == 4 => {
                Some(Self::known(full_year(year)?, small(month)?, small(day)?))
            }
            ([first, second, year], None) => Some(Self {
                year: full_year(year)?,
                parts: [small(first)?, small(second)?],
                is_known: false,
                is_dotted,
            }),
            ([year, day], Some(month)) if year.len() == 4 => {
                Some(Self::known(full_year(year)?, month, small(day)?))
            }
            ([day, year], Some(month)) => Some(Self::known(full_year(year)?, month, small(day)?)),
            _ => None,
        }
    }

    /// The second at which the day starts, if there is such a day.
    pub(super) fn midnight_s(self, order: DateOrder) -> Option<i64> {
        let [first, second] = self.parts;
        if self.is_known || order == DateOrder::MonthFirst {
            midnight_s(self.year, first, second)
        } else {
            midnight_s(self.year, second, first)
        }
    }
}

fn full_year(digits: &str) -> Option<i32> {
    match (digits.len(), digits.parse().ok()?) {
        (4, year) => Some(year),
        (2, year @ ..70) => Some(2000 + year),
        (2, year) => Some(1900 + year),
        _ => None,
    }
}

/// The order under which more dates exist or, failing that, the days follow one another.
pub(super) fn infer(dates: &[Date]) -> Option<DateOrder> {
    let days_s = |order| dates.iter().filter_map(|date| date.midnight_s(order)).collect::<Vec<i64>>();
    let (day_first, month_first) = (days_s(DateOrder::DayFirst), days_s(DateOrder::MonthFirst));
    let choose =
        |is_day_first: bool| Some(if is_day_first { DateOrder::DayFirst } else { DateOrder::MonthFirst });
    if day_first.len() != month_first.len() || day_first == month_first {
        return choose(day_first.len() >= month_first.len());
    }
    match [day_first, month_first].map(neighbouring_days) {
        [by_day, by_month] if by_day != by_month => choose(by_day > by_month),
        // No country writes the month first with dots.
        _ => dates.iter().all(|date| date.is_dotted).then_some(DateOrder::DayFirst),
    }
}

fn neighbouring_days(mut days_s: Vec<i64>) -> usize {
    days_s.sort_unstable();
    days_s.windows(2).filter(|pair| pair[1] - pair[0] == DAY_S).count()
}
