//! Storm tracks from HURDAT2, IBTrACS, ATCF and STORM files, told apart by their content.

mod atcf;
mod choice;
mod fields;
mod hurdat;
mod ibtracs;
mod storm;
mod synthetic;

use std::path::Path;

use stormgrid_fragility::Track;

use self::storm::Storm;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::text::read_text_up_to;

/// Enough for IBTrACS of the whole world.
const MAX_BYTES: u64 = 512 << 20;
/// So many lines are searched for one that gives the format away.
const SEARCHED_LINES: usize = 200;

/// The chosen tracks of a file.
pub(crate) struct Record {
    pub tracks: Vec<Track>,
    /// The first and the last year in which the file has a storm, chosen or not.
    pub years: [i32; 2],
}

/// Reads the `storms` named, or all if none is.
///
/// A storm is named by its id (`AL092008`), its name (`Ike`) or, where a name was used again, its name and
/// year (`Ike 2008`). Times are hours since 1970, and winds one-minute means. Fixes without a wind are left out.
///
/// NOAA's own releases have typing errors, so a bad line is an error only in a storm that is named. Elsewhere it
/// is left out with a warning.
pub fn read_tracks(path: &Path, storms: &[&str], diagnostics: &mut Diagnostics) -> Option<Vec<Track>> {
    Some(read_record(path, storms, None, diagnostics)?.tracks)
}

/// As [`read_tracks`], within a span of `years`.
pub(crate) fn read_record(
    path: &Path,
    names: &[&str],
    years: Option<[i32; 2]>,
    diagnostics: &mut Diagnostics,
) -> Option<Record> {
    diagnostics.unless_errors(|diagnostics| {
        let text = read_text_up_to(path, MAX_BYTES, diagnostics)?;
        let mut storms = diagnostics.record(parse(path, &text))?;
        let known = || storms.iter().filter_map(|storm| storm.year);
        let covered = [known().min().unwrap_or(0), known().max().unwrap_or(0)];
        let mut within = String::new();
        if let Some([first, last]) = years {
            storms.retain(|storm| storm.year.is_none_or(|year| (first..=last).contains(&year)));
            within = format!(" from {first} to {last}");
            if storms.iter().all(|storm| storm.year.is_none()) {
                let cause = format!("has no storm{within}; its years are {} to {}", covered[0], covered[1]);
                return diagnostics.record(Err(Diagnostic::error(path, cause)));
            }
        }
        let tracks = if names.is_empty() {
            choice::all(storms, diagnostics)
        } else {
            choice::named(path, &storms, names, &within, diagnostics)
        };
        Some(Record { tracks, years: covered })
    })
}

fn parse(path: &Path, text: &str) -> Result<Vec<Storm>, Diagnostic> {
    type Parser = fn(&Path, &str) -> Result<Vec<Storm>, Diagnostic>;
    let recognise = |(_, fields): (usize, Vec<&str>)| -> Option<Parser> {
        match &fields[..] {
            fields if hurdat::recognises(fields) => Some(hurdat::parse),
            fields if ibtracs::recognises(fields) => Some(ibtracs::parse),
            fields if atcf::recognises(fields) => Some(atcf::parse),
            fields if synthetic::recognises(fields) => Some(synthetic::parse),
            _ => None,
        }
    };
    let parser = fields::rows(text).take(SEARCHED_LINES).find_map(recognise).unwrap_or(hurdat::parse);
    let mut storms = parser(path, text)?;
    if storms.is_empty() {
        return Err(Diagnostic::error(path, "holds no storm"));
    }
    storm::finish(path, &mut storms);
    Ok(storms)
}
