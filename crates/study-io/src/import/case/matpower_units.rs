//! The generators of a MATPOWER case, and their costs.

use stormgrid_grid_model::limits::MAX_MAGNITUDE;

use super::common;
use super::matlab::Value;
use super::matpower::{Case, is_in_service};
use crate::diagnostic::quoted;
use crate::import::cost_curve::CostCurve;
use crate::import::draft::Draft;

const RAMP_COLUMNS: std::ops::Range<usize> = 16..20;
/// Far beyond any cost in use, and it keeps the search for chords short.
const MAX_COEFFICIENTS: usize = 32;

pub(super) fn add_generators(case: &Case, draft: &mut Draft) {
    let (rows, cost_rows) = (case.table("gen", 10, draft), case.table("gencost", 4, draft));
    // A second block of rows prices reactive power.
    if ![0, rows.len(), 2 * rows.len()].contains(&cost_rows.len()) && !draft.diagnostics.has_errors() {
        draft.at_row(cost_rows[0].line);
        let (label, count) = (case.label("gencost"), cost_rows.len());
        return draft.fail(format!("{label} has {count} rows, but there are {} generators", rows.len()));
    }
    let fuels = fuels(case, rows.len(), draft);
    for (index, row) in rows.iter().enumerate() {
        draft.at_row(row.line);
        let [bus, status, max_mw, min_mw] = [0, 7, 8, 9].map(|column| row.numbers[column]);
        let Some(unit) = common::generator(&bus.to_string(), [min_mw, max_mw], draft) else { continue };
        let unit = unit.in_service(is_in_service(status, draft));
        let cost_row = cost_rows.get(index);
        let cost = match cost_row.map(|row| cost_curve(&row.numbers)).transpose() {
            Ok(cost) => cost.unwrap_or(CostCurve::Polynomial(Vec::new())),
            Err(cause) => {
                draft.at_row(cost_row.map(|row| row.line));
                draft.fail(format!("the cost of generator {} {cause}", quoted(&unit.name)));
                continue;
            }
        };
        match cost_row {
            None => draft.notes.approximated("units without a cost run for free", &unit.name),
            Some(row) if row.numbers[1..3] != [0.0; 2] => {
                draft.notes.dropped("start-up and shut-down costs", &unit.name)
            }
            Some(_) => {}
        }
        if RAMP_COLUMNS.filter_map(|column| row.numbers.get(column)).any(|&rate| rate != 0.0) {
            draft.notes.dropped("ramp rates", &unit.name);
        }
        let is_wind = fuels.get(index).is_some_and(|fuel| fuel.to_lowercase().starts_with("wind"));
        let is_plain = unit.in_service && unit.min_mw >= 0.0 && (0.0..MAX_MAGNITUDE).contains(&unit.max_mw);
        if is_wind && is_plain && is_free(&cost) {
            draft.add_wind(&unit.name, unit.bus, unit.max_mw, unit.max_mw);
        } else {
            draft.add_generator(unit, &cost);
        }
    }
}

fn fuels<'a>(case: &'a Case, count: usize, draft: &mut Draft) -> &'a [String] {
    match case.field("genfuel", draft) {
        Some(Value::Texts(fuels)) if fuels.len() == count => return fuels,
        Some(_) => draft.notes.dropped("fuels that are not one for each generator", &case.label("genfuel")),
        None => {}
    }
    &[]
}

fn is_free(cost: &CostCurve) -> bool {
    match cost {
        CostCurve::Polynomial(coefficients) => coefficients.iter().all(|&coefficient| coefficient == 0.0),
        CostCurve::Piecewise(points) => points.iter().all(|point| point.1 == 0.0),
    }
}

/// From a row of `gencost`: the model, two costs of switching, a count, and the curve.
fn cost_curve(row: &[f64]) -> Result<CostCurve, String> {
    let (model, count, rest) = (row[0], row[3], &row[4..]);
    let is_piecewise = model == 1.0;
    if !is_piecewise && model != 2.0 {
        return Err(format!("has model {model}, but must have 1 (piecewise) or 2 (polynomial)"));
    }
    let needed = if is_piecewise { 2.0 * count } else { count };
    let values = rest.get(..needed as usize).filter(|_| count >= 0.0 && count.fract() == 0.0);
    let values =
        values.ok_or_else(|| format!("has NCOST = {count}, which does not fit its {} values", rest.len()))?;
    if let Some(value) = values.iter().find(|value| !value.is_finite()) {
        return Err(format!("holds {value}, but must be finite"));
    }
    if !is_piecewise {
        if values.len() > MAX_COEFFICIENTS {
            return Err(format!("has more than {MAX_COEFFICIENTS} coefficients"));
        }
        return Ok(CostCurve::Polynomial(values.to_vec()));
    }
    let mut points: Vec<(f64, f64)> = values.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
    points.dedup();
    match points.windows(2).find(|pair| pair[0].0 >= pair[1].0) {
        Some(pair) => Err(format!("has {} MW after {} MW, but outputs must rise", pair[1].0, pair[0].0)),
        None => Ok(CostCurve::Piecewise(points)),
    }
}
