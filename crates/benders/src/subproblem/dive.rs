//! From a relaxed solution to a whole one, by fixing one integer variable after another.

use std::ops::RangeInclusive;

use stormgrid_solver::{Column, Row};

use super::Subproblem;
use super::relaxation::{ROW_TOLERANCE, Relaxation, violation};
use crate::Monitor;
use crate::error::Result;

const INTEGRALITY_TOLERANCE: f64 = 1e-9;
/// Each round fixes the most troublesome variable among every so many.
const SWITCHES_PER_CHOICE: usize = 120;

/// An integer column with the rows that it appears in.
pub(super) struct Switch {
    pub column: Column,
    rows: Vec<Row>,
}

pub(super) fn switches(subproblem: &Subproblem) -> Vec<Switch> {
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

/// A switch that cannot be rounded for free.
pub(super) struct Choice {
    pub column: Column,
    /// Its two neighbouring integers, the less disruptive first.
    pub values: [f64; 2],
    /// How far the first breaks a row.
    pub harm: f64,
}

/// Returns whether it reached a whole solution, which the relaxation then holds.
pub(super) fn dive(relaxation: &mut Relaxation, switches: &[Switch], monitor: &dyn Monitor) -> Result<bool> {
    let subproblem = relaxation.layout.subproblem;
    for _ in 0..=switches.len() {
        let worst_of = |switches: &[Switch]| {
            let choices =
                switches.iter().filter_map(|switch| round(subproblem, switch, &mut relaxation.values));
            choices.max_by(|left, right| left.harm.total_cmp(&right.harm))
        };
        let choices: Vec<Choice> = switches.chunks(SWITCHES_PER_CHOICE).filter_map(worst_of).collect();
        if choices.is_empty() {
            return Ok(true);
        }
        if !fix(relaxation, &choices, monitor)? {
            break;
        }
    }
    Ok(false)
}

/// Fixes all the choices at once or, if that is infeasible, the first alone.
fn fix(relaxation: &mut Relaxation, choices: &[Choice], monitor: &dyn Monitor) -> Result<bool> {
    let mut restrict =
        |choices: &[Choice], bounds: fn(&Choice) -> RangeInclusive<f64>, solve: bool| -> Result<bool> {
            for choice in choices {
                let Some(column) = relaxation.layout.solver_columns[choice.column.index()] else {
                    return Ok(false);
                };
                relaxation.solver.set_bounds(column, bounds(choice))?;
            }
            Ok(solve && relaxation.solve(monitor)?)
        };
    if restrict(choices, |choice| choice.values[0]..=choice.values[0], true)? {
        return Ok(true);
    }
    let (first, rest) = choices.split_at(1);
    let either =
        |choice: &Choice| choice.values[0].min(choice.values[1])..=choice.values[0].max(choice.values[1]);
    Ok(restrict(rest, either, !rest.is_empty())?
        || restrict(first, |choice| choice.values[1]..=choice.values[1], true)?)
}

/// Rounds a switch in place if that breaks no row and costs nothing.
pub(super) fn round(subproblem: &Subproblem, switch: &Switch, values: &mut [f64]) -> Option<Choice> {
    let (program, index) = (&subproblem.program, switch.column.index());
    let value = values[index];
    if value == value.round() {
        return None;
    }
    let mut harm = |rounded: f64| {
        values[index] = rounded;
        (switch.rows.iter().map(|&row| violation(program, row, values)).fold(0.0, f64::max), rounded)
    };
    // Behind a big M, even a trace of a switch lets much through.
    if (value - value.round()).abs() <= INTEGRALITY_TOLERANCE && harm(value.round()).0 <= 10.0 * ROW_TOLERANCE
    {
        return None;
    }
    let (down, up) = (harm(value.floor()), harm(value.ceil()));
    let (better, worse) = if up.0 <= down.0 { (up, down) } else { (down, up) };
    let is_free = better.0 <= ROW_TOLERANCE && program.cost(switch.column) * (better.1 - value) <= 0.0;
    values[index] = if is_free { better.1 } else { value };
    (!is_free).then_some(Choice { column: switch.column, values: [better.1, worse.1], harm: better.0 })
}
