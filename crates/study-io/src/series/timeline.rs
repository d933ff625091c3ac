//! One column as hourly means.

use std::ops::Range;
use std::path::PathBuf;

use super::calendar::{self, HOUR_S};
use super::clock_change::may_change_at;
use super::drift::median_step_s;
use super::faults::{self, Faults};
use super::hourly::HourlySource;
use super::layout::Layout;
use super::readings::{self, Reading};
use super::sampling::MAX_GAP_H;
use super::{energy, zones};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::table::Table;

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
    /// The longest gap that is filled.
    pub(super) max_gap_h: i64,
    pub(super) faults: Faults,
}

impl Timeline {
    /// Reads a series. If it states its time zone, it moves to the clock that is `clock_offset_s` ahead of UTC.
    pub(super) fn read(
        table: &Table,
        source: &HourlySource,
        clock_offset_s: Option<i64>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        if source.rows_where.is_empty() && source.sum_over.is_none() {
            return Self::read_zone(table, source, clock_offset_s, diagnostics);
        }
        let mut sum: Option<Self> = None;
        for rows in zones::groups(table, source, diagnostics)? {
            let clock_offset_s = clock_offset_s.or(sum.as_ref().and_then(|sum| sum.utc_offset_s));
            let zone = Self::read_zone(&table.with_rows(&rows), source, clock_offset_s, diagnostics)?;
            sum = Some(match sum {
                Some(sum) => sum.plus(zone),
                None => zone,
            });
        }
        sum?.unless_empty("has no hour with a value for every zone", diagnostics)
    }

    fn read_zone(
        table: &Table,
        source: &HourlySource,
        clock_offset_s: Option<i64>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let layout = Layout::find(table, &source.column, diagnostics)?;
        let mut found = diagnostics
            .unless_errors(|diagnostics| readings::read(table, &layout, source.date_order, diagnostics))?;
        if let Some((own_s, wanted_s)) = found.utc_offset_s.zip(clock_offset_s) {
            found.readings.iter_mut().for_each(|reading| reading.second += wanted_s - own_s);
        }
        found.faults.place_among(&found.readings);
        let mut timeline = Self {
            file: table.path().to_owned(),
            heading: layout.heading(table).unwrap_or(&source.column).to_owned(),
            hours: Vec::new(),
            utc_offset_s: found.utc_offset_s,
            is_dated: found.is_dated,
            max_gap_h: source.max_gap_h.map_or(MAX_GAP_H, i64::from),
            faults: found.faults,
        };
        diagnostics.record(timeline.check_step(&found.readings))?;
        timeline.check_repeats(table, &found.readings, diagnostics);
        let is_energy = source.is_energy.unwrap_or_else(|| {
            energy::names_energy(&timeline.heading) || energy::names_energy(layout.text_below_heading(table))
        });
        if is_energy && energy::to_power(&mut found.readings) && source.is_energy.is_none() {
            let cause = "has a unit of energy, so the values within each hour are added up; if they are power, set \
                         energy = false in this series";
            diagnostics.push(timeline.warning(cause));
        }
        timeline.hours =
            found.readings.chunk_by(|one, next| one.hour() == next.hour()).filter_map(mean).collect();
        timeline.unless_empty("has no values", diagnostics)
    }

    fn unless_empty(self, cause: &str, diagnostics: &mut Diagnostics) -> Option<Self> {
        if self.hours.is_empty() {
            self.faults.report(|_| true, diagnostics);
            diagnostics.push(self.error(cause));
            return None;
        }
        Some(self)
    }

    /// An hour that either lacks is a gap in the sum.
    fn plus(mut self, other: Self) -> Self {
        self.hours.retain_mut(|own| {
            own.value += other.value_at(own.hour).unwrap_or(f64::NAN);
            own.value.is_finite()
        });
        self.faults.append(other.faults);
        self
    }

    pub(super) fn value_at(&self, hour: i64) -> Option<f64> {
        self.hours.binary_search_by_key(&hour, |known| known.hour).ok().map(|index| self.hours[index].value)
    }

    fn check_step(&self, readings: &[Reading]) -> Result<(), Diagnostic> {
        let seconds: Vec<i64> = readings.iter().map(|reading| reading.second).collect();
        match median_step_s(&seconds).map(|step_s| (step_s + 59) / 60) {
            Some(step_min) if step_min * 60 > HOUR_S + 60 => {
                let step_h = step_min as f64 / 60.0;
                Err(self.error(format!(
                    "its times are {step_h:.1} hours apart; hourly or finer values are needed"
                )))
            }
            _ => Ok(()),
        }
    }

    fn check_repeats(&mut self, table: &Table, readings: &[Reading], diagnostics: &mut Diagnostics) {
        let known: Vec<&Reading> = readings.iter().filter(|reading| reading.value.is_some()).collect();
        let repeats = known.windows(2).filter(|pair| pair[0].second == pair[1].second);
        let (harmless, conflicting): (Vec<_>, Vec<_>) =
            repeats.partition(|pair| pair[0].value == pair[1].value || may_change_at(pair[0].hour()));
        if let Some(first) = conflicting.first() {
            let advice = zones::advice(table, &self.heading, [first[0].row, first[1].row]);
            let conflicts = conflicting.iter().map(|pair| (pair[0].hour(), [pair[0].row, pair[1].row]));
            let error = self.error(format!(" with another value; {advice}"));
            self.faults.set_conflicts(conflicts.collect(), error);
        } else if let Some(first) = harmless.first() {
            let cause = format!("{}; their mean is used", faults::repeats(first[0].row, harmless.len()));
            diagnostics.push(self.warning(cause).at_row(first[1].row));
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
