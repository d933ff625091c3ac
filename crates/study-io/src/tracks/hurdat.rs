//! NOAA's HURDAT2, with or without the radius of maximum wind: a heading for each storm, then its fixes.

use std::path::Path;

use stormgrid_fragility::{Fix, Position};

use super::fields::{
    FieldError, MPS_PER_KNOT, degrees, measurement, radius_km, rows, signed_longitude, time_h, too_short,
};
use super::storm::Storm;
use crate::diagnostic::{Diagnostic, quoted};

const HEADING: &str = "a line such as \"AL092008, IKE, 62,\"";
/// Where the radius of maximum wind stands in the layout used since 2022.
const RADIUS_FIELD: usize = 20;

struct Counted {
    storm: Storm,
    stated_fixes: usize,
    found_fixes: usize,
}

pub(super) fn recognises(fields: &[&str]) -> bool {
    parse_heading(fields, 0).is_some()
}

pub(super) fn parse(path: &Path, text: &str) -> Result<Vec<Storm>, Diagnostic> {
    let mut storms: Vec<Counted> = Vec::new();
    for (row, fields) in rows(text) {
        if let Some(storm) = parse_heading(&fields, row) {
            storms.push(storm);
            continue;
        }
        let fix = parse_fix(&fields);
        match storms.last_mut().filter(|last| fix.is_ok() || last.found_fixes < last.stated_fixes) {
            Some(last) => {
                last.found_fixes += usize::from(last.storm.flaw.is_none());
                last.storm.add(path, row, fix);
            }
            // A damaged heading must not give its fixes to the storm before it.
            None => {
                let storm = Storm::nameless(
                    Diagnostic::error(path, format!("a storm starts with {HEADING}")).at_row(row),
                );
                storms.push(Counted {
                    storm: Storm { row, ..storm },
                    stated_fixes: usize::MAX,
                    found_fixes: 0,
                });
            }
        }
    }
    if let Some(first) =
        storms.first().filter(|_| storms.iter().all(|counted| counted.storm.track.id.is_empty()))
    {
        let cause =
            format!("is not HURDAT2, which starts with {HEADING}, nor an IBTrACS, ATCF or STORM file");
        return Err(Diagnostic::error(path, cause).at_row(first.storm.row));
    }
    let checked = |Counted { mut storm, stated_fixes, found_fixes }| {
        if stated_fixes != found_fixes && storm.flaw.is_none() {
            let cause = format!(
                "{} announces {stated_fixes} fixes but has {found_fixes}",
                quoted(&storm.track.label())
            );
            storm.flaw = Some(Diagnostic::error(path, cause).at_row(storm.row));
        }
        storm
    };
    Ok(storms.into_iter().map(checked).collect())
}

fn parse_heading(fields: &[&str], row: usize) -> Option<Counted> {
    let [id, name, count, ..] = fields else { return None };
    let (basin, number) = id.split_at_checked(2)?;
    let is_id = basin.bytes().all(|byte| byte.is_ascii_alphabetic()) && number.len() == 6;
    let year = (number.parse::<u32>().ok().filter(|_| is_id)? % 10_000) as i32;
    Some(Counted {
        storm: Storm::new(id, name, Some(year), row),
        stated_fixes: count.parse().ok()?,
        found_fixes: 0,
    })
}

fn parse_fix(fields: &[&str]) -> Result<Option<Fix>, FieldError> {
    let [date, time, _, _, latitude, longitude, wind, pressure, ..] = fields else {
        return Err(too_short("date", 8, fields));
    };
    let time_h = time_h(date, time)?;
    let latitude = degrees("latitude", latitude, ['N', 'S'], 90.0)?;
    let longitude = signed_longitude(degrees("longitude", longitude, ['E', 'W'], 360.0)?);
    let pressure_mbar = measurement("pressure", pressure, 800.0..=1_100.0)?;
    let radius_km = radius_km("radius of maximum wind", fields.get(RADIUS_FIELD).unwrap_or(&""))?;
    Ok(measurement("wind", wind, 0.0..=250.0)?.map(|wind_knots| {
        Fix::new(time_h, Position::new(latitude, longitude), wind_knots * MPS_PER_KNOT)
            .with_central_pressure_mbar(pressure_mbar)
            .with_max_wind_radius_km(radius_km)
    }))
}
