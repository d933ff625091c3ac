//! The electric buses of a PyPSA network.

use stormgrid_grid_model::{Bus, BusId, Position};

use super::components::{Component, Folder};
use crate::diagnostic::quoted;
use crate::import::draft::Draft;

/// Parts of the names that carriers of electricity go by, besides `AC` and `DC`.
const ELECTRIC_WORDS: [&str; 3] = ["elec", "voltage", "power"];

/// What converts the ohms and siemens at a bus.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub voltage_kv: f64,
    pub carrier: Carrier,
}

/// PyPSA tells them apart by their exact spelling.
#[derive(Clone, Copy)]
pub(super) enum Carrier {
    Ac,
    Dc,
    /// Such as `electricity`.
    Other,
}

/// The nodes in the order of the grid's buses.
pub(super) struct Nodes(Vec<Node>);

impl Nodes {
    pub fn at(&self, bus: BusId) -> Node {
        self.0[bus.index()]
    }
}

pub(super) fn add(folder: &mut Folder, has_degrees: bool, draft: &mut Draft) -> Option<Nodes> {
    let mut nodes = Vec::new();
    folder.components("buses", &[], draft)?.for_each(draft, |bus, draft| {
        let carrier = bus.text("carrier").to_lowercase();
        if !["", "ac", "dc"].contains(&carrier.as_str())
            && !ELECTRIC_WORDS.iter().any(|word| carrier.contains(word))
        {
            draft.drop_bus(bus.name, "buses of other carriers than AC and DC");
            return None;
        }
        let voltage_kv = bus.number("v_nom", 1.0, draft);
        if !(voltage_kv > 0.0 && voltage_kv.is_finite()) {
            draft.fail(format!("v_nom of {} is {voltage_kv}, but must be above 0", quoted(bus.name)));
        }
        let mut electric = Bus::new(bus.name, 0.0);
        electric.position = position(bus, has_degrees, draft);
        draft.add_bus(electric);
        let carrier = match bus.text("carrier") {
            "" | "AC" => Carrier::Ac,
            "DC" => Carrier::Dc,
            _ => Carrier::Other,
        };
        nodes.push(Node { voltage_kv, carrier });
        Some(())
    });
    if nodes.is_empty() && !draft.diagnostics.has_errors() {
        draft.at_row(None);
        draft.fail("has no bus whose carrier is AC or DC");
    }
    (!draft.diagnostics.has_errors()).then_some(Nodes(nodes))
}

fn position(bus: Component, has_degrees: bool, draft: &mut Draft) -> Option<Position> {
    let [longitude, latitude] = ["x", "y"].map(|axis| bus.number(axis, 0.0, draft));
    // PyPSA's default position is the origin.
    if longitude == 0.0 && latitude == 0.0 {
        return None;
    }
    if !has_degrees || latitude.abs() > 90.0 || longitude.abs() > 180.0 {
        draft.notes.dropped("positions that are not in degrees", bus.name);
        return None;
    }
    Some(Position { latitude, longitude })
}
