//! ATCF best tracks, or b-decks: one line for each time and each radius of wind.

use std::path::Path;

use stormgrid_fragility::{Fix, Position};

use super::fields::{
    FieldError, MPS_PER_KNOT, degrees, measurement, number, radius_km, rows, signed_longitude, time_h,
    too_short,
};
use super::storm::{Gathered, Storm};
use crate::diagnostic::{Diagnostic, quoted};

const TECHNIQUE_FIELD: usize = 4;
const PRESSURE_FIELD: usize = 9;
const RADIUS_FIELD: usize = 19;
const NAME_FIELD: usize = 27;

pub(super) fn recognises(fields: &[&str]) -> bool {
    fields.len() > 8 && identity(fields).is_ok()
}

pub(super) fn parse(path: &Path, text: &str) -> Result<Vec<Storm>, Diagnostic> {
    let mut gathered = Gathered::default();
    for (row, fields) in rows(text) {
        let (number, year, month) = match identity(&fields) {
            Ok(identity) => identity,
            Err(error) => {
                gathered.stray(path, row, error);
                continue;
            }
        };
        if fields.get(TECHNIQUE_FIELD).is_some_and(|technique| !technique.eq_ignore_ascii_case("BEST")) {
            continue;
        }
        // A storm that lives into January keeps the year in which it began.
        let last = gathered.storms.iter().rev().find(|storm| storm.year.is_some());
        let continues =
            month == 1 && last.is_some_and(|last| last.track.id == format!("{number}{}", year - 1));
        let year = year - i32::from(continues);
        let storm = gathered.storm(&format!("{number}{year}"), Some(year), row);
        if let Some(name) = fields.get(NAME_FIELD).filter(|name| !name.is_empty()) {
            storm.track.name = (*name).into();
        }
        let latest_h = storm.track.fixes.last().map(|fix| fix.time_h);
        storm.add(path, row, parse_fix(&fields).map(|fix| fix.filter(|fix| Some(fix.time_h) != latest_h)));
    }
    if gathered.storms.is_empty() {
        return Err(Diagnostic::error(path, "is an ATCF file without a BEST line; forecasts are not read"));
    }
    Ok(gathered.storms)
}

/// The basin with the storm's number, the year and the month.
fn identity(fields: &[&str]) -> Result<(String, i32, u32), FieldError> {
    let [basin, ordinal, time, ..] = fields else { return Err(too_short("basin", 9, fields)) };
    if basin.len() != 2 || !basin.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return Err(("basin", format!("{} is not two letters such as AL", quoted(basin))));
    }
    let ordinal = number("number", ordinal, 0.0..=99.0)? as u8;
    let hour = time.parse::<u32>().ok().filter(|_| time.len() == 10);
    let hour = hour.ok_or_else(|| ("date", format!("{} is not a time such as 2022092818", quoted(time))))?;
    Ok((format!("{}{ordinal:02}", basin.to_uppercase()), (hour / 1_000_000) as i32, hour / 10_000 % 100))
}

/// The line's identity must be valid.
fn parse_fix(fields: &[&str]) -> Result<Option<Fix>, FieldError> {
    let [_, _, time, minutes, _, _, latitude, longitude, wind, ..] = fields else {
        return Err(too_short("basin", 9, fields));
    };
    let (date, hour) = time.split_at(8);
    let time_h = time_h(date, &format!("{hour}00"))?
        + measurement("minutes", minutes, 0.0..=59.0)?.unwrap_or(0.0) / 60.0;
    let latitude = degrees("latitude in tenths", latitude, ['N', 'S'], 900.0)? / 10.0;
    let longitude = signed_longitude(degrees("longitude in tenths", longitude, ['E', 'W'], 3_600.0)? / 10.0);
    // Zero marks what is unknown.
    let known = |field: usize| fields.get(field).copied().filter(|text| *text != "0").unwrap_or("");
    let pressure_mbar = measurement("pressure", known(PRESSURE_FIELD), 800.0..=1_100.0)?;
    let radius_km = radius_km("radius of maximum wind", known(RADIUS_FIELD))?;
    Ok(measurement("wind", wind, 0.0..=250.0)?.filter(|&wind_knots| wind_knots > 0.0).map(|wind_knots| {
        Fix::new(time_h, Position::new(latitude, longitude), wind_knots * MPS_PER_KNOT)
            .with_central_pressure_mbar(pressure_mbar)
            .with_max_wind_radius_km(radius_km)
    }))
}
