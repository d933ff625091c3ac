//! The table of storms' peak winds at buses.

use std::path::Path;

use stormgrid_fragility::Footprints;

use crate::atomic::{WriteError, write_file};
use crate::folder::footprints::COLUMNS;
use crate::table::CsvWriter;

/// Writes footprints as the table that a study's `[hurricane]` can name, with winds to 0.01 m/s.
pub fn write_footprints(footprints: &Footprints, path: &Path) -> Result<(), WriteError> {
    let rounded = |value: f64| (value * 100.0).round() / 100.0;
    let mut table = CsvWriter::new(COLUMNS);
    for footprint in &footprints.storms {
        for wind in &footprint.winds {
            table.row([
                (&footprint.storm).into(),
                footprints.places.get(wind.place).into(),
                rounded(wind.sustained_mps).into(),
                wind.gust_mps.map(rounded).into(),
                footprint.storms_per_year.into(),
                footprint.day_of_year.map(|day| rounded(day + 1.0)).into(),
            ]);
        }
    }
    write_file(path, table.finish())
}
