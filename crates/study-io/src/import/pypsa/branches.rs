//! PyPSA's lines and transformers.

use stormgrid_grid_model::{BusId, Islands, Line};

use super::BASE_MVA;
use super::buses::{Carrier, Nodes};
use super::components::{Component, Components, Folder};
use super::line_types::Types;
use crate::import::draft::Draft;

pub(super) fn add(folder: &mut Folder, nodes: &Nodes, draft: &mut Draft) {
    let lines = folder.components("lines", &["s_max_pu"], draft);
    let transformers = folder.components("transformers", &["s_max_pu", "phase_shift"], draft);
    let carriers = sub_network_carriers(lines.iter().chain(&transformers), nodes, draft);
    let (line_types, transformer_types) =
        (Types::of_lines(folder, draft), Types::of_transformers(folder, draft));
    if let Some(lines) = lines {
        lines.for_each(draft, |line, draft| add_line(line, &line_types, nodes, &carriers, draft));
    }
    if let Some(transformers) = transformers {
        transformers
            .for_each(draft, |source, draft| add_transformer(source, &transformer_types, &carriers, draft));
    }
}

/// For each bus, the carrier of the first bus that lines and transformers join it to.
fn sub_network_carriers<'a>(
    lists: impl Iterator<Item = &'a Components>,
    nodes: &Nodes,
    draft: &Draft,
) -> Vec<Carrier> {
    let end = |branch: Component, attribute| draft.buses.get(branch.text(attribute)).copied()?.ok();
    let edges =
        lists.flat_map(Components::iter).filter_map(|branch| end(branch, "bus0").zip(end(branch, "bus1")));
    let islands = Islands::new(draft.grid.buses.len(), edges);
    let mut firsts = vec![None; islands.count()];
    let buses = (0..draft.grid.buses.len()).map(BusId::from_index);
    buses.map(|bus| *firsts[islands.of(bus)].get_or_insert(nodes.at(bus).carrier)).collect()
}

/// What PyPSA shares flows by: reactance where the carrier is `AC`, and resistance anywhere else.
fn flow_weight([resistance, reactance]: [f64; 2], carrier: Carrier, name: &str, draft: &mut Draft) -> f64 {
    match carrier {
        Carrier::Ac => reactance,
        Carrier::Other if resistance == 0.0 => {
            let message = "PyPSA lets branches without resistance carry any flow unless their buses' carrier is \
                           \"AC\"; here they share flows by reactance";
            draft.notes.warning(message, name);
            reactance
        }
        Carrier::Dc | Carrier::Other => {
            let message = "branches at buses whose carrier is not \"AC\" become AC lines with their resistance as \
                           reactance, and so share flows as in PyPSA";
            draft.notes.approximated(message, name);
            resistance
        }
    }
}

/// `num_parallel` counts only beside a type, and there only for the impedance.
fn circuits(branch: Component, draft: &mut Draft) -> Option<f64> {
    let count = branch.number("num_parallel", 1.0, draft);
    if count == 0.0 {
        draft.notes.dropped("branches without capacity", branch.name);
    }
    (count != 0.0).then_some(count)
}

fn add_line(
    line: Component,
    types: &Types<2>,
    nodes: &Nodes,
    carriers: &[Carrier],
    draft: &mut Draft,
) -> Option<()> {
    let (from, to) = (line.bus("bus0", draft)?, line.bus("bus1", draft)?);
    let length_km = line.number("length", 0.0, draft);
    let impedance_ohm = match types.find(line, draft) {
        Some(per_km) => circuits(line, draft).map(|count| per_km.map(|ohms| ohms * length_km / count))?,
        None => ["r", "x"].map(|attribute| line.number(attribute, 0.0, draft)),
    };
    let ohms = flow_weight(impedance_ohm, carriers[from.index()], line.name, draft);
    let mut branch =
        Line::new(line.id(draft), from, to, ohms * BASE_MVA / nodes.at(from).voltage_kv.powi(2), None);
    branch.length_km = (length_km != 0.0).then_some(length_km);
    add_passive(branch, line, line.capacity_mw("s_nom", draft), draft)
}

fn add_transformer(
    source: Component,
    types: &Types<6>,
    carriers: &[Carrier],
    draft: &mut Draft,
) -> Option<()> {
    let (from, to) = (source.bus("bus0", draft)?, source.bus("bus1", draft)?);
    let (nominal_mva, impedance_pu, tap_ratio, shift_deg) = match types.find(source, draft) {
        Some([nominal_mva, impedance_percent, resistance_percent, shift_deg, neutral_tap, tap_percent]) => {
            let count = circuits(source, draft)?;
            if count != 1.0 {
                let message =
                    "num_parallel divides a transformer's impedance and, as in PyPSA, leaves its rating";
                draft.notes.warning(message, source.name);
            }
            let reactance_percent = (impedance_percent.powi(2) - resistance_percent.powi(2)).sqrt();
            let impedance_pu = [resistance_percent, reactance_percent].map(|percent| percent / 100.0 / count);
            let taps = source.number("tap_position", 0.0, draft) - neutral_tap;
            (nominal_mva, impedance_pu, 1.0 + taps * tap_percent / 100.0, shift_deg)
        }
        None => (
            source.number("s_nom", 0.0, draft),
            ["r", "x"].map(|attribute| source.number(attribute, 0.0, draft)),
            source.number("tap_ratio", 1.0, draft),
            source.number("phase_shift", 0.0, draft),
        ),
    };
    source.note_dropped(&["phase_shift_min", "phase_shift_max"], draft);
    let capacity_mw = source.sized_mw("s_nom", nominal_mva, draft);
    let own_pu = flow_weight(impedance_pu, carriers[from.index()], source.name, draft);
    // The impedance stays on the nominal rating, however far the transformer is extended.
    let reactance_pu = own_pu / if nominal_mva > 0.0 { nominal_mva } else { capacity_mw } * BASE_MVA;
    let branch = Line::new(source.id(draft), from, to, reactance_pu, None);
    add_passive(branch.tap_ratio(tap_ratio).phase_shift_deg(shift_deg), source, capacity_mw, draft)
}

fn add_passive(mut branch: Line, source: Component, capacity_mw: f64, draft: &mut Draft) -> Option<()> {
    let rating_mw = capacity_mw * source.number("s_max_pu", 1.0, draft);
    if rating_mw == 0.0 {
        draft.notes.dropped("branches without capacity", source.name);
        return None;
    }
    source.note_dropped_limits(&["v_ang_min", "v_ang_max"], draft);
    branch.rating_mw = Some(rating_mw);
    let is_active = source.flag("active", true, draft);
    draft.add_line(branch.in_service(is_active));
    Some(())
}
