//! The table of storms' peak winds at buses, which `[hurricane]` names.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::path::Path;

use stormgrid_fragility::limits::MAX_STORMS_PER_YEAR;
use stormgrid_fragility::{Footprint, Footprints, Hazard, PlaceWind};
use stormgrid_study::StudyBuilder;

use super::names::Names;
use super::reader::Reader;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity, quoted};
use crate::table::{Column, Row, Table};

pub(crate) const COLUMNS: [&str; 6] =
    ["storm", "bus", "sustained_mps", "gust_mps", "storms_per_year", "day_of_year"];
const REQUIRED_COLUMNS: usize = 3;
/// No cyclone has come near it, so more is a slip or another unit.
const MAX_WIND_MPS: f64 = 200.0;
/// Above this, a sustained wind is more likely in knots, mph or km/h.
const RECORD_WIND_MPS: f64 = 100.0;
/// So many bad rows are listed, and the others counted.
const MAX_LISTED: usize = 10;

/// Puts the table, if the study names one, in place of the hurricane's stand-in.
pub(super) fn read(reader: &mut Reader, buses: &Names, builder: &mut StudyBuilder) -> Option<()> {
    let path = reader.locations.document.as_ref()?.file_under("hurricane.footprints")?;
    let (hurricane, diagnostics) = (builder.hurricane.as_mut()?, &mut reader.diagnostics);
    let footprints = diagnostics.unless_errors(|diagnostics| read_table(&path, buses, diagnostics))?;
    let hazard = Hazard::builder(footprints).settings(hurricane.hazard.settings().clone()).build();
    hurricane.hazard =
        diagnostics.record(hazard.map_err(|error| Diagnostic::error(&path, error.to_string())))?;
    Some(())
}

/// A bad row is left out with a warning, unless most are bad.
fn read_table(path: &Path, buses: &Names, diagnostics: &mut Diagnostics) -> Option<Footprints> {
    let table = Table::read(path, &COLUMNS, diagnostics)?;
    let required =
        COLUMNS[..REQUIRED_COLUMNS].iter().filter_map(|name| table.required_column(name, diagnostics));
    if required.count() < REQUIRED_COLUMNS || !buses.are_complete {
        return None;
    }
    table.warn_of_unknown_columns(&COLUMNS, diagnostics);
    let mut gathered = Gathered { columns: COLUMNS.map(|name| table.column(name)), ..Gathered::default() };
    let (mut faults, mut bad_rows) = (Diagnostics::new(), 0);
    for row in table.rows() {
        let mut own = Diagnostics::new();
        if gathered.add(row, buses, bad_rows < MAX_LISTED, &mut own).is_none() {
            bad_rows += 1;
            faults.extend(own.iter().take(usize::from(bad_rows <= MAX_LISTED)).cloned());
        }
    }
    if table.is_empty() || 2 * bad_rows > table.len() {
        diagnostics.append(faults);
        let cause = match bad_rows {
            0 => "holds no storm".into(),
            _ => format!("{bad_rows} of its {} rows cannot be used", table.len()),
        };
        return diagnostics.record(Err(Diagnostic::error(path, cause)));
    }
    diagnostics.extend(faults.iter().map(|fault| Diagnostic {
        severity: Severity::Warning,
        cause: format!("{}; the row is left out", fault.cause),
        ..fault.clone()
    }));
    if bad_rows > MAX_LISTED {
        diagnostics.push(Diagnostic::warning(path, format!("{bad_rows} rows are left out in all")));
    }
    diagnostics.extend(gathered.slips(path));
    Some(gathered.footprints)
}

#[derive(Default)]
struct Gathered {
    columns: [Option<Column>; 6],
    footprints: Footprints,
    storms: HashMap<String, usize>,
    places: HashMap<String, usize>,
    /// Pairs of a storm and a place.
    seen: HashSet<[u32; 2]>,
    too_strong: Option<Diagnostic>,
}

impl Gathered {
    /// `None` after saying what is wrong with the row. Only a row that `is_listed` is worth a search for a bus meant.
    fn add(&mut self, row: Row, buses: &Names, is_listed: bool, faults: &mut Diagnostics) -> Option<()> {
        let [storm_column, bus_column, sustained, gust, rate, day] = self.columns;
        let (storm, bus) = (row.id(storm_column, faults)?, row.id(bus_column, faults)?);
        if buses.index_of(&bus).is_none() {
            faults.extend(is_listed.then(|| row.error(bus_column, buses.unknown(&bus, &Diagnostics::new()))));
            return None;
        }
        let sustained_mps = within(row, sustained, 0.0..=MAX_WIND_MPS, faults)?;
        let mut optional = |column, allowed| match row.is_missing(column) {
            true => Some(None),
            false => within(row, column, allowed, faults).map(Some),
        };
        let gust_mps = optional(gust, sustained_mps..=2.0 * MAX_WIND_MPS)?;
        let per_year = optional(rate, 0.0..=MAX_STORMS_PER_YEAR)?;
        let day_of_year = optional(day, 1.0..=367.0)?.map(|day| day - 1.0);

        let Footprints { places, storms, .. } = &mut self.footprints;
        let index = *self.storms.entry(storm).or_insert_with_key(|storm| {
            storms.push(Footprint::new(storm, Vec::new()));
            storms.len() - 1
        });
        let place = *self.places.entry(bus).or_insert_with_key(|bus| {
            places.push(bus.clone());
            places.len() - 1
        });
        let footprint = &mut storms[index];
        for (column, earlier, own) in
            [(rate, footprint.storms_per_year, per_year), (day, footprint.day_of_year, day_of_year)]
        {
            if earlier.zip(own).is_some_and(|(earlier, own)| (earlier - own).abs() > 1e-6 * earlier) {
                let cause = format!("differs from an earlier row of {}", quoted(&footprint.storm));
                return faults.record(Err(row.error(column, cause)));
            }
        }
        if !self.seen.insert([index as u32, place as u32]) {
            let cause = format!("{} has a wind at this bus already", quoted(&footprint.storm));
            return faults.record(Err(row.error(bus_column, cause)));
        }
        footprint.storms_per_year = footprint.storms_per_year.or(per_year);
        footprint.day_of_year = footprint.day_of_year.or(day_of_year);
        footprint.winds.push(PlaceWind::new(place, sustained_mps, gust_mps));
        if sustained_mps > RECORD_WIND_MPS && self.too_strong.is_none() {
            self.too_strong = Some(row.warning(sustained, "exceeds any hurricane on record; is it in m/s?"));
        }
        Some(())
    }

    fn slips(&mut self, path: &Path) -> impl Iterator<Item = Diagnostic> {
        let storms = &self.footprints.storms;
        let unrated = storms.iter().filter(|storm| storm.storms_per_year.is_none()).count();
        let mixed = (unrated > 0 && unrated < storms.len()).then(|| {
            let cause = format!(
                "is missing for {unrated} of {} storms, which share risk.storms_per_year",
                storms.len()
            );
            Diagnostic::warning(path, cause).in_column("storms_per_year")
        });
        mixed.into_iter().chain(self.too_strong.take())
    }
}

fn within(
    row: Row,
    column: Option<Column>,
    allowed: RangeInclusive<f64>,
    faults: &mut Diagnostics,
) -> Option<f64> {
    let value = row.number(column, faults)?;
    let outside = || {
        row.error(column, format!("is {value}, but must be from {} to {}", allowed.start(), allowed.end()))
    };
    faults.record(Some(value).filter(|value| allowed.contains(value)).ok_or_else(outside))
}
