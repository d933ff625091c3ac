//! `dispatch.csv`: what each unit, site and load does in each step.

use stormgrid_grid_model::{BusId, Grid, StagePlan, StepDispatch};
use stormgrid_results::OperatedPlan;

use super::{rounded, steps};
use crate::save::elements::bus_name;
use crate::table::{CsvWriter, Field};

const PLACE_HEADINGS: [&str; 8] = ["stage", "step", "period", "duration_h", "weight_h", "kind", "id", "bus"];
const FIGURE_HEADINGS: [&str; 8] = [
    "power_mw",
    "commitment",
    "reserve_mw",
    "curtailment_mw",
    "shedding_mw",
    "charge_mw",
    "discharge_mw",
    "stored_mwh",
];

/// One element in one step.
struct Entry<'a> {
    kind: &'static str,
    /// A generator's name. The other elements go by their bus.
    id: Option<&'a str>,
    bus: BusId,
    /// By heading. `power_mw` is what the element feeds into its bus.
    figures: Vec<(&'static str, f64)>,
}

pub(super) fn table(grid: &Grid, best: &OperatedPlan) -> String {
    let mut writer = CsvWriter::new(PLACE_HEADINGS.iter().chain(&FIGURE_HEADINGS));
    for (stage, step, operation) in steps(grid, &best.dispatch) {
        let Some(standing) = best.plan.stages.get(stage) else { break };
        let time = &grid.stage_hours(stage).steps[step];
        let entries = generators(grid, operation)
            .chain(wind(grid, standing, grid.wind_shares(stage, step), operation))
            .chain(storage(grid, operation))
            .chain(loads(grid.loads_mw(stage, step), operation));
        for Entry { kind, id, bus, figures } in entries {
            let bus = bus_name(grid, bus);
            let when: [Field; 5] = [
                (stage + 1).into(),
                (step + 1).into(),
                time.period.into(),
                time.duration_h.into(),
                time.weight_h.into(),
            ];
            let figure =
                |heading| figures.iter().find(|(name, _)| *name == heading).map(|found| rounded(found.1));
            let what = [kind, id.unwrap_or(bus), bus].map(Field::from);
            writer.row(when.into_iter().chain(what).chain(FIGURE_HEADINGS.map(figure).map(Field::from)));
        }
    }
    writer.finish()
}

/// An empty cell where the dispatch is too short for the grid.
fn at(values: &[f64], index: usize) -> f64 {
    values.get(index).copied().unwrap_or(f64::NAN)
}

fn generators<'a>(grid: &'a Grid, operation: &'a StepDispatch) -> impl Iterator<Item = Entry<'a>> {
    grid.generators.iter().enumerate().map(|(index, unit)| {
        let figures = vec![
            ("power_mw", at(&operation.generation_mw, index)),
            ("commitment", at(&operation.commitment, index)),
            ("reserve_mw", at(&operation.reserve_mw, index)),
        ];
        Entry { kind: "generator", id: Some(&unit.name), bus: unit.bus, figures }
    })
}

fn wind<'a>(
    grid: &'a Grid,
    standing: &'a StagePlan,
    shares: Vec<f64>,
    operation: &'a StepDispatch,
) -> impl Iterator<Item = Entry<'a>> {
    grid.wind_sites.iter().zip(shares).enumerate().map(|(index, (site, share))| {
        let available_mw = share * (site.existing_mw + at(&standing.wind_mw, index));
        let curtailment_mw = at(&operation.curtailment_mw, index);
        let figures = vec![("power_mw", available_mw - curtailment_mw), ("curtailment_mw", curtailment_mw)];
        Entry { kind: "wind", id: None, bus: site.bus, figures }
    })
}

fn storage<'a>(grid: &'a Grid, operation: &'a StepDispatch) -> impl Iterator<Item = Entry<'a>> {
    grid.storage_sites.iter().enumerate().map(|(index, site)| {
        let (charge_mw, discharge_mw) = (at(&operation.charge_mw, index), at(&operation.discharge_mw, index));
        let figures = vec![
            ("power_mw", discharge_mw - charge_mw),
            ("charge_mw", charge_mw),
            ("discharge_mw", discharge_mw),
            ("stored_mwh", at(&operation.stored_mwh, index)),
        ];
        Entry { kind: "storage", id: None, bus: site.bus, figures }
    })
}

fn loads(loads_mw: Vec<f64>, operation: &StepDispatch) -> impl Iterator<Item = Entry<'_>> {
    loads_mw.into_iter().enumerate().filter(|&(_, load_mw)| load_mw != 0.0).map(|(index, load_mw)| {
        let shedding_mw = at(&operation.shedding_mw, index);
        let figures = vec![("power_mw", shedding_mw - load_mw), ("shedding_mw", shedding_mw)];
        Entry { kind: "load", id: None, bus: BusId::from_index(index), figures }
    })
}
