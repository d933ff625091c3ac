//! IBTrACS version 4 as CSV: a header, a row of units, and one row for each fix with every agency's figures.

use std::collections::HashMap;
use std::path::Path;

use stormgrid_fragility::{Fix, Position};

use super::fields::{
    FieldError, MPS_PER_KNOT, TEN_MINUTE_SHARE, measurement, number, radius_km, rows, signed_longitude,
    time_h, too_short,
};
use super::storm::{Gathered, Storm};
use crate::diagnostic::{Diagnostic, quoted};

/// Columns of wind in the order of preference, each with its mean over the one-minute mean. Means of two and three
/// minutes count as those of one.
const WINDS: [(&str, f64); 12] = [
    ("USA_WIND", 1.0),
    ("TOKYO_WIND", TEN_MINUTE_SHARE),
    ("REUNION_WIND", TEN_MINUTE_SHARE),
    ("BOM_WIND", TEN_MINUTE_SHARE),
    ("NADI_WIND", TEN_MINUTE_SHARE),
    ("WELLINGTON_WIND", TEN_MINUTE_SHARE),
    ("NEWDELHI_WIND", 1.0),
    ("HKO_WIND", TEN_MINUTE_SHARE),
    ("CMA_WIND", 1.0),
    ("DS824_WIND", 1.0),
    ("TD9636_WIND", 1.0),
    ("NEUMANN_WIND", 1.0),
];
/// Agencies whose `WMO_WIND` is a ten-minute mean.
const TEN_MINUTE_AGENCIES: [&str; 5] = ["tokyo", "reunion", "bom", "nadi", "wellington"];

struct Line<'a> {
    columns: &'a HashMap<String, usize>,
    fields: &'a [&'a str],
}

impl Line<'_> {
    fn text(&self, column: &str) -> &str {
        self.columns.get(column).and_then(|&index| self.fields.get(index)).unwrap_or(&"")
    }

    /// The first of the columns that is filled.
    fn first(&self, columns: &[&'static str]) -> (&'static str, &str) {
        let cells = columns.iter().map(|&column| (column, self.text(column)));
        cells.into_iter().find(|(_, text)| !text.is_empty()).unwrap_or(("", ""))
    }
}

pub(super) fn recognises(fields: &[&str]) -> bool {
    ["SID", "ISO_TIME"].iter().all(|name| fields.iter().any(|field| field.eq_ignore_ascii_case(name)))
}

pub(super) fn parse(path: &Path, text: &str) -> Result<Vec<Storm>, Diagnostic> {
    let mut rows = rows(text);
    let (header_row, header) = rows.find(|(_, fields)| recognises(fields)).unwrap_or_default();
    let columns: HashMap<String, usize> = header.iter().map(|name| name.to_uppercase()).zip(0..).collect();
    if let Some(missing) = ["LAT", "LON"].into_iter().find(|name| !columns.contains_key(*name)) {
        return Err(Diagnostic::error(path, format!("the column {missing} is missing")).at_row(header_row));
    }
    let mut gathered = Gathered::default();
    for (row, fields) in rows.filter(|(_, fields)| !recognises(fields)) {
        let line = Line { columns: &columns, fields: &fields };
        // A spur is another agency's view of a storm that the file has already.
        if line.text("LAT").starts_with("degrees") || line.text("TRACK_TYPE").contains("spur") {
            continue;
        }
        if line.text("SID").is_empty() {
            gathered.stray(path, row, ("SID", "is empty".into()));
            continue;
        }
        let storm = gathered.storm(line.text("SID"), None, row);
        let fix = parse_fix(&line);
        if fix.is_ok() && storm.year.is_none() {
            storm.year =
                line.text("SEASON").parse().ok().or_else(|| line.text("ISO_TIME").get(..4)?.parse().ok());
            storm.track.name = line.text("NAME").into();
        }
        if storm.alias.is_empty() {
            storm.alias = line.text("USA_ATCF_ID").into();
        }
        storm.add(path, row, fix);
    }
    Ok(gathered.storms)
}

fn parse_fix(line: &Line) -> Result<Option<Fix>, FieldError> {
    let needed = line.columns["LON"] + 1;
    if line.fields.len() < needed {
        return Err(too_short("SID", needed, line.fields));
    }
    let time_h = iso_time_h(line.text("ISO_TIME"))?;
    let latitude = number("LAT", line.text("LAT"), -90.0..=90.0)?;
    let longitude = signed_longitude(number("LON", line.text("LON"), -360.0..=360.0)?);
    let (column, text) = line.first(&["USA_PRES", "WMO_PRES"]);
    let pressure_mbar = measurement(column, text, 800.0..=1_100.0)?;
    let (column, text) = line.first(&["USA_RMW", "REUNION_RMW", "BOM_RMW"]);
    let radius_km = radius_km(column, text)?;
    let official_share =
        if TEN_MINUTE_AGENCIES.contains(&line.text("WMO_AGENCY")) { TEN_MINUTE_SHARE } else { 1.0 };
    for (column, share) in WINDS.into_iter().chain([("WMO_WIND", official_share)]) {
        if let Some(wind_knots) =
            measurement(column, line.text(column), -1.0..=250.0)?.filter(|&knots| knots > 0.0)
        {
            let fix = Fix::new(time_h, Position::new(latitude, longitude), wind_knots * MPS_PER_KNOT / share);
            return Ok(Some(
                fix.with_central_pressure_mbar(pressure_mbar).with_max_wind_radius_km(radius_km),
            ));
        }
    }
    Ok(None)
}

fn iso_time_h(text: &str) -> Result<f64, FieldError> {
    let parts: Option<Vec<u16>> =
        text.trim_end_matches('Z').split(['-', '/', ' ', 'T', ':']).map(|part| part.parse().ok()).collect();
    let time_h = match parts.as_deref() {
        Some([year, month @ 1..=12, day @ 1..=31, hour, minute @ 0..60, ..]) => {
            time_h(&format!("{year}{month:02}{day:02}"), &format!("{hour}{minute:02}")).ok()
        }
        _ => None,
    };
    time_h.ok_or_else(|| ("ISO_TIME", format!("{} is not a time such as 2008-09-13 06:00:00", quoted(text))))
}
