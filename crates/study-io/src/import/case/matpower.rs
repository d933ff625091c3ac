//! MATPOWER cases.

use std::path::Path;

use powerio_tx::{BalancedNetwork, GenCost};
use stormgrid_grid_model::limits::{MAX_ELEMENTS, MAX_MAGNITUDE};

use super::fields::{self, Fields};
use super::{adapter, extensions};
use crate::diagnostic::quoted;
use crate::import::cost_curve::CostCurve;
use crate::import::draft::Draft;
use crate::text::read_text_up_to;

const FIELDS_READ: [&str; 11] = [
    "version",
    "baseMVA",
    "bus",
    "gen",
    "gencost",
    "genfuel",
    "branch",
    "dcline",
    "storage",
    "switch",
    "ne_branch",
];
/// `powerio-tx` takes any status but 1 for "out of service", which MATPOWER does not.
const STATUS_COLUMNS: [(&str, usize); 4] = [("gen", 7), ("branch", 10), ("dcline", 2), ("storage", 16)];
/// The places of the four ramp rates among the optional columns of a generator.
const RAMP_COLUMNS: std::ops::Range<usize> = 6..10;

pub(in crate::import) fn read(path: &Path, draft: &mut Draft) -> Option<()> {
    let text = read_text_up_to(path, adapter::MAX_CASE_BYTES, &mut draft.diagnostics)?;
    // Reactive costs double the rows of `gencost`.
    let fields = fields::scan(&text, 2 * MAX_ELEMENTS).map_err(|(line, cause)| {
        draft.at_row(line);
        draft.fail(cause);
    });
    let fields = fields.ok().filter(|fields| is_readable(fields, draft))?;
    let text = with_plain_separators(&text);
    let module = adapter::parse(&text, "m", draft)?;
    for finding in module.diagnostics() {
        if finding.code() == "READ.MATPOWER.INDEXED_ASSIGNMENT" {
            draft.at_row(adapter::row_of(finding, &text));
            draft.fail(
                "MATLAB code changes the data here; load the case in MATPOWER and write it with savecase",
            );
        } else {
            draft.notes.warning(finding.message(), "");
        }
    }
    let network = module.value();
    adapter::add_buses(network, &rows(&fields, "bus"), draft);
    add_branches(network, &fields, draft);
    add_generators(network, &fields, draft);
    add_storage(network, &rows(&fields, "storage"), draft);
    for name in fields.keys().filter(|name| !FIELDS_READ.contains(name)) {
        draft.notes.dropped("fields that are not read", &format!("mpc.{name}"));
    }
    Some(())
}

fn is_readable(fields: &Fields, draft: &mut Draft) -> bool {
    if !fields.contains_key("bus") {
        draft.fail("has no mpc.bus, so it is not a MATPOWER case of version 2");
    }
    for row in fields.get("version").iter().flat_map(|field| &field.rows) {
        if let Some(version) =
            row.cells.first().map(|cell| cell.trim_matches(['\'', '"'])).filter(|&text| text != "2")
        {
            draft.at_row(row.line);
            draft.fail(format!("mpc.version is {}, but only version 2 is read", quoted(version)));
        }
    }
    for (table, column) in STATUS_COLUMNS {
        for row in fields.get(table).iter().flat_map(|field| &field.rows) {
            let status = row.cells.get(column).and_then(|cell| cell.parse::<f64>().ok()).unwrap_or(0.0);
            if !(status == 0.0 || status == 1.0 || (table == "gen" && status < 0.0)) {
                draft.at_row(row.line);
                draft.fail(format!("the status in mpc.{table} is {status}, but must be 0 or 1"));
            }
        }
    }
    !draft.diagnostics.has_errors()
}

/// The same lines as `powerio-tx` needs them: no commas between numbers, and a semicolon after the base.
fn with_plain_separators(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.lines() {
        let (code, comment) = line.split_at(line.find('%').unwrap_or(line.len()));
        let is_numeric =
            |part: &str| part.trim_start().starts_with(|first: char| "0123456789+-.".contains(first));
        if code.trim_start().starts_with("mpc.baseMVA") && !code.contains(';') {
            plain.extend([code, ";"]);
        } else if is_numeric(code) || (code.starts_with("mpc.") && !code.contains('(')) {
            plain.push_str(&code.replace(',', " "));
        } else {
            plain.push_str(code);
        }
        plain.extend([comment, "\n"]);
    }
    plain
}

fn rows(fields: &Fields, table: &str) -> Vec<usize> {
    fields.get(table).iter().flat_map(|field| &field.rows).map(|row| row.line).collect()
}

fn add_branches(network: &BalancedNetwork, fields: &Fields, draft: &mut Draft) {
    let (branch_rows, link_rows) = (rows(fields, "branch"), rows(fields, "dcline"));
    for (index, branch) in network.branches().iter().enumerate() {
        draft.at_row(branch_rows.get(index).copied());
        let Some(line) = adapter::line(branch, draft) else { continue };
        if [branch.angmin, branch.angmax].iter().any(|limit_deg| *limit_deg != 0.0 && limit_deg.abs() < 180.0)
        {
            draft.notes.dropped("limits on angle differences", &line.name);
        }
        draft.add_line(line);
    }
    for (index, line) in network.hvdc().iter().enumerate() {
        draft.at_row(link_rows.get(index).copied());
        if let Some(link) = adapter::link(line, draft) {
            draft.add_link(link, line.pmin, line.loss0, line.loss1);
        }
    }
    if let Some(field) = fields.get("switch") {
        extensions::add_switches(field, draft);
    }
    if let Some(field) = fields.get("ne_branch") {
        extensions::add_candidates(field, draft);
    }
}

fn add_generators(network: &BalancedNetwork, fields: &Fields, draft: &mut Draft) {
    let (unit_rows, cost_rows) = (rows(fields, "gen"), rows(fields, "gencost"));
    let fuel_rows = fields.get("genfuel").map_or(&[][..], |field| &field.rows);
    let fuels: Vec<&str> = fuel_rows.iter().flat_map(|row| row.cells.iter().copied()).collect();
    for (index, machine) in network.generators().iter().enumerate() {
        let Some(unit) = adapter::generator(machine, draft) else { continue };
        draft.at_row(cost_rows.get(index).copied());
        let cost = match machine.cost.as_ref().map(cost_curve).transpose() {
            Ok(cost) => cost.unwrap_or(CostCurve::Polynomial(Vec::new())),
            Err(cause) => {
                draft.fail(format!("the cost of generator {} {cause}", quoted(&unit.name)));
                continue;
            }
        };
        draft.at_row(unit_rows.get(index).copied());
        match &machine.cost {
            None => draft.notes.approximated("units without a cost run for free", &unit.name),
            Some(cost) if cost.startup != 0.0 || cost.shutdown != 0.0 => {
                draft.notes.dropped("start-up and shut-down costs", &unit.name);
            }
            Some(_) => {}
        }
        if machine.caps[RAMP_COLUMNS].iter().flatten().any(|&rate| rate != 0.0) {
            draft.notes.dropped("ramp rates", &unit.name);
        }
        let is_wind = fuels.len() == unit_rows.len() && fuels.get(index).is_some_and(|fuel| is_wind(fuel));
        let is_plain = unit.in_service && unit.min_mw >= 0.0 && (0.0..MAX_MAGNITUDE).contains(&unit.max_mw);
        if is_wind && is_plain && is_free(&cost) {
            draft.add_wind(&unit.name, unit.bus, unit.max_mw, unit.max_mw);
        } else {
            draft.add_generator(unit, &cost);
        }
    }
}

fn is_wind(fuel: &str) -> bool {
    fuel.trim_matches(['\'', '"']).to_lowercase().starts_with("wind")
}

fn is_free(cost: &CostCurve) -> bool {
    match cost {
        CostCurve::Polynomial(coefficients) => coefficients.iter().all(|&coefficient| coefficient == 0.0),
        CostCurve::Piecewise(points) => points.iter().all(|point| point.1 == 0.0),
    }
}

fn cost_curve(cost: &GenCost) -> Result<CostCurve, String> {
    if let Some(value) = cost.coeffs.iter().find(|value| !value.is_finite()) {
        return Err(format!("holds {value}, but must be finite"));
    }
    match cost.model {
        1 => {
            let mut points: Vec<(f64, f64)> =
                cost.coeffs.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
            points.dedup();
            match points.windows(2).find(|pair| pair[0].0 >= pair[1].0) {
                Some(pair) => {
                    Err(format!("has {} MW after {} MW, but outputs must rise", pair[1].0, pair[0].0))
                }
                None => Ok(CostCurve::Piecewise(points)),
            }
        }
        2 => Ok(CostCurve::Polynomial(cost.coeffs.clone())),
        model => Err(format!("has model {model}, but must have 1 (piecewise) or 2 (polynomial)")),
    }
}

fn add_storage(network: &BalancedNetwork, rows: &[usize], draft: &mut Draft) {
    for (index, unit) in network.storage().iter().enumerate() {
        draft.at_row(rows.get(index).copied());
        let name = format!("storage at bus {}", unit.bus);
        if !unit.in_service {
            draft.notes.dropped("storage out of service", &name);
        } else if let Some(bus) = draft.bus(&unit.bus.to_string(), &name) {
            draft.add_battery(&name, bus, unit.discharge_rating, unit.energy_rating);
        }
    }
}
