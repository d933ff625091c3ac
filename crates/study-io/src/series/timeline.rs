//! One column as hourly means.

use std::ops::Range;
use std::path::PathBuf;

use super::calendar::{self, HOUR_S};
use super::clock_change::may_change_at;
use super::date_order::DateOrder;
use super::readings::{self, Reading};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::table::{Column, Table};

/// An hour that has a value.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hour {
    pub(super) hour: i64,
    pub(super) value: f64,
    pub(super) row: usize,
}

pub(super) struct Timeline {
    pub(super) file: PathBuf,
    heading: String,
    /// In order.
    pub(super) hours: Vec<Hour>,
    pub(super) utc_offset_s: Option<i64>,
    pub(super) is_dated: bool,
}

impl Timeline {
    /// Reads a column. If it states its zone, it moves to the clock that is `clock_offset_s` ahead of UTC.
    pub(super) fn read(
        table: &Table,
        column: Column,
        order: Option<DateOrder>,
        clock_offset_s: Option<i64>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let mut found =
            diagnostics.unless_errors(|diagnostics| readings::read(table, column, order, diagnostics))?;
        if let Some((own_s, wanted_s)) = found.utc_offset_s.zip(clock_offset_s) {
            found.readings.iter_mut().for_each(|reading| reading.second += wanted_s - own_s);
        }
        let mut timeline = Self {
            file: table.path().to_owned(),
            heading: table.heading(column).to_owned(),
            hours: Vec::new(),
            utc_offset_s: found.utc_offset_s,
            is_dated: found.is_dated,
        };
        diagnostics.record(timeline.check_step(&found.readings))?;
        timeline.check_repeats(&found.readings, diagnostics);
        timeline.hours =
            found.readings.chunk_by(|one, next| one.hour() == next.hour()).filter_map(mean).collect();
        if timeline.hours.is_empty() {
            diagnostics.push(timeline.error("has no values"));
        }
        Some(timeline)
    }

    fn check_step(&self, readings: &[Reading]) -> Result<(), Diagnostic> {
        let mut steps_s: Vec<i64> = readings
            .windows(2)
            .map(|pair| pair[1].second - pair[0].second)
            .filter(|step_s| *step_s > 0)
            .collect();
        steps_s.sort_unstable();
        match steps_s.get(steps_s.len().saturating_sub(1) / 2).map(|step_s| (step_s + 59) / 60) {
            Some(step_min) if step_min * 60 > HOUR_S + 60 => {
                let step_h = step_min as f64 / 60.0;
                Err(self.error(format!(
                    "its times are {step_h:.1} hours apart; hourly or finer values are needed"
                )))
            }
            _ => Ok(()),
        }
    }

    fn check_repeats(&self, readings: &[Reading], diagnostics: &mut Diagnostics) {
        let known: Vec<&Reading> = readings.iter().filter(|reading| reading.value.is_some()).collect();
        let repeats = known.windows(2).filter(|pair| pair[0].second == pair[1].second);
        let (harmless, conflicting): (Vec<_>, Vec<_>) =
            repeats.partition(|pair| pair[0].value == pair[1].value || may_change_at(pair[0].hour()));
        let describe = |pairs: &[&[&Reading]], outcome: &str| {
            let pair = pairs.first()?;
            let more = if pairs.len() > 1 { format!(" ({} such rows)", pairs.len()) } else { String::new() };
            Some((pair[1].row, format!("repeats the time of row {}{more}{outcome}", pair[0].row)))
        };
        let advice = " with another value; keep one row for each time, such as those of one zone";
        diagnostics.extend(describe(&conflicting, advice).map(|(row, cause)| self.error(cause).at_row(row)));
        if conflicting.is_empty() {
            let remark = describe(&harmless, "; their mean is used");
            diagnostics.extend(remark.map(|(row, cause)| self.warning(cause).at_row(row)));
        }
    }

    /// From the first hour with a value to the last.
    pub(super) fn span(&self) -> Range<i64> {
        self.hours.first().zip(self.hours.last()).map_or(0..0, |(first, last)| first.hour..last.hour + 1)
    }

    /// The first hour from `hour` on that has a value.
    pub(super) fn next_known(&self, hour: i64) -> i64 {
        self.hours
            .get(self.hours.partition_point(|known| known.hour < hour))
            .map_or(i64::MAX, |known| known.hour)
    }

    pub(super) fn spell(&self, hour: i64) -> String {
        if self.is_dated {
            calendar::spell_hour(hour)
        } else {
            format!("hour {}", hour - self.span().start + 1)
        }
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::error(&self.file, cause).in_column(&self.heading)
    }

    pub(super) fn warning(&self, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(&self.file, cause).in_column(&self.heading)
    }
}

fn mean(readings: &[Reading]) -> Option<Hour> {
    let first = readings.iter().find(|reading| reading.value.is_some())?;
    let values = readings.iter().filter_map(|reading| reading.value);
    let count = values.clone().count() as f64;
    Some(Hour { hour: first.hour(), value: values.map(|value| value / count).sum(), row: first.row })
}
