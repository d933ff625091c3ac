//! Which of a file's storms are taken, and which of its faults matter.

use std::collections::HashSet;
use std::path::Path;

use stormgrid_fragility::Track;

use super::storm::Storm;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity, did_you_mean, quoted};

pub(super) fn all(storms: Vec<Storm>, diagnostics: &mut Diagnostics) -> Vec<Track> {
    let is_whole = |storm: &Storm| storm.flaw.is_none() && !storm.track.id.is_empty();
    if !storms.iter().any(is_whole) {
        diagnostics.extend(storms.iter().flat_map(Storm::faults).cloned());
        return Vec::new();
    }
    for storm in &storms {
        diagnostics.extend(storm.bad_lines.iter().map(|fault| as_warning(fault, "the line is left out")));
        diagnostics.extend(storm.flaw.iter().map(|fault| as_warning(fault, "the storm is left out")));
    }
    storms.into_iter().filter(is_whole).map(|storm| storm.track).collect()
}

/// `within` names the years that the `storms` were narrowed to, if any.
pub(super) fn named(
    path: &Path,
    storms: &[Storm],
    names: &[&str],
    within: &str,
    diagnostics: &mut Diagnostics,
) -> Vec<Track> {
    let mut ids = HashSet::new();
    let distinct = Vec::from_iter(
        storms.iter().filter(|storm| !storm.track.id.is_empty() && ids.insert(&storm.track.id)),
    );
    let mut wanted = HashSet::new();
    let find = |name: &&str| {
        diagnostics.record(select(&distinct, name, within).map_err(|cause| Diagnostic::error(path, cause)))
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

fn select<'a>(storms: &[&'a Storm], asked: &str, within: &str) -> Result<&'a Track, String> {
    let key = |text: &str| {
        text.chars().filter(|character| character.is_alphanumeric()).collect::<String>().to_uppercase()
    };
    let wanted = key(asked);
    let dated = |storm: &Storm| format!("{} {}", storm.track.name, storm.year.unwrap_or(0));
    let is_wanted = |storm: &&&Storm| {
        let spellings = [&storm.track.id, &storm.alias, &storm.track.name, &dated(storm)];
        !wanted.is_empty() && spellings.into_iter().any(|spelling| key(spelling) == wanted)
    };
    match storms.iter().filter(is_wanted).map(|storm| &storm.track).collect::<Vec<_>>().as_slice() {
        [track] => Ok(track),
        [] => {
            let dated = Vec::from_iter(storms.iter().map(|storm| dated(storm)));
            let names = storms.iter().flat_map(|storm| [storm.track.id.as_str(), storm.track.name.as_str()]);
            let hint = did_you_mean(asked, names.chain(dated.iter().map(String::as_str)));
            Err(format!("has no storm {}{within}{hint}", quoted(asked)))
        }
        several => {
            let latest: Vec<&str> = several.iter().rev().take(10).map(|track| track.id.as_str()).collect();
            Err(format!(
                "has {} storms named {}; add the year or give an id, such as {}",
                several.len(),
                quoted(asked),
                latest.join(", ")
            ))
        }
    }
}
