//! Bases in the codes of SCIP's LP interface.

use std::ffi::c_int;

use russcip::ffi;

use super::interval::HUGE;
use crate::{Basis, BasisStatus, Program};

const LOWER: c_int = ffi::SCIP_BaseStat_SCIP_BASESTAT_LOWER as c_int;
const BASIC: c_int = ffi::SCIP_BaseStat_SCIP_BASESTAT_BASIC as c_int;
const UPPER: c_int = ffi::SCIP_BaseStat_SCIP_BASESTAT_UPPER as c_int;
const FREE_AT_ZERO: c_int = ffi::SCIP_BaseStat_SCIP_BASESTAT_ZERO as c_int;

/// The codes of columns and rows, mended so that there is one basic for each row and the rest sit at finite
/// bounds. Rows added since the hint are basic.
pub(super) fn encode(hint: &Basis, program: &Program) -> (Vec<c_int>, Vec<c_int>) {
    let mut columns: Vec<c_int> = program
        .columns()
        .zip(&hint.columns)
        .map(|(column, &status)| code(status, program.bounds(column)))
        .collect();
    let row_statuses = hint.rows.iter().copied().chain(std::iter::repeat(BasisStatus::Basic));
    let mut rows: Vec<c_int> = program
        .rows()
        .zip(row_statuses)
        .map(|(row, status)| code(status, program.sides(row)))
        .map(|code| if code == FREE_AT_ZERO { BASIC } else { code })
        .collect();

    let basics = columns.iter().chain(&rows).filter(|&&code| code == BASIC).count();
    let (surplus, shortfall) = (basics.saturating_sub(rows.len()), rows.len().saturating_sub(basics));
    for (slot, column) in
        columns.iter_mut().zip(program.columns()).filter(|(slot, _)| **slot == BASIC).take(surplus)
    {
        *slot = code(BasisStatus::Lower, program.bounds(column));
    }
    rows.iter_mut().rev().filter(|slot| **slot != BASIC).take(shortfall).for_each(|slot| *slot = BASIC);
    (columns, rows)
}

fn code(status: BasisStatus, (lower, upper): (f64, f64)) -> c_int {
    match status {
        BasisStatus::Basic => BASIC,
        BasisStatus::Upper if upper < HUGE => UPPER,
        _ if lower > -HUGE => LOWER,
        _ if upper < HUGE => UPPER,
        _ => FREE_AT_ZERO,
    }
}

pub(super) fn decode(codes: &[c_int]) -> Vec<BasisStatus> {
    let status = |&code| match code {
        BASIC => BasisStatus::Basic,
        UPPER => BasisStatus::Upper,
        _ => BasisStatus::Lower,
    };
    codes.iter().map(status).collect()
}
