//! The dual simplex method, with a ratio test that flips bounds.

use super::Ending;
use super::state::{DUAL_TOLERANCE, LEAST_PIVOT, PIVOTS_BETWEEN_QUESTIONS, PRIMAL_TOLERANCE, State};
use crate::BasisStatus;

/// After this many pivots in a row that gain nothing, ties are broken by changing the costs a little.
const PATIENCE: usize = 50;
const PERTURBATION: f64 = 1e-8;
/// A pivot this much smaller than one that was passed is not worth the longer step.
const SAFE_PIVOT_SHARE: f64 = 1e-4;

/// A nonbasic variable that could mend the leaving row.
#[derive(Clone, Copy)]
struct Candidate {
    variable: usize,
    /// The step of the duals at which its reduced cost changes sign.
    ratio: f64,
    rate: f64,
}

impl State {
    /// Brings the basic variables within their bounds. It may shift costs to do so.
    pub(super) fn reach_feasibility(&mut self, should_stop: &dyn Fn() -> bool) -> Ending {
        self.follow_reduced_costs();
        let (mut candidates, mut idle) = (Vec::new(), 0);
        for pivots in 1..self.pivot_limit() {
            if pivots % PIVOTS_BETWEEN_QUESTIONS == 0 && should_stop() {
                return Ending::Stopped;
            }
            let Some((row, excess)) = self.most_violated() else { return Ending::Done };
            self.compute_pivot_row(row);
            let Some((flipped, entering)) = self.ratio_test(excess, &mut candidates) else {
                return Ending::Infeasible;
            };
            self.compute_pivot_column(entering.variable);
            let pivot = self.agreed_pivot(row, entering.variable);
            if let Some(pivot) = pivot {
                if entering.ratio == 0.0 {
                    self.shift_cost(entering.variable, -self.reduced_costs[entering.variable]);
                }
                self.flip(candidates[..flipped].iter().map(|candidate| candidate.variable));
                let bound = if excess > 0.0 { BasisStatus::Upper } else { BasisStatus::Lower };
                self.pivot(row, entering.variable, pivot, bound);
            } else if self.factors.is_fresh() {
                break;
            }
            idle = if entering.ratio > DUAL_TOLERANCE { 0 } else { idle + 1 };
            if idle == PATIENCE {
                self.perturb_costs();
            }
            if pivot.is_none() || self.factors.is_stale() {
                self.refactor();
                self.follow_reduced_costs();
            }
        }
        Ending::Stuck
    }

    /// Puts each nonbasic variable on the bound that its reduced cost asks for. Where it has none, the cost gives way.
    fn follow_reduced_costs(&mut self) {
        for variable in 0..self.statuses.len() {
            let (status, bound) = match self.reduced_costs[variable] {
                cost if cost > DUAL_TOLERANCE => (BasisStatus::Lower, self.lower[variable]),
                cost if cost < -DUAL_TOLERANCE => (BasisStatus::Upper, self.upper[variable]),
                _ => continue,
            };
            if bound.is_finite() {
                self.statuses[variable] = status;
            } else {
                self.shift_cost(variable, -self.reduced_costs[variable]);
            }
        }
        self.compute_values();
    }

    fn shift_cost(&mut self, variable: usize, shift: f64) {
        self.cost_shifts[variable] += shift;
        self.reduced_costs[variable] += shift;
    }

    fn perturb_costs(&mut self) {
        for variable in 0..self.statuses.len() {
            if self.statuses[variable] != BasisStatus::Basic {
                let away = f64::from(self.can_move(variable, 1.0)) - f64::from(self.can_move(variable, -1.0));
                let spread = 1.0 + (variable as f64 * 0.618_033_988_75).fract();
                self.shift_cost(variable, away * spread * PERTURBATION);
            }
        }
    }

    /// The row whose basic variable is furthest outside its bounds for its weight, and how far above them it is.
    fn most_violated(&self) -> Option<(usize, f64)> {
        let (mut best, mut merit) = (None, 0.0);
        for (row, (&value, &(lower, upper))) in self.basic_values.iter().zip(&self.basic_bounds).enumerate() {
            if (value < lower - PRIMAL_TOLERANCE) | (value > upper + PRIMAL_TOLERANCE) {
                let excess = value - if value < lower { lower } else { upper };
                if excess * excess > merit * self.weights[row] {
                    (best, merit) = (Some((row, excess)), excess * excess / self.weights[row]);
                }
            }
        }
        best
    }

    /// How many of the candidates go to their other bounds, and the one that enters. `None` if all together cannot
    /// mend the row.
    fn ratio_test(&self, excess: f64, candidates: &mut Vec<Candidate>) -> Option<(usize, Candidate)> {
        candidates.clear();
        // Nothing lies beyond a candidate that mends the row alone.
        let mut horizon = f64::INFINITY;
        let reach = |candidate: &Candidate| {
            candidate.rate * (self.upper[candidate.variable] - self.lower[candidate.variable])
        };
        let latest = |candidate: &Candidate| candidate.ratio + DUAL_TOLERANCE / candidate.rate;
        for &(variable, rate) in &self.pivot_row {
            let (variable, rate) = (variable as usize, rate * excess.signum());
            if rate.abs() > LEAST_PIVOT && self.can_move(variable, rate) {
                let ratio = (self.reduced_costs[variable] / rate).max(0.0);
                if ratio <= horizon {
                    let candidate = Candidate { variable, ratio, rate: rate.abs() };
                    if reach(&candidate) >= excess.abs() {
                        horizon = horizon.min(latest(&candidate));
                    }
                    candidates.push(candidate);
                }
            }
        }
        candidates.retain(|candidate| candidate.ratio <= horizon);
        candidates.sort_unstable_by(|left, right| {
            left.ratio.total_cmp(&right.ratio).then(right.rate.total_cmp(&left.rate))
        });
        let mut missing = excess.abs() - PRIMAL_TOLERANCE;
        let flipped = candidates.iter().position(|candidate| {
            missing -= reach(candidate);
            missing <= 0.0
        })?;

        // Harris: of those that are next within the tolerance, the largest pivot.
        let limit = candidates[flipped..].iter().map(latest).fold(f64::INFINITY, f64::min);
        let next = candidates[flipped..].iter().take_while(|candidate| candidate.ratio <= limit);
        let entering = *next.max_by(|left, right| left.rate.total_cmp(&right.rate))?;
        let is_far_safer = |passed: &Candidate| SAFE_PIVOT_SHARE * passed.rate > entering.rate;
        let safer = candidates[..flipped].iter().rposition(is_far_safer);
        Some(safer.map_or((flipped, entering), |place| (place, candidates[place])))
    }
}
