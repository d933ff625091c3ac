//! A dive that looks before it fixes.
//!
//! The fractions of a schedule are nearly independent: fixing one moves a few neighbours and leaves the rest. One
//! tree over all of them multiplies their choices. Here each gets a small tree of its own, over itself and whatever
//! it makes fractional, so that they add up instead.

use std::collections::BTreeSet;

use stormgrid_solver::Column;

use super::dive::{Choice, Switch, round};
use super::relaxation::Relaxation;
use crate::Monitor;
use crate::error::Result;

const NODES_PER_FRACTION: usize = 10;

type Fixing = (Column, f64);

struct LocalTree<'a, 'b> {
    relaxation: &'a mut Relaxation<'b>,
    switches: &'a [Switch],
    monitor: &'a dyn Monitor,
    /// Fractions that are left to later trees.
    others: BTreeSet<Column>,
    nodes: usize,
    path: Vec<Fixing>,
    best: Option<(f64, Vec<Fixing>)>,
}

/// Fixes what it can. The relaxation is feasible afterwards, and whole unless some tree found nothing.
pub(super) fn fix_fractions(
    relaxation: &mut Relaxation,
    switches: &[Switch],
    monitor: &dyn Monitor,
) -> Result<bool> {
    for _ in 0..switches.len() {
        let Some((worst, others)) = worst_fraction(relaxation, switches, &BTreeSet::new()) else { break };
        let mut tree =
            LocalTree { relaxation, switches, monitor, others, nodes: 0, path: Vec::new(), best: None };
        tree.branch(&worst)?;
        let fixings = tree.best.map_or(Vec::new(), |best| best.1);
        fixings.iter().try_for_each(|&(column, value)| relaxation.restrict(column, Some(value)))?;
        if !relaxation.solve(monitor)? {
            return Ok(false);
        }
        if fixings.is_empty() {
            break;
        }
    }
    Ok(true)
}

/// The most troublesome fraction outside `ignored`, and the columns of all others.
fn worst_fraction(
    relaxation: &mut Relaxation,
    switches: &[Switch],
    ignored: &BTreeSet<Column>,
) -> Option<(Choice, BTreeSet<Column>)> {
    let (subproblem, inside) = (relaxation.layout.subproblem, &relaxation.layout.solver_columns);
    let open = switches
        .iter()
        .filter(|switch| inside[switch.column.index()].is_some() && !ignored.contains(&switch.column));
    let mut choices: Vec<Choice> =
        open.filter_map(|switch| round(subproblem, switch, &mut relaxation.values)).collect();
    choices.sort_by(|left, right| left.harm.total_cmp(&right.harm));
    Some((choices.pop()?, choices.into_iter().map(|choice| choice.column).collect()))
}

impl LocalTree<'_, '_> {
    fn branch(&mut self, choice: &Choice) -> Result<()> {
        for value in choice.values {
            // The root always gets both sides, since that is where most is gained.
            if self.nodes >= NODES_PER_FRACTION && !self.path.is_empty() {
                break;
            }
            self.nodes =
                if self.path.is_empty() { self.nodes.min(NODES_PER_FRACTION / 2) } else { self.nodes } + 1;
            self.relaxation.restrict(choice.column, Some(value))?;
            self.path.push((choice.column, value));
            if self.relaxation.solve(self.monitor)?
                && self.best.as_ref().is_none_or(|best| self.relaxation.objective() < best.0)
            {
                match worst_fraction(self.relaxation, self.switches, &self.others) {
                    Some((next, _)) if self.path.iter().all(|fixing| fixing.0 != next.column) => {
                        self.branch(&next)?
                    }
                    _ => self.best = Some((self.relaxation.objective(), self.path.clone())),
                }
            }
            self.path.pop();
        }
        self.relaxation.restrict(choice.column, None)
    }
}
