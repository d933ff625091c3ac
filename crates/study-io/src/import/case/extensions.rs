//! The tables that PowerModels adds to MATPOWER: candidates, switches and storage.

use stormgrid_grid_model::{Candidate, Line, Subject};

use super::common;
use super::matpower::{Case, tap_ratio};
use crate::import::draft::Draft;
use crate::import::elements::finite_rating_mw;

/// The columns that are read, with their places in a table that does not name its columns.
const CANDIDATE_COLUMNS: [(&str, usize); 8] = [
    ("f_bus", 0),
    ("t_bus", 1),
    ("br_x", 3),
    ("rate_a", 5),
    ("tap", 8),
    ("shift", 9),
    ("br_status", 10),
    ("construction_cost", 13),
];
const SWITCH_COLUMNS: [(&str, usize); 5] =
    [("f_bus", 0), ("t_bus", 1), ("state", 4), ("thermal_rating", 5), ("status", 6)];
const STORAGE_COLUMNS: [(&str, usize); 4] =
    [("storage_bus", 0), ("energy_rating", 4), ("discharge_rating", 6), ("status", 16)];

pub(super) fn add_candidates(case: &Case, draft: &mut Draft) {
    for_each_row("ne_branch", case, CANDIDATE_COLUMNS, draft, |values, draft| {
        let [from, to, reactance_pu, limit_mw, tap, shift_deg, status, cost] = values;
        let Some((name, from, to)) = common::ends("ac", &[from, to].map(|bus| bus.to_string()), "", draft)
        else {
            return;
        };
        if status == 0.0 {
            return draft.notes.dropped("candidates out of service", &name);
        }
        draft.notes.approximated("construction_cost has no unit and is read as M$", &name);
        if shift_deg != 0.0 {
            draft.notes.dropped("phase shifts of candidates", &name);
        }
        let reactance_pu = draft.nonzero_reactance_pu(reactance_pu, &name) * tap_ratio(tap);
        let rating_mw = common::rating_mw(limit_mw).and_then(finite_rating_mw);
        draft.remember(Subject::Candidate(draft.grid.candidates.len()), "candidate", &name);
        draft.grid.add_candidate(Candidate::ac(name, from, to, reactance_pu, rating_mw).cost_musd(cost));
    });
}

/// A switch is a line without reactance.
pub(super) fn add_switches(case: &Case, draft: &mut Draft) {
    for_each_row("switch", case, SWITCH_COLUMNS, draft, |[from, to, state, limit_mw, status], draft| {
        if let Some((name, from, to)) = common::ends("sw", &[from, to].map(|bus| bus.to_string()), "", draft)
        {
            let line = Line::new(name, from, to, 0.0, common::rating_mw(limit_mw));
            draft.add_line(line.in_service(state != 0.0 && status != 0.0));
        }
    });
}

pub(super) fn add_storage(case: &Case, draft: &mut Draft) {
    for_each_row("storage", case, STORAGE_COLUMNS, draft, |[bus, energy_mwh, power_mw, status], draft| {
        let name = format!("storage at bus {bus}");
        if status == 0.0 {
            draft.notes.dropped("storage out of service", &name);
        } else if let Some(bus) = draft.bus(&bus.to_string(), &name) {
            draft.add_battery(&name, bus, power_mw, energy_mwh);
        }
    });
}

fn for_each_row<const COUNT: usize>(
    table: &str,
    case: &Case,
    mut columns: [(&str, usize); COUNT],
    draft: &mut Draft,
    add: impl Fn([f64; COUNT], &mut Draft),
) {
    let names = case.column_names(table);
    for (column, place) in columns.iter_mut().filter(|_| !names.is_empty()) {
        *place = names.iter().position(|name| name == column).unwrap_or(usize::MAX);
    }
    for row in case.table(table, 0, draft) {
        draft.at_row(row.line);
        let values = columns.map(|(column, place)| {
            let value = row.numbers.get(place).copied();
            if value.is_none_or(f64::is_nan) {
                let found = value.map_or("missing", |_| "NaN");
                draft.fail(format!("{column} of {} is {found}, but must be a number", case.label(table)));
            }
            value.unwrap_or(f64::NAN)
        });
        if !values.iter().any(|value| value.is_nan()) {
            add(values, draft);
        }
    }
}
