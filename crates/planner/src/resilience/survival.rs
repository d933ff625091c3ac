//! Which kept patterns a plan fails, and which of those join the contingencies.

use std::collections::HashSet;

use rayon::prelude::*;
use stormgrid_benders::BendersError;
use stormgrid_grid_model::{Contingency, Grid, Plan};

use super::patterns::{Patterns, taken_names};
use super::progress::Gathered;
use crate::operation::{Outages, left_standing};

/// A pattern that the plan does not survive.
pub(super) struct Failure {
    pub pattern: usize,
    /// `None` if no amount of shedding makes it feasible.
    shedding_mwh: Option<f64>,
}

impl Failure {
    /// The paper's (56), in the scenario where it is largest.
    fn risk_index_mwh(&self, Patterns { hazard, kept }: &Patterns) -> Option<f64> {
        let kept_in = kept[self.pattern].pattern.kept_in.iter();
        let chances =
            kept_in.map(|&(scenario, probability)| hazard.scenarios[scenario].probability * probability);
        Some(chances.fold(0.0, f64::max) * self.shedding_mwh?)
    }
}

/// The patterns that leave another grid than every contingency does. The audit has passed the rest, so none of
/// them can be added twice.
pub(super) fn unlisted(grid: &Grid, plan: &Plan, patterns: &Patterns) -> Vec<usize> {
    let left_by = |contingency: &Contingency| left_standing(grid, plan, contingency);
    let listed: HashSet<_> = grid.contingencies.iter().map(left_by).collect();
    (0..patterns.kept.len())
        .filter(|&index| !listed.contains(&left_by(&patterns.kept[index].contingency)))
        .collect()
}

/// The failures among the patterns `to_check`.
pub(super) fn failures(
    operator: &Outages,
    patterns: &Patterns,
    to_check: &[usize],
) -> Result<Vec<Failure>, BendersError> {
    let outages: Vec<&Contingency> =
        to_check.iter().map(|&index| &patterns.kept[index].contingency).collect();
    let least = operator.least_shedding(&outages)?;
    let failures = to_check.par_iter().zip(least).with_max_len(1).map(|(&pattern, least)| match least {
        Some(least) if operator.survives(&patterns.kept[pattern].contingency, &least)? => Ok(None),
        _ => Ok(Some(Failure { pattern, shedding_mwh: least.map(|least| least.total_mwh()) })),
    });
    failures.filter_map(Result::transpose).collect()
}

/// Those whose risk index exceeds `share` of the largest, and those without one. Never none of some.
pub(super) fn riskiest(
    grid: &Grid,
    patterns: &Patterns,
    failures: &[Failure],
    share: f64,
    round: usize,
) -> Vec<Gathered> {
    let risk = |failure: &Failure| failure.risk_index_mwh(patterns);
    let largest_mwh = failures.iter().filter_map(risk).fold(0.0, f64::max);
    let joins = |index_mwh: f64| index_mwh > share * largest_mwh || index_mwh == largest_mwh;
    let mut taken = taken_names(grid);
    let chosen = failures.iter().filter(|failure| risk(failure).is_none_or(joins)).map(|failure| {
        let mut gathered = patterns.kept[failure.pattern].gather(grid, round, &mut taken);
        gathered.record.risk_index_mwh = risk(failure);
        gathered.record.shedding_before_mwh = failure.shedding_mwh;
        gathered
    });
    chosen.collect()
}
