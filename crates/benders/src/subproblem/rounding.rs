//! Integer solutions of a subproblem: a dive from the relaxation, then branch and bound if that is not enough.

use stormgrid_solver::{Column, Options, Row, Status};

use super::relaxation::{Layout, ROW_TOLERANCE, Relaxation, violation};
use super::{Completion, Relief, Subproblem, WarmStart};
use crate::error::Result;
use crate::{BendersError, Effort};

const INTEGRALITY_TOLERANCE: f64 = 1e-9;

pub(super) fn complete(
    subproblem: &Subproblem,
    links: &[f64],
    relief: Relief,
    effort: &Effort,
    warm_start: &mut WarmStart,
) -> Result<Option<Completion>> {
    let t0 = std::time::Instant::now();
    let Some(mut relaxation) = Relaxation::load(subproblem, links, relief, effort.backend, warm_start)?
    else {
        return Ok(None);
    };
    if !relaxation.solve(effort.monitor)? {
        return Ok(None);
    }
    relaxation.remember(warm_start);
    let bound = relaxation.objective();
    let t1 = t0.elapsed();
    let dived = dive(&mut relaxation, effort)?;
 let (t2, dv) = (t0.elapsed(), relaxation.objective());
    let is_good = dived && relaxation.objective() - bound <= effort.tolerance + 1e-12 * bound.abs();
    let values = if is_good || dived && effort.node_limit == Some(0) {
        Some(relaxation.values)
    } else {
        branch_and_bound(&relaxation.layout, dived.then_some(relaxation.values), effort)?
    };
    if crate::knob("TRACE", 0.0) > 1.0 { crate::trace(|| format!("   complete {relief:?} lp {bound:.4} {t1:.1?} dive {dived} {dv:.4} {t2:.1?} final {:.4?} {:.1?}", values.as_ref().map(|v| subproblem.program.objective(v)), t0.elapsed())); }
    let own_cost = |values: &[f64]| {
        subproblem
            .own_columns()
            .map(|column| subproblem.program.cost(column) * values[column.index()])
            .sum::<f64>()
    };
    Ok(values
        .map(|values| Completion { cost: subproblem.program.constant_cost() + own_cost(&values), values }))
}

/// An integer column with the rows that it appears in.
struct Switch {
    column: Column,
    rows: Vec<Row>,
}

fn switches(subproblem: &Subproblem) -> Vec<Switch> {
    let program = &subproblem.program;
    let integers = subproblem.own_columns().filter(|&column| program.is_integer(column));
    let mut switches: Vec<_> = integers.map(|column| Switch { column, rows: Vec::new() }).collect();
    for row in program.rows() {
        for &(column, _) in program.terms(row).iter().filter(|&&(column, _)| program.is_integer(column)) {
            if let Ok(index) = switches.binary_search_by_key(&column, |switch| switch.column) {
                switches[index].rows.push(row);
            }
        }
    }
    switches
}

/// Rounds what can be rounded for free, fixes the rest and solves again. Returns whether it found a solution.
fn dive(relaxation: &mut Relaxation, effort: &Effort) -> Result<bool> {
    let subproblem = relaxation.layout.subproblem;
    let switches = switches(subproblem);
    for _ in 0..=switches.len() {
        let choices: Vec<_> = switches
            .iter()
            .filter_map(|switch| Some((switch.column, round(subproblem, switch, &mut relaxation.values)?)))
            .collect();
        if choices.is_empty() {
            return Ok(true);
        }
        let mut attempt = |preference: usize| -> Result<bool> {
            for (column, values) in &choices {
                let Some(inside) = relaxation.layout.solver_columns[column.index()] else { return Ok(false) };
                relaxation.solver.set_bounds(inside, values[preference]..=values[preference])?;
            }
            relaxation.solve(effort.monitor)
        };
        if !(attempt(0)? || attempt(1)?) {
            break;
        }
    }
    Ok(false)
}

/// Rounds a switch in place if that breaks no row and costs nothing. Otherwise returns its two
/// neighbouring integers, the less disruptive first.
fn round(subproblem: &Subproblem, switch: &Switch, values: &mut [f64]) -> Option<[f64; 2]> {
    let (program, index) = (&subproblem.program, switch.column.index());
    let value = values[index];
    if (value - value.round()).abs() <= INTEGRALITY_TOLERANCE {
        values[index] = value.round();
        return None;
    }
    let mut harm = |rounded: f64| {
        values[index] = rounded;
        (switch.rows.iter().map(|&row| violation(program, row, values)).fold(0.0, f64::max), rounded)
    };
    let (down, up) = (harm(value.floor()), harm(value.ceil()));
    let (better, worse) = if up.0 <= down.0 { (up, down) } else { (down, up) };
    let is_free = better.0 <= ROW_TOLERANCE && program.cost(switch.column) * (better.1 - value) <= 0.0;
    values[index] = if is_free { better.1 } else { value };
    (!is_free).then_some([better.1, worse.1])
}

fn branch_and_bound(layout: &Layout, known: Option<Vec<f64>>, effort: &Effort) -> Result<Option<Vec<f64>>> {
    let program = layout.integer_program();
    let interrupt = |_| effort.monitor.should_stop();
    let mut options = Options::new().absolute_gap(effort.tolerance).interrupt(&interrupt);
    let mut start = vec![0.0; program.columns().len()];
    if let Some(known) = &known {
        for (inside, &value) in layout.solver_columns.iter().zip(known) {
            inside.iter().for_each(|inside| start[inside.index()] = value);
        }
        options = effort.node_limit.map_or(options, |nodes| options.node_limit(nodes)).start(&start);
    }
    let solution = effort.backend.load(&program)?.solve(&options)?;
    if solution.status == Status::Limit && effort.monitor.should_stop() {
        return Err(BendersError::Stopped);
    }
    let is_better =
        solution.is_feasible() && (known.is_none() || solution.objective < program.objective(&start));
    let found = is_better.then(|| layout.expand(&solution.values));
    // Presolving may have fixed an integer column at a fraction, which the solver never saw.
    let whole = &layout.subproblem.program;
    let is_integral = |values: &Vec<f64>| {
        let mut integers = layout.subproblem.own_columns().filter(|&column| whole.is_integer(column));
        integers.all(|column| (values[column.index()] - values[column.index()].round()).abs() <= 1e-5)
    };
    Ok(found.filter(is_integral).or(known))
}
