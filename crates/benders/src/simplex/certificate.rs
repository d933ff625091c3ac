//! What a set of multipliers proves, whoever computed them and however badly.
//!
//! The stored constraints are the original ones times powers of two, so they hold every digit. All rounding
//! here is charged against the result.

use super::constraints::Constraint;
use super::vertex::Variables;

/// Constraints by number, each with a weight that is not negative.
pub(super) type Multipliers = Vec<(usize, f64)>;

/// Mending one variable's reduced cost can spoil that of another, along a chain of at most this many.
const MENDING_PASSES: usize = 6;
/// Multipliers are tried at these shares. A hair less than all makes the reduced cost of a variable between
/// its bounds positive, so that its far bound does not multiply the noise.
const SHARES: [f64; 3] = [1.0 - 1e-11, 1.0, 1.0 - 1e-9];

pub(super) struct Certificate<'a> {
    pub variables: &'a Variables,
    pub constraints: &'a [Constraint],
}

impl Certificate<'_> {
    /// A finite cost that no solution undercuts. The work ends early at `good_enough`.
    pub fn bound(&self, multipliers: &Multipliers, good_enough: f64) -> f64 {
        let (costs, mut best) = (&self.variables.costs, f64::NEG_INFINITY);
        for share in SHARES {
            let shrunk = multipliers.iter().map(|&(index, weight)| (index, share * weight));
            best = best.max(self.lagrangian(costs, shrunk.collect()));
            if best >= good_enough {
                return best;
            }
        }
        best.max(self.lagrangian(costs, Vec::new()))
    }

    /// Farkas's lemma: whether this sum of constraints cannot be met within the bounds, even to their tolerances.
    pub fn proves_infeasible(&self, ray: Multipliers) -> bool {
        let forgiven: f64 =
            ray.iter().map(|&(index, weight)| weight * self.constraints[index].tolerance).sum();
        self.lagrangian(&vec![0.0; self.variables.costs.len()], ray) > 0.5 * forgiven
    }

    /// The least of `costs · values` within the bounds, less these multiples of the constraints' slacks.
    fn lagrangian(&self, costs: &[f64], mut multipliers: Multipliers) -> f64 {
        let Variables { lower, upper, .. } = self.variables;
        let rounding = f64::EPSILON * (multipliers.len() + 4) as f64;
        for _ in 0..MENDING_PASSES {
            let (reduced, sizes) = self.reduced_costs(costs, &multipliers);
            let runs_off =
                |&index: &usize| upper[index] == f64::INFINITY && reduced[index] < -rounding * sizes[index];
            let runaways: Vec<usize> = (0..costs.len()).filter(runs_off).collect();
            if !runaways.is_empty() {
                runaways
                    .into_iter()
                    .for_each(|variable| self.mend(variable, costs[variable], &mut multipliers));
                continue;
            }
            let sides = multipliers.iter().map(|&(index, weight)| weight * self.constraints[index].at_least);
            let cheapest = (0..costs.len()).map(|index| {
                let at = |bound: f64| reduced[index] * bound - rounding * sizes[index] * bound.abs();
                if upper[index].is_finite() {
                    at(lower[index]).min(at(upper[index]))
                } else {
                    at(lower[index])
                }
            });
            let bound: f64 = sides.chain(cheapest).map(|term| term - rounding * term.abs()).sum();
            return if bound.is_finite() { bound } else { f64::NEG_INFINITY };
        }
        f64::NEG_INFINITY
    }

    /// By variable, its reduced cost, and the sizes of that sum's terms added up.
    pub fn reduced_costs(&self, costs: &[f64], multipliers: &Multipliers) -> (Vec<f64>, Vec<f64>) {
        let (mut reduced, mut sizes): (Vec<f64>, Vec<f64>) =
            costs.iter().map(|&cost| (cost, cost.abs())).unzip();
        for &(index, weight) in multipliers {
            self.constraints[index].charge(weight, &mut reduced, &mut sizes);
        }
        (reduced, sizes)
    }

    /// A variable without an upper bound whose reduced cost is negative leaves no bound at all. So the
    /// constraints that reward it lose as much weight as brings that cost to zero.
    fn mend(&self, variable: usize, cost: f64, multipliers: &mut Multipliers) {
        let coefficient = |index: usize| self.constraints[index].coefficient(variable);
        let terms = || multipliers.iter().map(|&(index, weight)| weight * coefficient(index));
        let reward: f64 = terms().map(|term| term.max(0.0)).sum();
        let charge = cost - terms().map(|term| term.min(0.0)).sum::<f64>();
        if reward > charge {
            let rewarding = multipliers.iter_mut().filter(|(index, _)| coefficient(*index) > 0.0);
            rewarding.for_each(|(_, weight)| *weight *= (charge / reward).max(0.0));
        }
    }
}
