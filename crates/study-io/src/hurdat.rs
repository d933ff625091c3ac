//! NOAA's HURDAT2 best tracks, with or without the radius of maximum wind.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::path::Path;

use stormgrid_fragility::{Fix, Position, Track};

use crate::diagnostic::{Diagnostic, Diagnostics, did_you_mean, quoted};
use crate::series::midnight_s;
use crate::text::read_text_up_to;

/// About five times the whole Atlantic record.
const MAX_BYTES: u64 = 32 << 20;
const KM_PER_NAUTICAL_MILE: f64 = 1.852;
const MPS_PER_KNOT: f64 = KM_PER_NAUTICAL_MILE / 3.6;
/// Where the radius of maximum wind stands in the layout used since 2022.
const RADIUS_FIELD: usize = 20;

/// A storm while it is being read.
struct Storm {
    track: Track,
    row: usize,
    stated_fixes: usize,
    found_fixes: usize,
}

/// Reads the `storms` named, or all if none is.
///
/// A storm is named by its id (`AL092008`), its name (`Ike`) or, where a name was used again, its name and
/// year (`Ike 2008`). Times are hours since 1970. Fixes without a wind speed are left out.
pub fn read_hurdat(path: &Path, storms: &[&str], diagnostics: &mut Diagnostics) -> Option<Vec<Track>> {
    let tracks = diagnostics.unless_errors(|diagnostics| {
        let text = read_text_up_to(path, MAX_BYTES, diagnostics)?;
        parse(path, &text, diagnostics)
    })?;
    if storms.is_empty() {
        return Some(tracks);
    }
    diagnostics.unless_errors(|diagnostics| {
        let mut seen = HashSet::new();
        let find = |storm: &&str| {
            diagnostics.record(select(&tracks, storm).map_err(|cause| Diagnostic::error(path, cause)))
        };
        Some(storms.iter().filter_map(find).filter(|track| seen.insert(&track.id)).cloned().collect())
    })
}

fn parse(path: &Path, text: &str, diagnostics: &mut Diagnostics) -> Option<Vec<Track>> {
    let mut storms: Vec<Storm> = Vec::new();
    for (line, row) in text.lines().zip(1..).filter(|(line, _)| !line.trim_start().starts_with('#')) {
        let split = line.split([',', ';', '\t']).take(RADIUS_FIELD + 1);
        let fields: Vec<&str> = split.map(|field| field.trim().trim_matches('"').trim()).collect();
        if fields.iter().all(|field| field.is_empty()) {
            continue;
        }
        match (parse_heading(&fields, row), storms.last_mut()) {
            (Some(storm), _) => storms.push(storm),
            (None, Some(storm)) => {
                storm.found_fixes += 1;
                let fix = parse_fix(&fields)
                    .map_err(|(column, cause)| Diagnostic::error(path, cause).at_row(row).in_column(column));
                storm.track.fixes.extend(diagnostics.record(fix).flatten());
            }
            (None, None) => {
                let cause = "is not HURDAT2, which starts with a line such as \"AL092008, IKE, 62,\"";
                diagnostics.push(Diagnostic::error(path, cause).at_row(row));
                return None;
            }
        }
    }
    if storms.is_empty() {
        diagnostics.push(Diagnostic::error(path, "holds no storm"));
    }
    let mut ids = HashSet::new();
    Some(storms.into_iter().filter_map(|storm| finish(path, storm, &mut ids, diagnostics)).collect())
}

fn parse_heading(fields: &[&str], row: usize) -> Option<Storm> {
    let [id, name, count, ..] = fields else { return None };
    let (basin, number) = id.split_at_checked(2)?;
    let is_id = basin.bytes().all(|byte| byte.is_ascii_alphabetic())
        && number.len() == 6
        && number.parse::<u32>().is_ok();
    let stated_fixes = count.parse().ok().filter(|_| is_id)?;
    Some(Storm { track: Track::new(id.to_uppercase(), *name, Vec::new()), row, stated_fixes, found_fixes: 0 })
}

fn finish(
    path: &Path,
    storm: Storm,
    ids: &mut HashSet<String>,
    diagnostics: &mut Diagnostics,
) -> Option<Track> {
    let Storm { mut track, row, stated_fixes, found_fixes } = storm;
    let label = quoted(&track.label());
    track.fixes.sort_by(|one, other| one.time_h.total_cmp(&other.time_h));
    let problem = if stated_fixes != found_fixes {
        Diagnostic::error(path, format!("{label} announces {stated_fixes} fixes but has {found_fixes}"))
    } else if !ids.insert(track.id.clone()) {
        Diagnostic::error(path, format!("{label} is in the file twice"))
    } else if track.fixes.is_empty() {
        Diagnostic::warning(path, format!("{label} has no wind speeds and is left out"))
    } else if let Err(error) = track.validate() {
        Diagnostic::error(path, error.to_string())
    } else {
        return Some(track);
    };
    diagnostics.push(problem.at_row(row));
    None
}

/// The field at fault and the cause.
type FieldError = (&'static str, String);

fn parse_fix(fields: &[&str]) -> Result<Option<Fix>, FieldError> {
    let [date, time, _, _, latitude, longitude, wind, pressure, ..] = fields else {
        return Err(("date", format!("a fix needs at least 8 fields, and this line has {}", fields.len())));
    };
    let time_h = time_h(date, time)?;
    let latitude = degrees("latitude", latitude, ['N', 'S'], 90.0)?;
    let longitude = degrees("longitude", longitude, ['E', 'W'], 360.0)?;
    let longitude = if longitude.abs() > 180.0 { longitude - 360_f64.copysign(longitude) } else { longitude };
    let pressure_mbar = measurement("pressure", pressure, 800.0..=1_100.0)?;
    let radius = fields.get(RADIUS_FIELD).copied().unwrap_or("");
    let radius_nmi =
        measurement("radius of maximum wind", radius, 0.0..=1_000.0)?.filter(|radius_nmi| *radius_nmi > 0.0);
    Ok(measurement("wind", wind, 0.0..=250.0)?.map(|wind_knots| {
        Fix::new(time_h, Position::new(latitude, longitude), wind_knots * MPS_PER_KNOT)
            .with_central_pressure_mbar(pressure_mbar)
            .with_max_wind_radius_km(radius_nmi.map(|radius_nmi| radius_nmi * KM_PER_NAUTICAL_MILE))
    }))
}

fn time_h(date: &str, time: &str) -> Result<f64, FieldError> {
    let day_s = date
        .parse::<u32>()
        .ok()
        .and_then(|date| midnight_s((date / 10_000) as i32, date / 100 % 100, date % 100));
    let day_s = day_s.ok_or_else(|| ("date", format!("{} is not a date such as 20080913", quoted(date))))?;
    let clock = time.parse::<u32>().ok().filter(|clock| *clock <= 2400 && clock % 100 < 60);
    let clock = clock.ok_or_else(|| ("time", format!("{} is not a time from 0000 to 2400", quoted(time))))?;
    Ok(day_s as f64 / 3_600.0 + f64::from(clock / 100) + f64::from(clock % 100) / 60.0)
}

fn degrees(
    field: &'static str,
    text: &str,
    [positive, negative]: [char; 2],
    max: f64,
) -> Result<f64, FieldError> {
    let signed =
        |suffix: char, sign: f64| Some(sign * text.strip_suffix(suffix)?.trim().parse::<f64>().ok()?);
    let value = signed(positive, 1.0).or_else(|| signed(negative, -1.0)).filter(|value| value.abs() <= max);
    value.ok_or_else(|| {
        (field, format!("{} is not 0 to {max} degrees followed by {positive} or {negative}", quoted(text)))
    })
}

/// `None` for the marks of a missing value.
fn measurement(
    field: &'static str,
    text: &str,
    allowed: RangeInclusive<f64>,
) -> Result<Option<f64>, FieldError> {
    match text.parse::<f64>() {
        _ if ["", "-99", "-999"].contains(&text) => Ok(None),
        Ok(value) if allowed.contains(&value) => Ok(Some(value)),
        _ => Err((
            field,
            format!(
                "{} is not a number from {} to {}, or -999",
                quoted(text),
                allowed.start(),
                allowed.end()
            ),
        )),
    }
}

fn select<'a>(tracks: &'a [Track], storm: &str) -> Result<&'a Track, String> {
    let key = |text: &str| {
        text.chars().filter(|character| character.is_alphanumeric()).collect::<String>().to_uppercase()
    };
    let wanted = key(storm);
    let year = |track: &'a Track| track.id.get(4..).unwrap_or("");
    let is_wanted = |track: &&'a Track| {
        let name = key(&track.name);
        track.id == wanted || name == wanted || name + year(track) == wanted
    };
    match tracks.iter().filter(is_wanted).collect::<Vec<_>>().as_slice() {
        [track] => Ok(track),
        [] => {
            let dated: Vec<String> =
                tracks.iter().map(|track| format!("{} {}", track.name, year(track))).collect();
            let names = tracks.iter().flat_map(|track| [track.id.as_str(), track.name.as_str()]);
            let hint = did_you_mean(storm, names.chain(dated.iter().map(String::as_str)));
            Err(format!("has no storm {}{hint}", quoted(storm)))
        }
        several => {
            let latest: Vec<&str> = several.iter().rev().take(10).map(|track| track.id.as_str()).collect();
            Err(format!(
                "has {} storms named {}; add the year or give an id, such as {}",
                several.len(),
                quoted(storm),
                latest.join(", ")
            ))
        }
    }
}
