//! NOAA's HURDAT2 best tracks, with or without the radius of maximum wind.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::path::Path;

use stormgrid_fragility::{Fix, Position, Track};

use crate::diagnostic::{Diagnostic, Diagnostics, Severity, did_you_mean, quoted};
use crate::series::midnight_s;
use crate::text::read_text_up_to;

/// About five times the whole Atlantic record.
const MAX_BYTES: u64 = 32 << 20;
const KM_PER_NAUTICAL_MILE: f64 = 1.852;
const MPS_PER_KNOT: f64 = KM_PER_NAUTICAL_MILE / 3.6;
/// Where the radius of maximum wind stands in the layout used since 2022.
const RADIUS_FIELD: usize = 20;
/// In one storm. More are no typing errors.
const MAX_BAD_LINES: usize = 10;

/// A storm as the file gives it. One whose heading is damaged has no id.
struct Storm {
    track: Track,
    row: usize,
    stated_fixes: usize,
    found_fixes: usize,
    /// Lines that could not be read. The other fixes still make a track.
    bad_lines: Vec<Diagnostic>,
    /// Why it has no track at all.
    flaw: Option<Diagnostic>,
}

impl Storm {
    fn new(track: Track, row: usize, stated_fixes: usize) -> Self {
        Self { track, row, stated_fixes, found_fixes: 0, bad_lines: Vec::new(), flaw: None }
    }

    fn faults(&self) -> impl Iterator<Item = &Diagnostic> {
        self.bad_lines.iter().chain(&self.flaw)
    }
}

/// Reads the `storms` named, or all if none is.
///
/// A storm is named by its id (`AL092008`), its name (`Ike`) or, where a name was used again, its name and
/// year (`Ike 2008`). Times are hours since 1970. Fixes without a wind speed are left out.
///
/// NOAA's own releases have typing errors, so a bad line is an error only in a storm that is named. Elsewhere it
/// is left out with a warning.
pub fn read_hurdat(path: &Path, storms: &[&str], diagnostics: &mut Diagnostics) -> Option<Vec<Track>> {
    diagnostics.unless_errors(|diagnostics| {
        let text = read_text_up_to(path, MAX_BYTES, diagnostics)?;
        let found = diagnostics.record(parse(path, &text))?;
        Some(if storms.is_empty() {
            all(found, diagnostics)
        } else {
            named(path, &found, storms, diagnostics)
        })
    })
}

fn all(storms: Vec<Storm>, diagnostics: &mut Diagnostics) -> Vec<Track> {
    if storms.iter().all(|storm| storm.flaw.is_some()) {
        diagnostics.extend(storms.iter().flat_map(Storm::faults).cloned());
        return Vec::new();
    }
    for storm in &storms {
        diagnostics.extend(storm.bad_lines.iter().map(|fault| as_warning(fault, "the line is left out")));
        diagnostics.extend(storm.flaw.iter().map(|fault| as_warning(fault, "the storm is left out")));
    }
    storms.into_iter().filter(|storm| storm.flaw.is_none()).map(|storm| storm.track).collect()
}

fn named(path: &Path, storms: &[Storm], names: &[&str], diagnostics: &mut Diagnostics) -> Vec<Track> {
    let mut ids = HashSet::new();
    let distinct =
        storms.iter().map(|storm| &storm.track).filter(|track| !track.id.is_empty() && ids.insert(&track.id));
    let tracks = Vec::from_iter(distinct);
    let mut wanted = HashSet::new();
    let find = |name: &&str| {
        diagnostics.record(select(&tracks, name).map_err(|cause| Diagnostic::error(path, cause)))
    };
    let chosen = names.iter().filter_map(find).filter(|track| wanted.insert(&track.id)).cloned().collect();

    let (own, others): (Vec<_>, Vec<_>) = storms.iter().partition(|storm| wanted.contains(&storm.track.id));
    diagnostics.extend(own.into_iter().flat_map(Storm::faults).cloned());
    let mut harmless = others.into_iter().flat_map(Storm::faults);
    if let Some(first) = harmless.next() {
        let consequence = match harmless.count() {
            0 => "this is in a storm that was not asked for".into(),
            more => format!("this and {more} more are in storms that were not asked for"),
        };
        diagnostics.push(as_warning(first, &consequence));
    }
    chosen
}

fn as_warning(fault: &Diagnostic, consequence: &str) -> Diagnostic {
    Diagnostic {
        severity: Severity::Warning,
        cause: format!("{}; {consequence}", fault.cause),
        ..fault.clone()
    }
}

fn parse(path: &Path, text: &str) -> Result<Vec<Storm>, Diagnostic> {
    const HEADING: &str = "a line such as \"AL092008, IKE, 62,\"";
    let mut storms: Vec<Storm> = Vec::new();
    for (line, row) in text.lines().zip(1..).filter(|(line, _)| !line.trim_start().starts_with('#')) {
        let split = line.split([',', ';', '\t']).take(RADIUS_FIELD + 1);
        let fields: Vec<&str> = split.map(|field| field.trim().trim_matches('"').trim()).collect();
        if fields.iter().all(|field| field.is_empty()) {
            continue;
        }
        if let Some(storm) = parse_heading(&fields, row) {
            storms.push(storm);
            continue;
        }
        let fix = parse_fix(&fields);
        match storms.last_mut().filter(|storm| fix.is_ok() || storm.found_fixes < storm.stated_fixes) {
            Some(storm) if storm.flaw.is_some() => {}
            Some(storm) => {
                storm.found_fixes += 1;
                match fix {
                    Ok(fix) => storm.track.fixes.extend(fix),
                    Err((column, cause)) if storm.bad_lines.len() < MAX_BAD_LINES => {
                        storm.bad_lines.push(Diagnostic::error(path, cause).at_row(row).in_column(column));
                    }
                    Err(_) => {
                        storm.flaw = Some(Diagnostic::error(path, "too many lines are damaged").at_row(row))
                    }
                }
            }
            // A damaged heading must not give its fixes to the storm before it.
            None => {
                let flaw = Diagnostic::error(path, format!("a storm starts with {HEADING}")).at_row(row);
                storms.push(Storm {
                    flaw: Some(flaw),
                    ..Storm::new(Track::new("", "", Vec::new()), row, usize::MAX)
                });
            }
        }
    }
    match storms.first() {
        None => return Err(Diagnostic::error(path, "holds no storm")),
        Some(first) if storms.iter().all(|storm| storm.track.id.is_empty()) => {
            return Err(Diagnostic::error(path, format!("is not HURDAT2, which starts with {HEADING}"))
                .at_row(first.row));
        }
        Some(_) => {}
    }
    let mut ids = HashSet::new();
    for storm in storms.iter_mut().filter(|storm| storm.flaw.is_none()) {
        storm.track.fixes.sort_by(|one, other| one.time_h.total_cmp(&other.time_h));
        storm.flaw = flaw(storm, &mut ids).map(|cause| Diagnostic::error(path, cause).at_row(storm.row));
    }
    Ok(storms)
}

fn parse_heading(fields: &[&str], row: usize) -> Option<Storm> {
    let [id, name, count, ..] = fields else { return None };
    let (basin, number) = id.split_at_checked(2)?;
    let is_id = basin.bytes().all(|byte| byte.is_ascii_alphabetic())
        && number.len() == 6
        && number.parse::<u32>().is_ok();
    let stated_fixes = count.parse().ok().filter(|_| is_id)?;
    Some(Storm::new(Track::new(id.to_uppercase(), *name, Vec::new()), row, stated_fixes))
}

fn flaw(storm: &Storm, ids: &mut HashSet<String>) -> Option<String> {
    let Storm { track, stated_fixes, found_fixes, .. } = storm;
    let label = quoted(&track.label());
    if stated_fixes != found_fixes {
        Some(format!("{label} announces {stated_fixes} fixes but has {found_fixes}"))
    } else if !ids.insert(track.id.clone()) {
        Some(format!("{label} is in the file twice"))
    } else if track.fixes.is_empty() {
        Some(format!("{label} has no wind speeds"))
    } else {
        track.validate().err().map(|error| error.to_string())
    }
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

fn select<'a>(tracks: &[&'a Track], storm: &str) -> Result<&'a Track, String> {
    let key = |text: &str| {
        text.chars().filter(|character| character.is_alphanumeric()).collect::<String>().to_uppercase()
    };
    let wanted = key(storm);
    let year = |track: &'a Track| track.id.get(4..).unwrap_or("");
    let is_wanted = |track: &&'a Track| {
        let name = key(&track.name);
        track.id == wanted || name == wanted || name + year(track) == wanted
    };
    match tracks.iter().copied().filter(is_wanted).collect::<Vec<_>>().as_slice() {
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
