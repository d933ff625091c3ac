//! PyPSA CSV folders.

mod branches;
mod buses;
mod components;
mod injections;
mod line_types;
mod links;
mod standard_types;

use std::path::Path;

use super::draft::Draft;
use components::Folder;

const BASE_MVA: f64 = 100.0;

pub(super) fn read(path: &Path, draft: &mut Draft) -> Option<()> {
    let mut folder = draft.diagnostics.record(Folder::open(path))?;
    draft.grid.base_mva = BASE_MVA;
    draft.notes.dropped("losses of AC lines, reactive power, voltages, and capital costs", "");
    let has_degrees = read_title(&mut folder, draft);
    let nodes = buses::add(&mut folder, has_degrees, draft)?;
    injections::add_loads(&mut folder, &nodes, draft);
    branches::add(&mut folder, &nodes, draft);
    let fuel_buses = links::add(&mut folder, draft);
    draft.forget_names();
    injections::add_generators(&mut folder, &fuel_buses, draft);
    injections::add_storage(&mut folder, draft);
    for file in &folder.unread {
        draft.notes.dropped("files that are not read", file);
    }
    draft.in_file(path);
    Some(())
}

/// Names the grid, finds the network's state, and tells whether its coordinates are degrees.
fn read_title(folder: &mut Folder, draft: &mut Draft) -> bool {
    let network = folder.components("network", &[], draft);
    let Some(network) = network.iter().flat_map(|table| table.iter()).next() else { return true };
    if !network.name.is_empty() {
        draft.grid.name = network.name.to_owned();
    }
    folder.state.is_solved = network.text("_objective").parse::<f64>().is_ok_and(f64::is_finite);
    folder.state.is_before_1_0 = network.text("pypsa_version").starts_with("0.");
    if ["1", "True"].contains(&network.text("_multi_invest")) {
        draft.notes.approximated("all assets stand, whatever their build year and lifetime", "");
    }
    ["", "4326"].contains(&network.text("srid"))
}
