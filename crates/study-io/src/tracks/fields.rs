//! The lines and numbers that the track formats share.

use std::ops::RangeInclusive;

use crate::diagnostic::quoted;
use crate::series::midnight_s;
use crate::table::MAX_COLUMNS;

pub(super) const KM_PER_NAUTICAL_MILE: f64 = 1.852;
pub(super) const MPS_PER_KNOT: f64 = KM_PER_NAUTICAL_MILE / 3.6;
/// The ten-minute mean wind over the one-minute mean, by the convention that STORM follows.
pub(super) const TEN_MINUTE_SHARE: f64 = 0.88;

/// The field at fault and the cause.
pub(super) type FieldError = (&'static str, String);

/// The number and the fields of each line that is neither empty nor a comment.
pub(super) fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim_start().starts_with('#'));
    let split = lines.map(|(row, line)| {
        let fields = line.split([',', ';', '\t']).take(MAX_COLUMNS);
        (row, Vec::from_iter(fields.map(|field| field.trim().trim_matches('"').trim())))
    });
    split.filter(|(_, fields)| fields.iter().any(|field| !field.is_empty()))
}

pub(super) fn too_short(first_field: &'static str, needed: usize, fields: &[&str]) -> FieldError {
    (first_field, format!("a fix needs at least {needed} fields, and this line has {}", fields.len()))
}

/// From -180 to 180.
pub(super) fn signed_longitude(longitude: f64) -> f64 {
    if longitude.abs() > 180.0 { longitude - 360_f64.copysign(longitude) } else { longitude }
}

pub(super) fn radius_km(field: &'static str, nautical_miles: &str) -> Result<Option<f64>, FieldError> {
    let radius_nmi = measurement(field, nautical_miles, 0.0..=1_000.0)?;
    Ok(radius_nmi.filter(|&radius_nmi| radius_nmi >= 1.0).map(|radius_nmi| radius_nmi * KM_PER_NAUTICAL_MILE))
}

/// A number that must be there.
pub(super) fn number(
    field: &'static str,
    text: &str,
    allowed: RangeInclusive<f64>,
) -> Result<f64, FieldError> {
    let value = text.parse().ok().filter(|value| allowed.contains(value));
    value.ok_or_else(|| {
        (field, format!("{} is not a number from {} to {}", quoted(text), allowed.start(), allowed.end()))
    })
}

pub(super) fn time_h(date: &str, time: &str) -> Result<f64, FieldError> {
    let day_s = date
        .parse::<u32>()
        .ok()
        .and_then(|date| midnight_s((date / 10_000) as i32, date / 100 % 100, date % 100));
    let day_s = day_s.ok_or_else(|| ("date", format!("{} is not a date such as 20080913", quoted(date))))?;
    let clock = time.parse::<u32>().ok().filter(|clock| *clock <= 2400 && clock % 100 < 60);
    let clock = clock.ok_or_else(|| ("time", format!("{} is not a time from 0000 to 2400", quoted(time))))?;
    Ok(day_s as f64 / 3_600.0 + f64::from(clock / 100) + f64::from(clock % 100) / 60.0)
}

pub(super) fn degrees(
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
pub(super) fn measurement(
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
