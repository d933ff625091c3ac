//! The synthetic tracks of STORM (Bloemendaal et al. 2020): one line of numbers for every three hours.

use std::path::Path;

use stormgrid_fragility::{Fix, Position};

use super::fields::{FieldError, TEN_MINUTE_SHARE, number, rows, signed_longitude, too_short};
use super::storm::{Gathered, Storm};
use crate::diagnostic::Diagnostic;
use crate::series::midnight_s;

const BASINS: [&str; 6] = ["EP", "NA", "NI", "SI", "SP", "WP"];
const STEP_H: f64 = 3.0;
/// The file gives only a month, so a storm starts on this day of it, in a year that gives it a date.
const START: (i32, u32) = (2001, 10);

pub(super) fn recognises(fields: &[&str]) -> bool {
    fields.len() >= 13 && identity(fields).is_ok() && parse_fix(fields).is_ok()
}

pub(super) fn parse(path: &Path, text: &str) -> Result<Vec<Storm>, Diagnostic> {
    let mut gathered = Gathered::default();
    let is_header = |fields: &[&str]| fields[0].eq_ignore_ascii_case("year");
    for (row, fields) in rows(text).filter(|(_, fields)| !is_header(fields)) {
        match identity(&fields) {
            Ok((id, year)) => {
                gathered.storm(&id, Some(year), row).add(path, row, parse_fix(&fields).map(Some))
            }
            Err(error) => gathered.stray(path, row, error),
        }
    }
    Ok(gathered.storms)
}

/// An id of basin, year and number, such as `NA.0012.3`, and the year.
fn identity(fields: &[&str]) -> Result<(String, i32), FieldError> {
    let [year, _, ordinal, _, basin, ..] = fields else { return Err(too_short("year", 10, fields)) };
    let year = number("year", year, 0.0..=1e6)? as i32;
    let ordinal = number("number", ordinal, 0.0..=1e6)? as u32;
    let basin = BASINS[number("basin", basin, 0.0..=5.0)? as usize];
    Ok((format!("{basin}.{year:04}.{ordinal}"), year))
}

fn parse_fix(fields: &[&str]) -> Result<Fix, FieldError> {
    let [_, month, _, step, _, latitude, longitude, pressure, wind, radius, ..] = fields else {
        return Err(too_short("year", 10, fields));
    };
    let start_s = midnight_s(START.0, number("month", month, 1.0..=12.0)? as u32, START.1).unwrap_or(0);
    let time_h = start_s as f64 / 3_600.0 + STEP_H * number("time step", step, 0.0..=800.0)?;
    let latitude = number("latitude", latitude, -90.0..=90.0)?;
    let longitude = signed_longitude(number("longitude", longitude, -360.0..=360.0)?);
    let radius_km = number("radius of maximum wind", radius, 0.0..=2_000.0)?;
    Ok(Fix::new(
        time_h,
        Position::new(latitude, longitude),
        number("wind", wind, 0.0..=130.0)? / TEN_MINUTE_SHARE,
    )
    .with_central_pressure_mbar(number("pressure", pressure, 800.0..=1_100.0)?)
    .with_max_wind_radius_km(Some(radius_km).filter(|&radius_km| radius_km >= 1.0)))
}
