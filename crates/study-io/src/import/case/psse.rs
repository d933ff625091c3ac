//! PSS/E RAW cases.

use std::path::Path;

use powerio_tx::{BalancedNetwork, Branch, BusId, Transformer3W};
use stormgrid_grid_model::limits::MAX_ELEMENTS;
use stormgrid_grid_model::{Bus, Line};

use super::{adapter, raw_sections};
use crate::import::cost_curve::CostCurve;
use crate::import::draft::Draft;
use crate::text::read_text_up_to;

/// What PSS/E writes for a limit of a machine that nobody has set.
const UNSET_LIMIT_MW: f64 = 9999.0;
/// A real case has about five lines for each bus.
const MAX_LINES: usize = 5 * MAX_ELEMENTS;

pub(in crate::import) fn read(path: &Path, draft: &mut Draft) -> Option<()> {
    let text = read_text_up_to(path, adapter::MAX_CASE_BYTES, &mut draft.diagnostics)?;
    if text.lines().nth(MAX_LINES).is_some() {
        draft.fail(format!("has more than {MAX_LINES} lines"));
        return None;
    }
    let text = raw_sections::labelled(&text).map_err(|cause| draft.fail(cause)).ok()?;
    let module = adapter::parse(&text, "raw", draft)?;
    for finding in module.diagnostics() {
        match finding.code() {
            "READ.PSSE.RETAINED_SOURCE_ONLY" => {}
            _ if finding.message().contains("system wide") => draft.notes.dropped("solver settings", ""),
            "READ.PSSE.SECTION_UNSUPPORTED" => {
                let section = finding.message().split(" not modeled").next().unwrap_or_default();
                draft.notes.dropped(section.trim_end_matches(" is").trim_end_matches(" are"), "");
            }
            _ => draft.notes.warning(finding.message(), ""),
        }
    }
    let network = module.value();
    adapter::add_buses(network, &[], draft);
    add_branches(network, draft);
    add_links(network, draft);
    add_generators(network, draft);
    Some(())
}

fn add_branches(network: &BalancedNetwork, draft: &mut Draft) {
    for branch in network.branches() {
        if let Some(line) = adapter::line(branch, draft) {
            add_line(line, branch, branch.impedance_correction().is_some(), draft);
        }
    }
    for transformer in network.transformers_3w() {
        add_star(transformer, draft);
    }
    for switch in network.switches() {
        let (from, to) = (switch.from.to_string(), switch.to.to_string());
        adapter::add_switch(&from, &to, switch.thermal_rating.unwrap_or(0.0), switch.closed, draft);
    }
}

fn add_line(line: Line, branch: &Branch, has_correction: bool, draft: &mut Draft) {
    if branch.extras.contains_key("psse_len") {
        draft.notes.dropped("lengths, since PSS/E does not state their unit", &line.name);
    }
    if branch.control.is_some() {
        draft.notes.approximated("taps and phase shifts stay at their saved positions", &line.name);
    }
    if has_correction {
        draft.notes.dropped("impedance correction tables", &line.name);
    }
    draft.add_line(line);
}

/// A three-winding transformer is a line from each winding to a new bus.
fn add_star(transformer: &Transformer3W, draft: &mut Draft) {
    let terminals = transformer.windings.each_ref().map(|winding| winding.bus.to_string());
    let name = draft.unique_name(&format!("t{}", terminals.join("-")));
    draft.notes.approximated("three-winding transformers become three lines to a new bus", &name);
    let star = draft.add_bus(Bus::new(name.clone(), 0.0));
    let (_, windings) = transformer.to_star_expansion(BusId(0));
    for (index, (branch, terminal)) in windings.iter().zip(&terminals).enumerate() {
        let winding = format!("{name}_w{}", index + 1);
        if let Some(bus) = draft.bus(terminal, &winding) {
            let has_correction = transformer.winding_impedance_correction(index).is_some();
            add_line(adapter::line_between(winding, bus, star, branch), branch, has_correction, draft);
        }
    }
}

fn add_links(network: &BalancedNetwork, draft: &mut Draft) {
    for line in network.hvdc() {
        let Some(link) = adapter::link(line, draft) else { continue };
        let message = "DC lines are dispatched freely up to their converters' rating, or else their schedule, \
                       and lose the same share as in that schedule";
        draft.notes.approximated(message, &link.name);
        let drawn_mw = line.pf.abs().max(line.pt.abs());
        let loss_share = if drawn_mw > 0.0 { (line.pf - line.pt).abs() / drawn_mw } else { 0.0 };
        draft.add_link(link, -line.pmax, 0.0, loss_share);
    }
}

fn add_generators(network: &BalancedNetwork, draft: &mut Draft) {
    draft.notes.warning("RAW files hold no costs, so every unit runs for free until it is given a price", "");
    for machine in network.generators() {
        let Some(mut unit) = adapter::generator(machine, draft) else { continue };
        if unit.min_mw == -UNSET_LIMIT_MW {
            draft
                .notes
                .approximated("an unset minimum (-9999) becomes 0, or the saved output if less", &unit.name);
            unit.min_mw = machine.pg.min(0.0);
        }
        if unit.max_mw == 0.0 && machine.pg > 0.0 {
            draft.notes.approximated("a missing maximum becomes the saved output", &unit.name);
            unit.max_mw = machine.pg;
        }
        draft.add_generator(unit, &CostCurve::Polynomial(Vec::new()));
    }
}
