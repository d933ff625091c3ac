//! Calls `powerio-tx`, and converts the elements that MATPOWER and PSS/E share.

use std::panic;

use powerio_core::{Diagnostic, PioModule, Source};
use powerio_tx::{BalancedNetwork, Branch, BusType, Generator as Machine, Hvdc};
use stormgrid_grid_model::{Bus, BusId, Generator, Line, Link};

use crate::import::draft::Draft;
use crate::text::line_at;

/// Holds a case of 200,000 buses; the parser needs many times a file's size in memory.
pub(super) const MAX_CASE_BYTES: u64 = 64 << 20;

/// Parses `text` in the format that `extension` stands for.
pub(super) fn parse(text: &str, extension: &str, draft: &mut Draft) -> Option<PioModule<BalancedNetwork>> {
    let source = || Source::from_memory(format!("case.{extension}"), text.as_bytes());
    let (row, cause) = match panic::catch_unwind(|| powerio_tx::parse(source()?)) {
        Ok(Ok(module)) => return Some(module),
        Ok(Err(error)) => match error.diagnostics().first() {
            Some(finding) => (row_of(finding, text), finding.message().escape_debug().to_string()),
            None => (None, error.to_string()),
        },
        Err(_) => (None, "is so malformed that its parser failed".into()),
    };
    draft.at_row(row);
    draft.fail(cause.replace("\\\"", "\"").replace("\\'", "'"));
    None
}

pub(super) fn row_of(finding: &Diagnostic, text: &str) -> Option<usize> {
    finding.spans().first().map(|span| line_at(text.as_bytes(), span.byte_start() as usize))
}

/// Adds the buses with their loads and shunts. `rows` tells where each bus stands, if that is known.
pub(super) fn add_buses(network: &BalancedNetwork, rows: &[usize], draft: &mut Draft) {
    draft.grid.base_mva = network.base_mva();
    draft.notes.dropped("resistance, reactive power, voltages, areas, bus names and emergency ratings", "");
    for (index, bus) in network.buses().iter().enumerate() {
        draft.at_row(rows.get(index).copied());
        if bus.kind == BusType::Isolated {
            draft.drop_bus(&bus.id.to_string(), "isolated buses (type 4)");
        } else {
            draft.add_bus(Bus::new(bus.id.to_string(), 0.0));
        }
    }
    for load in network.loads().iter().filter(|load| load.p != 0.0) {
        let element = format!("{} MW at bus {}", load.p, load.bus);
        match draft.bus(&load.bus.to_string(), &element) {
            Some(bus) if load.in_service => draft.add_load(bus, load.p),
            Some(_) => draft.notes.dropped("loads out of service", &element),
            None => {}
        }
    }
    for shunt in network.shunts().iter().filter(|shunt| shunt.in_service && shunt.g != 0.0) {
        if let Some(bus) = draft.bus(&shunt.bus.to_string(), &format!("shunt at bus {}", shunt.bus)) {
            draft.grid.buses[bus.index()].shunt_mw += shunt.g;
        }
    }
}

/// Looks up both ends of a branch, and names it after them.
pub(super) fn ends(prefix: &str, from: &str, to: &str, draft: &mut Draft) -> Option<(String, BusId, BusId)> {
    ends_of(&format!("{prefix}{from}-{to}"), from, to, draft)
}

fn ends_of(name: &str, from: &str, to: &str, draft: &mut Draft) -> Option<(String, BusId, BusId)> {
    let name = draft.unique_name(name);
    let (from, to) = (draft.bus(from, &name)?, draft.bus(to, &name)?);
    Some((name, from, to))
}

/// Both formats write 0 for an unlimited rating.
pub(super) fn rating_mw(stated_mw: f64) -> Option<f64> {
    (stated_mw != 0.0).then_some(stated_mw)
}

/// Both formats write 0 for a ratio of 1.
pub(super) fn tap_ratio(stated: f64) -> f64 {
    if stated == 0.0 { 1.0 } else { stated }
}

pub(super) fn line(branch: &Branch, draft: &mut Draft) -> Option<Line> {
    let (from, to) = (branch.from.to_string(), branch.to.to_string());
    let circuit = branch.extras.get("id").and_then(|id| id.as_str());
    let suffix = circuit.map_or_else(String::new, |circuit| format!("_{circuit}"));
    let (name, from, to) = ends_of(&format!("l{from}-{to}{suffix}"), &from, &to, draft)?;
    Some(line_between(name, from, to, branch))
}

pub(super) fn line_between(name: String, from: BusId, to: BusId, branch: &Branch) -> Line {
    Line::new(name, from, to, branch.x, rating_mw(branch.rate_a))
        .tap_ratio(tap_ratio(branch.tap))
        .phase_shift_deg(branch.shift)
        .in_service(branch.in_service)
}

pub(super) fn link(line: &Hvdc, draft: &mut Draft) -> Option<Link> {
    let (name, from, to) = ends("dc", &line.from.to_string(), &line.to.to_string(), draft)?;
    Some(Link::new(name, from, to, line.pmax).in_service(line.in_service))
}

/// A unit without its prices.
pub(super) fn generator(machine: &Machine, draft: &mut Draft) -> Option<Generator> {
    let name = draft.unique_name(&format!("g{}", machine.bus));
    let bus = draft.bus(&machine.bus.to_string(), &name)?;
    let unit = Generator::new(name, bus, machine.pmax, 0.0);
    Some(unit.min_mw(machine.pmin).must_run(true).in_service(machine.in_service))
}

/// A switch is a line without reactance.
pub(super) fn add_switch(from: &str, to: &str, limit_mw: f64, is_closed: bool, draft: &mut Draft) {
    if let Some((name, from, to)) = ends("sw", from, to, draft) {
        draft.add_line(Line::new(name, from, to, 0.0, rating_mw(limit_mw)).in_service(is_closed));
    }
}
