//! What a plan builds, as maps and as a table.

use stormgrid_grid_model::{BusId, CandidateKind, Grid, Plan};
use stormgrid_results::Outcome;

use super::additions::{Addition, Asset, additions};
use super::pictured;
use crate::document::abreast;
use crate::html::{Html, element, note, paragraph};
use crate::map::{Layout, Map, Scene, Symbol};
use crate::table::Table;
use crate::wording::{UNKNOWN, fixed, name, rounded};

const MOST_ITEMS_IN_A_CELL: usize = 12;
/// On larger grids, a half-width map shows too little.
const MOST_BUSES_IN_THUMBNAILS: usize = 150;

/// The map of an outcome: its plan, or else the grid and where it falls short.
pub fn map(layout: &Layout, outcome: &Outcome, id: &str) -> Html {
    if let Some(plan) = outcome.plan() {
        return plan_map(layout, &outcome.grid, plan, id);
    }
    let mut scene = Scene::new(&outcome.grid);
    let first_buses =
        outcome.solution.shortfalls.iter().map(|found| &found.buses).find(|buses| !buses.is_empty());
    for (bus, power_mw) in first_buses.into_iter().flatten().take(20) {
        scene.call_out(bus, Symbol::Imbalance, format!("{} MW", rounded(*power_mw)));
    }
    let explanation =
        if scene.callouts.is_empty() { "" } else { "The marked buses are those of the first shortfall." };
    Map::figures(layout, &scene, id, "The grid and its candidates", explanation)
}

pub fn plan_map(layout: &Layout, grid: &Grid, plan: &Plan, id: &str) -> Html {
    let scene = Scene::of_plan(grid, plan, 0..plan.stages.len());
    let explanation = "Tags name the stages that build there (S1 is stage 1), and give the total size.";
    let explanation = if additions(grid, plan).is_empty() { "It builds nothing." } else { explanation };
    Map::figures(layout, &scene, id, "What the plan builds, and when", explanation)
}

/// A small map for each stage that builds something, if there are several.
pub fn stage_maps(layout: &Layout, grid: &Grid, plan: &Plan) -> Html {
    let mut stages: Vec<usize> = additions(grid, plan).iter().map(|addition| addition.stage).collect();
    stages.dedup();
    if stages.len() < 2 || grid.buses.len() > MOST_BUSES_IN_THUMBNAILS {
        return Html::default();
    }
    let (stages, cut) = pictured(&stages);
    let maps = stages.into_iter().map(|stage| {
        let title = format!("Added in stage {} ({})", stage + 1, years(grid, stage));
        Map::thumbnail(layout, &Scene::of_plan(grid, plan, stage..stage + 1), &title)
    });
    abreast(maps)
        .then(note("Symbols are as on the large map. Black lines were built or hardened in earlier stages."))
        .then(cut)
}

pub fn table(grid: &Grid, plan: &Plan) -> Html {
    let additions = additions(grid, plan);
    if additions.is_empty() {
        return paragraph("The plan builds nothing.");
    }
    let mut headings = vec!["Stage", "AC lines", "HVDC links", "Wind", "Batteries"];
    headings.extend((!grid.hardenings.is_empty()).then_some("Hardening"));
    let kinds = headings.len() - 1;
    let rows = (0..grid.horizon.stages).map(|stage| {
        let mut columns = vec![Vec::new(); kinds];
        for addition in additions.iter().filter(|addition| addition.stage == stage) {
            let (column, text) = described(grid, addition);
            columns[column].push(text);
        }
        [format!("{} ({})", stage + 1, years(grid, stage)).into()]
            .into_iter()
            .chain(columns.into_iter().map(cell))
    });
    Table::new("What each stage adds", headings).text_columns(1 + kinds).rows(rows).into()
}

fn years(grid: &Grid, stage: usize) -> String {
    let (length, stage) = (u64::from(grid.horizon.years_per_stage), stage as u64);
    let (first, last) = (stage * length + 1, (stage + 1) * length);
    if first == last { format!("year {first}") } else { format!("years {first}–{last}") }
}

/// The column of an addition, and its text.
fn described(grid: &Grid, addition: &Addition) -> (usize, String) {
    let bus = |bus: BusId| name(&grid.buses[bus.index()].name);
    let power = fixed(addition.amount, 1);
    match addition.asset {
        Asset::Line(index) => {
            let line = &grid.candidates[index];
            let times =
                if addition.amount > 1.0 { format!("{} × ", addition.amount) } else { String::new() };
            let circuits =
                if line.circuits > 1 { format!(", {} circuits", line.circuits) } else { String::new() };
            let text =
                format!("{times}{} ({} to {}{circuits})", name(&line.name), bus(line.from), bus(line.to));
            (usize::from(line.kind == CandidateKind::Dc), text)
        }
        Asset::Wind(site) => (2, format!("Bus {}: {power}\u{a0}MW", bus(grid.wind_sites[site].bus))),
        Asset::Battery(site) => {
            let (bus, energy) = (bus(grid.storage_sites[site].bus), fixed(addition.energy_mwh, 1));
            (3, format!("Bus {bus}: {power}\u{a0}MW, {energy}\u{a0}MWh"))
        }
        Asset::Hardening(index) => {
            let hardening = &grid.hardenings[index];
            (
                4,
                format!(
                    "{} (on {})",
                    name(&hardening.name),
                    name(grid.branch_name(hardening.line).unwrap_or_default())
                ),
            )
        }
    }
}

fn cell(mut items: Vec<String>) -> Html {
    if items.len() > MOST_ITEMS_IN_A_CELL + 1 {
        let more = items.split_off(MOST_ITEMS_IN_A_CELL).len();
        items.push(format!("and {more} more"));
    }
    if items.is_empty() {
        UNKNOWN.into()
    } else {
        items.into_iter().map(|item| element("div").around(item)).collect()
    }
}
