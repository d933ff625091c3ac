//! The page of a stress test.

use stormgrid_grid_model::{Grid, Plan};
use stormgrid_results::{StressReport, TrackReplay};

use crate::document::{bullets, document, section, verdict};
use crate::html::{Html, note, paragraph};
use crate::map::Layout;
use crate::sections::storms::{self, Target};
use crate::sections::{benefits, full_year, investments, priced_outages, validation};
use crate::table::Table;
use crate::wording::{fixed, name, percent};

/// Tracks that get a section of their own: those that leave the most energy unserved.
const MOST_TRACKS: usize = 6;
const SAMPLED: &str = "Sampled storms";

/// The HTML page of a stress test. `grid` is that of the study which was tested, and gives the maps.
pub fn stress_page(grid: &Grid, report: &StressReport) -> String {
    let (layout, matched) = (Layout::new(grid), report.plan.to_plan(grid));
    let plan = matched.clone().unwrap_or_else(|_| Plan::empty(grid));
    let target = Target { grid, plan: &plan, layout: &layout };
    let mut tracks: Vec<&TrackReplay> = report.tracks.iter().collect();
    tracks.sort_by(|first, second| {
        second.storms.expected_unserved_mwh.total_cmp(&first.storms.expected_unserved_mwh)
    });
    let worst_tracks = &tracks[..tracks.len().min(MOST_TRACKS)];

    let validated =
        report.validation.iter().flat_map(|found| benefits::sections(&layout, grid, &plan, found));
    let mut sections = Vec::from_iter(validated);
    let map_id = if sections.is_empty() { "map" } else { "plan-map" };
    sections.extend(
        report.full_year.iter().map(|year| section(full_year::title(year), full_year::details(year))),
    );
    sections
        .push(section(priced_outages::TITLE, report.priced_outages.as_ref().map(priced_outages::details)));
    sections.push(section(
        SAMPLED,
        report.storms.as_ref().map(|storms| storms::details(&target, storms, &[], "storms")),
    ));
    sections.push(section("Tracks", (tracks.len() > 1).then(|| track_table(&tracks))));
    sections.extend(worst_tracks.iter().enumerate().map(|(index, track)| {
        let wind =
            paragraph(format!("The highest wind at any line is {} m/s.", fixed(track.peak_speed_mps, 1)));
        section(
            title(track),
            wind.then(storms::details(&target, &track.storms, &track.path, &format!("track-{}", index + 1))),
        )
    }));
    let tested = match matched {
        Ok(_) => investments::plan_map(&layout, grid, &plan, map_id).then(investments::table(grid, &plan)),
        Err(mismatch) => verdict(false, "The maps lack the plan:", &mismatch.to_string()),
    };
    sections.push(section("The plan that was tested", tested));
    sections.push(section("Notes", bullets(report.notes.iter().map(String::as_str), 30)));
    document(&report.name, "Stress test", summary(report, worst_tracks), sections)
}

fn title(track: &TrackReplay) -> String {
    if track.name.is_empty() {
        name(&track.id)
    } else {
        format!("{} ({})", name(&track.name), name(&track.id))
    }
}

fn summary(report: &StressReport, tracks: &[&TrackReplay]) -> Html {
    let partial = report.partial.then(|| {
        verdict(false, "Stopped at a limit.", "The figures cover only the hours and samples that they state.")
    });
    let findings = Html::from(partial)
        .then(report.validation.as_ref().map(validation::opening))
        .then(report.full_year.as_ref().map(full_year::headline))
        .then(report.priced_outages.as_ref().map(priced_outages::headline))
        .then(report.storms.as_ref().map(|storms| storms::headline(SAMPLED, storms)))
        .then(Html::from_iter(tracks.iter().map(|track| storms::headline(&title(track), &track.storms))));
    if findings.is_empty() { verdict(false, "Nothing was tested.", "") } else { findings }
}

fn track_table(tracks: &[&TrackReplay]) -> Html {
    let rows = tracks.iter().map(|track| {
        [
            title(track),
            fixed(track.peak_speed_mps, 1),
            fixed(track.storms.mean_failed_lines, 1),
            percent(track.storms.shedding_probability),
            fixed(track.storms.expected_unserved_mwh, 1),
        ]
    });
    let headings =
        ["Track", "Highest wind, m/s", "Lines felled, mean", "Chance of shedding", "Mean unserved, MWh"];
    let cut =
        (tracks.len() > MOST_TRACKS).then(|| note(format!("The first {MOST_TRACKS} follow in detail.")));
    Html::from(Table::new("All tracks, worst first", headings).rows(rows)).then(cut)
}
