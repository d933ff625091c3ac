//! Bounds and sides as SCIP needs them: never crossed, and with its own number for infinity.

use super::TOLERANCE;
use crate::{Column, Program};

/// Both backends read anything this large as infinite.
pub(super) const HUGE: f64 = 1e20;

/// A column's bounds, rounded inwards if it is integer.
pub(super) fn domain(program: &Program, column: Column) -> (f64, f64) {
    let (lower, upper) = program.bounds(column);
    if program.is_integer(column) {
        ((lower - TOLERANCE).ceil(), (upper + TOLERANCE).floor())
    } else {
        (lower, upper)
    }
}

/// False if one column or row alone makes the program infeasible, which SCIP would take for misuse.
pub(super) fn all_can_hold(program: &Program) -> bool {
    let holds = |(lower, upper): (f64, f64)| lower <= upper + TOLERANCE && lower < HUGE && upper > -HUGE;
    program.columns().all(|column| holds(domain(program, column)))
        && program.rows().all(|row| {
            let (lower, upper) = program.sides(row);
            holds((lower, upper))
                && (!program.terms(row).is_empty() || holds((lower.max(0.0), upper.min(0.0))))
        })
}

/// Closes an interval that is crossed within the tolerance, and writes its open ends as `infinity`.
pub(super) fn normalised((lower, upper): (f64, f64), infinity: f64) -> (f64, f64) {
    let end = |value: f64| if value.abs() >= HUGE { infinity.copysign(value) } else { value };
    (end(lower), end(upper.max(lower)))
}
