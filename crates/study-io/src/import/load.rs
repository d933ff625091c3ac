//! A year of load in place of an imported grid's peak step.

use std::path::{Path, PathBuf};

use stormgrid_grid_model::GridData;

use super::note::Notes;
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::series::{HourlySource, read_hourly};
use crate::table::{Column, Table, heading_key};

/// The name of the file that stands in for a year of wind.
pub(super) const STEADY_WIND: &str = "steady_wind.csv";
const LOAD_WORDS: [&str; 2] = ["load", "demand"];
const TIME_WORDS: [&str; 9] = ["time", "date", "year", "month", "day", "hour", "period", "index", "unnamed"];
const SAMPLED_ROWS: usize = 2000;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct LoadYear {
    pub file: PathBuf,
    pub column: String,
    /// The representative days, and their steps in all.
    pub days: usize,
    pub steps: usize,
    /// The text of [`STEADY_WIND`], if the grid has wind farms.
    pub steady_wind: Option<String>,
}

/// Checks the file, and frees the grid of what holds at its peak only.
pub(super) fn adopt(
    grid: &mut GridData,
    file: &Path,
    column: Option<&str>,
    notes: &mut Notes,
    diagnostics: &mut Diagnostics,
) -> Option<LoadYear> {
    let column = match column {
        Some(named) => named.to_owned(),
        None => load_column(file, notes, diagnostics)?,
    };
    let load = read_hourly(&[HourlySource::new(file, &column)], None, diagnostics)?.series.pop()?;
    if load.iter().any(|&value| value < 0.0) || load.iter().all(|&value| value == 0.0) {
        let cause = "is no load: it has a negative value, or none above 0";
        diagnostics.push(Diagnostic::error(file, cause).in_column(column));
        return None;
    }
    notes.approximated(
        "the load of every bus follows the load file, whose peak is the load of the source",
        "",
    );
    if grid.generators.iter().any(|unit| unit.must_run) {
        notes.approximated("units may be switched off, since load falls below its peak", "");
    }
    grid.generators.iter_mut().for_each(|unit| unit.must_run = false);
    let (days, steps_a_day) = match grid.buses.len() {
        ..=200 => (12, 8),
        201..=1000 => (6, 6),
        _ => (4, 4),
    };
    let days = days.min(load.len() / 24);
    let steady_wind =
        steady_wind(grid, notes).map(|share| format!("wind\n{}", format!("{share}\n").repeat(load.len())));
    Some(LoadYear { file: file.into(), column, days, steps: days * steps_a_day, steady_wind })
}

/// The share of the wind farms' capacity that blows in the source, which from now on they all follow.
fn steady_wind(grid: &mut GridData, notes: &mut Notes) -> Option<f64> {
    grid.wind_sites.first()?;
    let (mut available_mw, mut capacity_mw) = (0.0, 0.0);
    for site in &mut grid.wind_sites {
        let own =
            site.profile.take().and_then(|name| grid.hours.first()?.profiles.get(&name)?.first().copied());
        available_mw += own.unwrap_or(1.0) * site.existing_mw;
        capacity_mw += site.existing_mw;
    }
    let share = if capacity_mw > 0.0 { (1e4 * available_mw / capacity_mw).round() / 1e4 } else { 1.0 };
    let message = format!(
        "wind farms can give {:.0}% of their capacity all year, as in the source; point profiles.wind in study.toml \
         to a real series",
        100.0 * share
    );
    notes.warning(&message, "");
    Some(share)
}

/// Prefers a column that is called load, then one that is no forecast, then the largest, which is a total of zones.
fn load_column(file: &Path, notes: &mut Notes, diagnostics: &mut Diagnostics) -> Option<String> {
    // The file's warnings come when its column is read.
    let mut own = Diagnostics::new();
    let Some(table) = Table::read(file, &[], &mut own) else {
        diagnostics.append(own);
        return None;
    };
    let ranked = table.columns().filter_map(|(column, heading)| {
        let key = heading_key(heading);
        let has = |words: &[&str]| words.iter().any(|word| key.contains(word));
        let is_load = has(&LOAD_WORDS);
        let mean = mean(&table, column).filter(|_| is_load || !(key.is_empty() || has(&TIME_WORDS)))?;
        Some(((is_load, !has(&["forecast"])), mean, heading))
    });
    let ranked = Vec::from_iter(ranked);
    let best = ranked.iter().max_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
    let missing = || Diagnostic::error(file, "has no column of numbers that looks like load; name one");
    let &(.., heading) = diagnostics.record(best.ok_or_else(missing))?;
    if ranked.len() > 1 {
        notes.approximated(
            &format!("of {} columns, {} is taken as the load", ranked.len(), quoted(heading)),
            "",
        );
    }
    Some(heading.to_owned())
}

/// Over rows from all of the table; `None` unless most of them hold a number.
fn mean(table: &Table, column: Column) -> Option<f64> {
    let sample = table.rows().step_by(table.len() / SAMPLED_ROWS + 1);
    let count = sample.len();
    let numbers =
        Vec::from_iter(sample.filter_map(|row| row.optional_number(column, &mut Diagnostics::new())));
    (2 * numbers.len() > count).then(|| numbers.iter().sum::<f64>() / numbers.len() as f64)
}
