//! PyPSA's lines, transformers and links.

use std::collections::HashSet;

use stormgrid_grid_model::{Line, Link};

use super::BASE_MVA;
use super::buses::Nodes;
use super::components::{Component, Folder};
use super::line_types::Types;
use crate::import::draft::Draft;

pub(super) fn add_lines(folder: &mut Folder, nodes: &Nodes, draft: &mut Draft) -> Option<()> {
    let types = Types::of_lines(folder, draft);
    folder.components("lines", &["s_max_pu"], draft)?.for_each(draft, |line, draft| {
        let (from, to) = (line.bus("bus0", draft)?, line.bus("bus1", draft)?);
        let length_km = line.number("length", 0.0, draft);
        let [resistance_ohm, reactance_ohm] = match types.find(line, draft) {
            Some(per_km) => per_km.map(|ohms| ohms * length_km / line.number("num_parallel", 1.0, draft)),
            None => ["r", "x"].map(|attribute| line.number(attribute, 0.0, draft)),
        };
        let node = nodes.at(from);
        if node.is_dc {
            let message = "lines between DC buses become AC lines with their resistance as reactance, and so \
                           share flows alike";
            draft.notes.approximated(message, line.name);
        }
        let ohms = if node.is_dc { resistance_ohm } else { reactance_ohm };
        let mut branch = Line::new(line.id(draft), from, to, ohms * BASE_MVA / node.voltage_kv.powi(2), None);
        branch.length_km = (length_km != 0.0).then_some(length_km);
        add_passive(branch, line, line.capacity_mw("s_nom", draft), draft)
    });
    Some(())
}

pub(super) fn add_transformers(folder: &mut Folder, draft: &mut Draft) -> Option<()> {
    let types = Types::of_transformers(folder, draft);
    folder.components("transformers", &["s_max_pu"], draft)?.for_each(draft, |transformer, draft| {
        let (from, to) = (transformer.bus("bus0", draft)?, transformer.bus("bus1", draft)?);
        let (capacity_mw, reactance_per_mva) = match types.find(transformer, draft) {
            Some([rating_mva, reactance_pu]) => {
                transformer.note_dropped(&["tap_position"], draft);
                let total_mva = rating_mva * transformer.number("num_parallel", 1.0, draft);
                (total_mva, reactance_pu / total_mva)
            }
            None => {
                let [reactance_pu, rating_mva] =
                    ["x", "s_nom"].map(|name| transformer.number(name, 0.0, draft));
                let capacity_mw = transformer.capacity_mw("s_nom", draft);
                (capacity_mw, reactance_pu / if rating_mva > 0.0 { rating_mva } else { capacity_mw })
            }
        };
        let branch = Line::new(transformer.id(draft), from, to, reactance_per_mva * BASE_MVA, None)
            .tap_ratio(transformer.number("tap_ratio", 1.0, draft))
            .phase_shift_deg(transformer.number("phase_shift", 0.0, draft));
        add_passive(branch, transformer, capacity_mw, draft)
    });
    Some(())
}

fn add_passive(mut branch: Line, source: Component, capacity_mw: f64, draft: &mut Draft) -> Option<()> {
    let rating_mw = capacity_mw * source.number("s_max_pu", 1.0, draft);
    if rating_mw == 0.0 || source.number("num_parallel", 1.0, draft) == 0.0 {
        draft.notes.dropped("branches without capacity", source.name);
        return None;
    }
    source.note_dropped(&["v_ang_min", "v_ang_max"], draft);
    branch.rating_mw = Some(rating_mw);
    let is_active = source.flag("active", true, draft);
    draft.add_line(branch.in_service(is_active));
    Some(())
}

/// Returns the dropped buses that feed electricity into the grid.
pub(super) fn add_links(folder: &mut Folder, draft: &mut Draft) -> HashSet<String> {
    let mut fuel_buses = HashSet::new();
    let Some(links) = folder.components("links", &["p_min_pu", "p_max_pu", "efficiency"], draft) else {
        return fuel_buses;
    };
    links.for_each(draft, |link, draft| {
        let is_electric = |end: &str| draft.buses.get(link.text(end)).is_some_and(Result::is_ok);
        if !is_electric("bus0") && ["bus1", "bus2"].into_iter().any(is_electric) {
            fuel_buses.insert(link.text("bus0").to_owned());
        }
        let (from, to) = (link.bus("bus0", draft)?, link.bus("bus1", draft)?);
        link.note_dropped(&["marginal_cost", "p_set", "ramp_limit_up", "ramp_limit_down"], draft);
        if !link.text("bus2").is_empty() {
            draft.notes.dropped("further outputs of links", link.name);
        }
        let capacity_mw = link.capacity_mw("p_nom", draft);
        let [min_mw, max_mw] = link.limits_mw(capacity_mw, draft);
        let length_km = link.number("length", 0.0, draft);
        let mut branch =
            Link::new(link.id(draft), from, to, max_mw).in_service(link.flag("active", true, draft));
        branch.length_km = (length_km != 0.0).then_some(length_km);
        let loss_share = 1.0 - link.number("efficiency", 1.0, draft);
        draft.add_link(branch, min_mw, 0.0, loss_share);
        Some(())
    });
    fuel_buses
}
