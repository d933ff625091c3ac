//! Conflicts that phase shifters cause, by driving more power round a loop than its lines carry.

use std::collections::BTreeMap;

use super::conflict::Conflict;
use super::diagnosis::{MEASURING_GAP, TOLERANCE_MW};
use super::elastic::Elastic;
use super::levers::loosened;
use super::{Inquiry, Result, irreducible};
use crate::operation::slack::with_terms;

pub(super) struct LoopFlow {
    /// Lines whose shifts cause the conflict, with all others in neutral.
    pub shifters: Vec<usize>,
    /// The lines that the best plan still overloads, worst first.
    pub overloads_mw: Vec<(usize, f64)>,
}

/// `None` unless the conflict goes away with every shifter in neutral.
pub(super) fn loop_flow(inquiry: &Inquiry, conflict: &Conflict) -> Result<Option<LoopFlow>> {
    let lines = &conflict.grid.lines;
    let shifts = |&line: &usize| lines[line].in_service && lines[line].phase_shift_deg != 0.0;
    let shifters: Vec<usize> = (0..lines.len()).filter(shifts).collect();
    let with_only = |shifting: &[usize]| {
        let grid = loosened(&conflict.grid, |data| {
            let others = shifters.iter().filter(|line| !shifting.contains(line));
            others.for_each(|&line| data.lines[line].phase_shift_deg = 0.0);
        });
        Elastic::strict(&grid, &conflict.stretches).program
    };
    if shifters.is_empty() || !inquiry.solve(&with_only(&[]), 0.0)?.is_feasible() {
        return Ok(None);
    }
    let overloads_mw = least_overloads_mw(inquiry, conflict)?;
    let shifters = irreducible(shifters.clone(), |shifting| inquiry.refutes(&with_only(shifting)))?;
    Ok((!overloads_mw.is_empty()).then_some(LoopFlow { shifters, overloads_mw }))
}

fn least_overloads_mw(inquiry: &Inquiry, conflict: &Conflict) -> Result<Vec<(usize, f64)>> {
    let Elastic { mut program, line_limits, .. } = Elastic::strict(&conflict.grid, &conflict.stretches);
    let (mut slacks, mut terms) = (Vec::new(), Vec::new());
    for (line, row) in line_limits {
        for sign in [1.0, -1.0] {
            let slack = program.add_column("", 0.0..=f64::INFINITY, 1.0);
            slacks.push((line.index(), slack));
            terms.push((row, slack, sign));
        }
    }
    let solution = inquiry.solve(&with_terms(&program, terms), MEASURING_GAP)?;
    let mut totals_mw = BTreeMap::new();
    for (line, slack) in slacks.into_iter().filter(|_| solution.is_feasible()) {
        *totals_mw.entry(line).or_insert(0.0) += solution.values[slack.index()];
    }
    let mut overloads_mw: Vec<_> = totals_mw.into_iter().filter(|line| line.1 > TOLERANCE_MW).collect();
    overloads_mw.sort_by(|left, right| right.1.total_cmp(&left.1));
    Ok(overloads_mw)
}
