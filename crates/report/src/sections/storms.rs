//! What sampled storms and replayed tracks do to a plan.

use stormgrid_grid_model::{Grid, Plan, Position};
use stormgrid_results::{LineImpact, StormStress};

use crate::chart::{Axis, Chart, Layer};
use crate::document::{abreast, key_figures, verdict};
use crate::geometry::point;
use crate::html::{Html, paragraph};
use crate::map::{Layout, Map, Scene, Stroke, Symbol, Track};
use crate::table::Table;
use crate::wording::{counted, fixed, name, percent, rounded};

/// Rows of each ranking, and lines marked on the map.
const RANKED: usize = 10;
const MARKED_BUSES: usize = 5;

/// The grid and plan that storms strike.
pub struct Target<'a> {
    pub grid: &'a Grid,
    pub plan: &'a Plan,
    pub layout: &'a Layout,
}

pub fn headline(title: &str, storms: &StormStress) -> Html {
    let samples = counted(storms.samples, "sample", "samples");
    if storms.samples == 0 {
        verdict(false, &format!("{title}: not tested."), "No sample was evaluated.")
    } else if storms.shedding_probability == 0.0 {
        let most = percent(storms.shedding_probability_interval[1]);
        let detail = format!("With 95% confidence, the chance of shedding is below {most}.");
        verdict(true, &format!("{title}: no load is shed in {samples}."), &detail)
    } else {
        let lead = format!("{title}: load is shed in {} of {samples}.", percent(storms.shedding_probability));
        verdict(
            false,
            &lead,
            &format!("A storm leaves {} MWh unserved on average.", rounded(storms.expected_unserved_mwh)),
        )
    }
}

pub fn details(target: &Target, storms: &StormStress, track: &[Position], id: &str) -> Html {
    let [least, most] = storms.shedding_probability_interval.map(percent);
    let [least_mwh, most_mwh] = storms.expected_unserved_interval_mwh.map(rounded);
    let energy = |energy_mwh: f64| format!("{} MWh", rounded(energy_mwh));
    let summary = format!(
        "{} in stage {}, from seed {}, with failed lines out for {} h. A storm fells {} lines on average, and at least \
         one in {} of samples. Ranges are 95% confidence intervals.",
        counted(storms.samples, "sample", "samples"),
        storms.stage,
        storms.seed,
        rounded(storms.repair_h),
        rounded(storms.mean_failed_lines),
        percent(storms.damage_probability),
    );
    paragraph(summary)
        .then(key_figures([
            (format!("Chance of shedding ({least} to {most})"), percent(storms.shedding_probability)),
            (format!("Mean unserved ({least_mwh} to {most_mwh})"), energy(storms.expected_unserved_mwh)),
            (
                format!("CVaR: mean of the worst {}", percent(1.0 - storms.cvar_level)),
                energy(storms.cvar_unserved_mwh),
            ),
            ("Worst storm".into(), energy(storms.worst_unserved_mwh)),
        ]))
        .then(maps(target, storms, track, id))
        .then(lines("Most damaged lines", &storms.damaged_lines))
        .then(lines("Lines blamed for the most unserved energy", &storms.critical_lines))
        .then(abreast([exceedance(storms), buses(storms).into()]))
}

fn maps(target: &Target, storms: &StormStress, track: &[Position], id: &str) -> Html {
    let mut scene = Scene::of_plan(target.grid, target.plan, storms.stage..storms.stage);
    scene.tracks.push(Track { storm: "", path: track });

    // Backwards, so that of a corridor's builds the worst gives the tag.
    for (rank, impact) in storms.damaged_lines.iter().take(RANKED).enumerate().rev() {
        let find = |id: &str| scene.branches.iter().position(|branch| branch.name == id);
        let Some(index) = find(&impact.line).or_else(|| find(impact.line.rsplit_once('#')?.0)) else {
            continue;
        };
        let branch = &mut scene.branches[index];
        branch.stroke = Stroke::Damaged;
        branch.tag = Some(format!("#{} · {}", rank + 1, percent(impact.failure_probability)));
    }
    for bus in storms.critical_buses.iter().take(MARKED_BUSES) {
        scene.call_out(&bus.bus, Symbol::Shortage, format!("{} MWh", rounded(bus.expected_unserved_mwh)));
    }
    let explanation = "Tags give a line's rank in the table below, and the share of storms that fell it.";
    let explanation = if storms.damaged_lines.is_empty() { "No line failed." } else { explanation };
    Map::figures(target.layout, &scene, id, "Where the storms do harm", explanation)
}

fn lines(caption: &str, impacts: &[LineImpact]) -> Table {
    let rows = impacts.iter().take(RANKED).enumerate().map(|(rank, impact)| {
        let [line, from, to] = [&impact.line, &impact.from, &impact.to].map(|id| name(id));
        let (chance, blame) = (percent(impact.failure_probability), fixed(impact.blamed_unserved_mwh, 1));
        [(rank + 1).to_string(), line, from, to, chance, blame]
    });
    let headings = ["Rank", "Line", "From", "To", "Fails in", "Blamed for, MWh a storm"];
    Table::new(caption, headings).text_columns(4).rows(rows)
}

fn buses(storms: &StormStress) -> Table {
    let rows = storms.critical_buses.iter().take(RANKED);
    let rows = rows
        .map(|bus| [name(&bus.bus), percent(bus.shedding_probability), fixed(bus.expected_unserved_mwh, 1)]);
    Table::new("Buses that lose the most", ["Bus", "Sheds in", "Unserved, MWh a storm"]).rows(rows)
}

fn exceedance(storms: &StormStress) -> Html {
    // Every storm loses at least nothing, and that point would flatten the tail.
    let losses = storms.exceedance.iter().filter(|loss| loss.0 > 0.0);
    let corners = losses.scan(0.0, |before_mwh, &(energy_mwh, share)| {
        Some(
            [std::mem::replace(before_mwh, energy_mwh), energy_mwh]
                .map(|at_mwh| point(at_mwh, 100.0 * share)),
        )
    });
    let up = Axis::new("Storms that lose at least this, %").holding(0.0).tight();
    Chart::new("How bad it gets", Axis::new("Unserved energy in one storm, MWh"), up)
        .layers([Layer::line("solid", "", corners.flatten())])
        .into()
}
