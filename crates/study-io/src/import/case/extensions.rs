//! The tables that PowerModels adds to MATPOWER and `powerio-tx` skips: candidates and switches.

use stormgrid_grid_model::{Candidate, Subject};

use super::adapter;
use super::fields::Field;
use crate::diagnostic::quoted;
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

pub(super) fn add_candidates(field: &Field, draft: &mut Draft) {
    for_each_row("ne_branch", field, CANDIDATE_COLUMNS, draft, |values, draft| {
        let [from, to, reactance_pu, limit_mw, tap, shift_deg, status, cost] = values;
        let Some((name, from, to)) = adapter::ends("ac", &from.to_string(), &to.to_string(), draft) else {
            return;
        };
        if status == 0.0 {
            return draft.notes.dropped("candidates out of service", &name);
        }
        draft.notes.approximated("construction_cost has no unit and is read as M$", &name);
        if shift_deg != 0.0 {
            draft.notes.dropped("phase shifts of candidates", &name);
        }
        let reactance_pu = draft.nonzero_reactance_pu(reactance_pu, &name) * adapter::tap_ratio(tap);
        let rating_mw = adapter::rating_mw(limit_mw).and_then(finite_rating_mw);
        draft.remember(Subject::Candidate(draft.grid.candidates.len()), "candidate", &name);
        draft.grid.add_candidate(Candidate::ac(name, from, to, reactance_pu, rating_mw).cost_musd(cost));
    });
}

pub(super) fn add_switches(field: &Field, draft: &mut Draft) {
    for_each_row("switch", field, SWITCH_COLUMNS, draft, |[from, to, state, limit_mw, status], draft| {
        adapter::add_switch(
            &from.to_string(),
            &to.to_string(),
            limit_mw,
            state != 0.0 && status != 0.0,
            draft,
        );
    });
}

fn for_each_row<const COUNT: usize>(
    table: &str,
    field: &Field,
    mut columns: [(&str, usize); COUNT],
    draft: &mut Draft,
    add: impl Fn([f64; COUNT], &mut Draft),
) {
    for (column, place) in columns.iter_mut().filter(|_| !field.column_names.is_empty()) {
        *place = field.column_names.iter().position(|name| name == column).unwrap_or(usize::MAX);
    }
    for row in &field.rows {
        draft.at_row(row.line);
        let values = columns.map(|(column, place)| {
            let cell = row.cells.get(place);
            let value = cell.and_then(|cell| cell.parse::<f64>().ok()).unwrap_or(f64::NAN);
            if value.is_nan() {
                let found = cell.map_or("missing".into(), |cell| quoted(cell));
                draft.fail(format!("{column} of mpc.{table} is {found}, but must be a number"));
            }
            value
        });
        if !values.iter().any(|value| value.is_nan()) {
            add(values, draft);
        }
    }
}
