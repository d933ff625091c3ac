//! The primal simplex method, which takes a feasible basis to the optimum of the true costs.

use super::Ending;
use super::state::{DUAL_TOLERANCE, LEAST_PIVOT, PIVOTS_BETWEEN_QUESTIONS, PRIMAL_TOLERANCE, State};
use crate::BasisStatus;

impl State {
    pub(super) fn reach_optimality(&mut self, should_stop: &dyn Fn() -> bool) -> Ending {
        if self.cost_shifts.iter().any(|&shift| shift != 0.0) {
            self.cost_shifts.fill(0.0);
            self.compute_reduced_costs();
        }
        for pivots in 1..self.pivot_limit() {
            if pivots % PIVOTS_BETWEEN_QUESTIONS == 0 && should_stop() {
                return Ending::Stopped;
            }
            let Some(entering) = self.most_profitable() else { return Ending::Done };
            self.compute_pivot_column(entering);
            let range = self.upper[entering] - self.lower[entering];
            let Some((row, bound)) = self.first_to_block(-self.reduced_costs[entering].signum(), range)
            else {
                if range.is_infinite() {
                    break;
                }
                self.flip([entering].into_iter());
                continue;
            };
            self.compute_pivot_row(row);
            let pivot = self.agreed_pivot(row, entering);
            match pivot {
                Some(pivot) => self.pivot(row, entering, pivot, bound),
                None if self.factors.is_fresh() => break,
                None => {}
            }
            if pivot.is_none() || self.factors.is_stale() {
                self.refactor();
                self.compute_values();
            }
        }
        Ending::Stuck
    }

    fn most_profitable(&self) -> Option<usize> {
        let (mut best, mut profit) = (None, 10.0 * DUAL_TOLERANCE);
        for (variable, &cost) in self.reduced_costs.iter().enumerate() {
            if cost.abs() > profit && self.can_move(variable, -cost) {
                (best, profit) = (Some(variable), cost.abs());
            }
        }
        best
    }

    /// The row whose basic variable reaches a bound before the entering one has crossed its `range`. Of those that do
    /// so first within the tolerance, it has the largest pivot.
    fn first_to_block(&self, direction: f64, range: f64) -> Option<(usize, BasisStatus)> {
        let blocks =
            self.pivot_column.iter().filter(|entry| entry.1.abs() > LEAST_PIVOT).map(|&(row, rate)| {
                let (value, (lower, upper)) =
                    (self.basic_values[row as usize], self.basic_bounds[row as usize]);
                let (room, bound) = if direction * rate > 0.0 {
                    (value - lower, BasisStatus::Lower)
                } else {
                    (upper - value, BasisStatus::Upper)
                };
                (room.max(0.0), rate.abs(), (row as usize, bound))
            });
        let limit =
            blocks.clone().map(|(room, rate, _)| (room + PRIMAL_TOLERANCE) / rate).fold(range, f64::min);
        let first = blocks.filter(|&(room, rate, _)| limit < range && room <= limit * rate);
        first.max_by(|left, right| left.1.total_cmp(&right.1)).map(|block| block.2)
    }
}
