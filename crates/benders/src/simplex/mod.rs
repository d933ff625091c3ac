//! A dual simplex for the master: few variables, and thousands of dense cuts of which few are tight.
//!
//! It works on the tight constraints alone, so a node costs microseconds where a general solver needs
//! milliseconds. Every bound is recomputed from the multipliers, so rounding can weaken it but not falsify it.

mod constraints;
mod gomory;
#[cfg(test)]
mod tests;
mod vertex;

use crate::BendersError;
use crate::error::Result;
pub(crate) use constraints::Reach;
use constraints::{Constraint, Constraints};
pub(crate) use vertex::Tight;
use vertex::{Variables, Vertex};

const BOUND_TOLERANCE: f64 = 1e-10;
const PIVOTS_BETWEEN_FACTORINGS: usize = 80;

/// How far a constraint of this size may be missed.
pub(crate) fn row_tolerance(at_least: f64) -> f64 {
    1e-9 * (1.0 + 0.01 * at_least.abs())
}

enum Ending {
    Optimal,
    Infeasible,
    OutOfPivots,
}

#[derive(Clone, Debug)]
pub(crate) struct Simplex {
    /// What each variable is divided by, so that its range is about 1.
    scales: Vec<f64>,
    cost_scale: f64,
    variables: Variables,
    constraints: Constraints,
    vertex: Vertex,
}

impl Simplex {
    pub fn new(costs: &[f64], bounds: &[(f64, f64)]) -> Self {
        let range = |&(lower, upper): &(f64, f64)| Some(upper - lower).filter(|range| range.is_normal());
        let largest_cost = costs
            .iter()
            .zip(bounds)
            .filter_map(|(cost, bounds)| Some(cost.abs() * range(bounds)?))
            .fold(0.0, f64::max);
        let cost_scale = if largest_cost > 0.0 { power_of_two(largest_cost) } else { 1.0 };
        let scales: Vec<f64> =
            bounds.iter().map(|bounds| range(bounds).map_or(cost_scale, power_of_two)).collect();
        let variables = Variables {
            costs: costs.iter().zip(&scales).map(|(cost, scale)| cost * scale / cost_scale).collect(),
            lower: bounds.iter().zip(&scales).map(|(bounds, scale)| bounds.0 / scale).collect(),
            upper: bounds.iter().zip(&scales).map(|(bounds, scale)| bounds.1 / scale).collect(),
        };
        Self {
            scales,
            cost_scale,
            vertex: Vertex::corner(&variables),
            variables,
            constraints: Constraints::default(),
        }
    }

    /// Adds `terms · values >= at_least`, and returns its number.
    pub fn add(&mut self, terms: &[(usize, f64)], at_least: f64) -> usize {
        let variables = || terms.iter().map(|&(variable, _)| variable);
        let first = variables().min().unwrap_or(0);
        let mut coefficients = vec![0.0; variables().max().map_or(0, |last| last + 1 - first)];
        terms.iter().for_each(|&(variable, coefficient)| {
            coefficients[variable - first] += coefficient * self.scales[variable]
        });
        let length = coefficients.iter().map(|coefficient| coefficient * coefficient).sum::<f64>().sqrt();
        let norm = if length > 0.0 { length } else { 1.0 };
        self.constraints.push(Constraint {
            first,
            coefficients: coefficients.iter().map(|coefficient| coefficient / norm).collect(),
            at_least: at_least / norm,
            tolerance: (row_tolerance(at_least) / norm).max(1e-12),
            norm,
        })
    }

    pub fn set_costs(&mut self, costs: &[f64]) {
        self.variables.costs =
            costs.iter().zip(&self.scales).map(|(cost, scale)| cost * scale / self.cost_scale).collect();
        self.vertex = Vertex::corner(&self.variables);
    }

    pub fn set_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        self.variables.lower[variable] = lower / self.scales[variable];
        self.variables.upper[variable] = upper / self.scales[variable];
    }

    /// The tight inequalities, from which [`restore`](Self::restore) rebuilds the vertex.
    pub fn tight(&self) -> &[Tight] {
        &self.vertex.tight
    }

    pub fn restore(&mut self, tight: &[Tight]) {
        if tight != self.vertex.tight {
            self.factor(tight);
        }
    }

    fn factor(&mut self, tight: &[Tight]) {
        let vertex = Vertex::factored(tight, &self.variables, &self.constraints.all);
        self.vertex = vertex.unwrap_or_else(|| Vertex::corner(&self.variables));
    }

    /// Solves, and returns a proven bound: infinite if there is no solution.
    pub fn solve(&mut self, reach: Reach) -> Result<f64> {
        let count = self.scales.len();
        self.constraints.tick(2 * count + 40);
        let costs = self.variables.costs.clone();
        let mut ending = self.iterate(reach, 50 * count + 1000);
        for size in [1e-9, 1e-7, 1e-5] {
            if matches!(ending, Ending::OutOfPivots) {
                // Ties make the method cycle; costs that differ a little break them.
                for (index, cost) in self.variables.costs.iter_mut().enumerate() {
                    *cost += size * (1.0 + (index as f64 * 0.618_033_988_75).fract());
                }
                self.vertex = Vertex::corner(&self.variables);
                ending = self.iterate(reach, 200 * count + 5000);
            }
        }
        self.variables.costs = costs;
        for index in self.tight_constraints().map(|(index, _)| index).collect::<Vec<_>>() {
            self.constraints.bring_near(index);
        }
        match ending {
            Ending::Optimal => Ok(self.proven_bound()),
            Ending::Infeasible => Ok(f64::INFINITY),
            Ending::OutOfPivots => Err(BendersError::Failed("the master's simplex does not converge".into())),
        }
    }

    /// The bound after a few pivots with one variable's bounds changed. Leaves the vertex as it was.
    pub fn probe(&mut self, variable: usize, lower: f64, upper: f64, pivots: usize) -> f64 {
        let saved = (self.vertex.clone(), self.variables.lower[variable], self.variables.upper[variable]);
        self.set_bounds(variable, lower, upper);
        let bound = if matches!(self.iterate(Reach::Near, pivots), Ending::Infeasible) {
            f64::INFINITY
        } else {
            self.proven_bound()
        };
        (self.vertex, self.variables.lower[variable], self.variables.upper[variable]) = saved;
        bound
    }

    pub fn values(&self) -> Vec<f64> {
        let Variables { lower, upper, .. } = &self.variables;
        let clamped = self
            .vertex
            .values
            .iter()
            .enumerate()
            .map(|(index, value)| value.max(lower[index]).min(upper[index]));
        clamped.zip(&self.scales).map(|(value, scale)| value * scale).collect()
    }

    /// Each tight constraint's number and dual.
    pub fn duals(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.tight_constraints().map(|(index, multiplier)| {
            (index, multiplier * self.cost_scale / self.constraints.all[index].norm)
        })
    }

    fn tight_constraints(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.vertex.tight.iter().zip(&self.vertex.multipliers).filter_map(|(tight, multiplier)| match tight {
            Tight::Constraint(index) => Some((*index as usize, multiplier.max(0.0))),
            _ => None,
        })
    }

    fn iterate(&mut self, reach: Reach, pivots: usize) -> Ending {
        self.vertex.follow_bounds(&self.variables);
        let mut is_active = self.active_constraints();
        for _ in 0..pivots {
            let Some((entering, violation)) = self.most_violated(&is_active, reach) else {
                return Ending::Optimal;
            };
            let rates = self.vertex.rates(entering, &self.constraints.all);
            let slot = self.vertex.leaving_slot(&rates, &self.variables);
            if let Some(slot) = slot {
                for (tight, active) in [(self.vertex.tight[slot], false), (entering, true)] {
                    if let Tight::Constraint(index) = tight {
                        is_active[index as usize] = active;
                        self.constraints.touch(index as usize);
                    }
                }
                self.vertex.pivot(entering, violation, &rates, slot);
            } else if self.proves_infeasible(entering, &rates) {
                return Ending::Infeasible;
            } else if self.vertex.pivots_since_factoring == 0 {
                return self.accept(violation);
            }
            if slot.is_none() || self.vertex.pivots_since_factoring >= PIVOTS_BETWEEN_FACTORINGS {
                self.factor(&self.vertex.tight.clone());
                is_active = self.active_constraints();
            }
        }
        Ending::OutOfPivots
    }

    /// Nothing mends a violation, yet it proves nothing: it is noise, or the factors are useless.
    fn accept(&self, violation: f64) -> Ending {
        if violation < 1e-7 { Ending::Optimal } else { Ending::OutOfPivots }
    }

    fn active_constraints(&self) -> Vec<bool> {
        let mut is_active = vec![false; self.constraints.all.len()];
        self.tight_constraints().for_each(|(index, _)| is_active[index] = true);
        is_active
    }

    fn most_violated(&mut self, is_active: &[bool], reach: Reach) -> Option<(Tight, f64)> {
        loop {
            let bound = self.vertex.most_violated_bound(&self.variables, BOUND_TOLERANCE);
            let near = self.constraints.most_violated_near(&self.vertex.values, is_active);
            let near = near.map(|(index, violation)| (Tight::Constraint(index as u32), violation));
            let worst = bound.into_iter().chain(near).max_by(|left, right| left.1.total_cmp(&right.1));
            if worst.is_some() || !self.constraints.fetch(&self.vertex.values, is_active, reach) {
                return worst;
            }
        }
    }

    /// Checks Farkas's certificate against the original constraints.
    fn proves_infeasible(&self, entering: Tight, rates: &[f64]) -> bool {
        let slots = self.vertex.tight.iter().copied().zip(rates.iter().map(|rate| -rate));
        let ray = slots.chain([(entering, 1.0)]).filter_map(|(tight, weight)| match tight {
            Tight::Constraint(index) if weight > 0.0 => Some((index as usize, weight)),
            _ => None,
        });
        let ray: Vec<_> = ray.collect();
        let size: f64 = ray.iter().map(|&(_, weight)| weight).sum();
        self.lagrangian_bound(vec![0.0; rates.len()], ray) > 1e-10 * size
    }

    fn proven_bound(&self) -> f64 {
        self.cost_scale * self.lagrangian_bound(self.variables.costs.clone(), self.tight_constraints())
    }

    /// The least of `costs · values` within the bounds, less these multiples of the constraints' slacks.
    fn lagrangian_bound(
        &self,
        mut costs: Vec<f64>,
        multipliers: impl IntoIterator<Item = (usize, f64)>,
    ) -> f64 {
        let mut bound = 0.0;
        for (index, multiplier) in multipliers {
            let constraint = &self.constraints.all[index];
            bound += multiplier * constraint.at_least;
            constraint
                .terms()
                .for_each(|(variable, coefficient)| costs[variable] -= multiplier * coefficient);
        }
        let cheapest = |(variable, cost): (usize, &f64)| {
            let (lower, upper) = (self.variables.lower[variable], self.variables.upper[variable]);
            // On a variable without an upper bound, only rounding makes the cost negative.
            let far = if upper.is_finite() { upper } else { 2.0 * self.vertex.values[variable].abs() + 1.0 };
            cost * if *cost >= 0.0 { lower } else { far }
        };
        bound + costs.iter().enumerate().map(cheapest).sum::<f64>()
    }
}

/// Scaling by a power of two loses no digits.
fn power_of_two(size: f64) -> f64 {
    size.log2().round().exp2()
}
