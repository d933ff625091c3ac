//! PyPSA CSV folders.
//!
//! `powerio-tx` is not used here: it overlooks line types, DC buses and other carriers without a word.

mod branches;
mod buses;
mod components;
mod injections;
mod line_types;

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
    branches::add_lines(&mut folder, &nodes, draft);
    branches::add_transformers(&mut folder, draft);
    let fuel_buses = branches::add_links(&mut folder, draft);
    draft.forget_names();
    injections::add_generators(&mut folder, &fuel_buses, draft);
    injections::add_storage(&mut folder, draft);
    for file in &folder.unread {
        draft.notes.dropped("files that are not read", file);
    }
    draft.in_file(path);
    Some(())
}

/// Names the grid, and tells whether its coordinates are degrees.
fn read_title(folder: &mut Folder, draft: &mut Draft) -> bool {
    let network = folder.components("network", &[], draft);
    let Some(network) = network.iter().flat_map(|table| table.iter()).next() else { return true };
    if !network.name.is_empty() {
        draft.grid.name = network.name.to_owned();
    }
    if ["1", "True"].contains(&network.text("_multi_invest")) {
        draft.notes.approximated("all assets stand, whatever their build year and lifetime", "");
    }
    ["", "4326"].contains(&network.text("srid"))
}
