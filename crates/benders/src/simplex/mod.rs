//! A dual simplex for the master: few variables, and thousands of dense cuts of which few are tight.
//!
//! It works on the tight constraints alone, so a node costs microseconds where a general solver needs
//! milliseconds. Nothing that it says is taken on trust: a bound or "infeasible" needs a certificate, and where
//! that falls short of the solution, HiGHS takes over.

mod certificate;
mod constraints;
mod gomory;
mod handover;
#[cfg(test)]
mod tests;
mod vertex;

use crate::error::Result;
use crate::{BendersError, Monitor};
use certificate::{Certificate, Multipliers};
pub(crate) use constraints::Reach;
use constraints::{Constraint, Constraints};
use handover::Opinion;
pub(crate) use vertex::Tight;
use vertex::{Variables, Vertex};

const BOUND_TOLERANCE: f64 = 1e-10;
const PIVOTS_BETWEEN_FACTORINGS: usize = 80;
const PIVOTS_BETWEEN_QUESTIONS: usize = 64;
/// How many violated constraints one scan of the pool brings near.
const FETCHED_PER_SCAN: usize = 16;
/// The dense method's work for a pivot is the variables times those off their bounds, which those for costs usually
/// are. A master is too large for it above the first number, or above both the others.
const MOST_DENSE_VARIABLES: usize = 5000;
const MANY_VARIABLES: usize = 1000;
const MANY_COST_VARIABLES: usize = 100;
/// A wider range is a placeholder for "no limit", and says nothing about the variable's size.
pub(crate) const WIDEST_TELLING_RANGE: f64 = 8192.0;
/// The unit of cost follows the objective once they are this factor apart.
const COST_UNIT_BAND: f64 = 64.0;
/// A solution is in doubt if its certificate falls short of its cost by this share.
const DOUBTFUL_SHARE: f64 = 1e-8;

/// How far a constraint of this size may be missed.
pub(crate) fn row_tolerance(at_least: f64) -> f64 {
    1e-9 * (1.0 + 0.01 * at_least.abs())
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// No constraint within reach is violated, as far as the factors tell.
    Optimal,
    /// With a certificate.
    Infeasible,
    /// Out of pivots, stuck, or asked to stop.
    Unfinished,
}

/// A solution in scaled variables, with the multipliers that support it.
#[derive(Clone, Debug, Default)]
struct Answer {
    values: Vec<f64>,
    multipliers: Multipliers,
}

#[derive(Clone, Debug)]
pub(crate) struct Simplex {
    /// What each variable is divided by, so that its size is about 1. All are powers of two.
    scales: Vec<f64>,
    /// The unit of the objective, and the scale of the variables that stand for costs.
    cost_scale: f64,
    /// The variables without an upper bound, which are those.
    cost_variables: Vec<usize>,
    variables: Variables,
    constraints: Constraints,
    vertex: Vertex,
    /// What the last solve found.
    answer: Answer,
}

impl Simplex {
    pub fn new(costs: &[f64], bounds: &[(f64, f64)]) -> Self {
        let scale = |&(lower, upper): &(f64, f64)| match upper - lower {
            range if range.is_normal() && range > 0.0 => power_of_two(range.min(WIDEST_TELLING_RANGE)),
            _ => 1.0,
        };
        let scales: Vec<f64> = bounds.iter().map(scale).collect();
        let variables = Variables {
            costs: costs.iter().zip(&scales).map(|(cost, scale)| cost * scale).collect(),
            lower: bounds.iter().zip(&scales).map(|(bounds, scale)| bounds.0 / scale).collect(),
            upper: bounds.iter().zip(&scales).map(|(bounds, scale)| bounds.1 / scale).collect(),
        };
        Self {
            scales,
            cost_scale: 1.0,
            cost_variables: (0..bounds.len()).filter(|&variable| bounds[variable].1.is_infinite()).collect(),
            vertex: Vertex::corner(&variables),
            answer: Answer { values: variables.lower.clone(), multipliers: Vec::new() },
            variables,
            constraints: Constraints::default(),
        }
    }

    /// Adds `terms · values >= at_least`, and returns its number.
    pub fn add(&mut self, terms: &[(usize, f64)], at_least: f64) -> usize {
        let scaled =
            terms.iter().map(|&(variable, coefficient)| (variable, coefficient * self.scales[variable]));
        self.constraints.push(Constraint::of_terms(scaled.collect(), at_least, row_tolerance(at_least)))
    }

    /// Whether it has too many variables for the dense method, so that a sparse one does all the work.
    pub fn is_large(&self) -> bool {
        let count = self.scales.len();
        count > MOST_DENSE_VARIABLES
            || count > MANY_VARIABLES && self.cost_variables.len() > MANY_COST_VARIABLES
    }

    /// Takes the unit of cost from the last solution. The prices of the variables say nothing about it: the
    /// dearest may never be bought, and the costs that cuts will reveal may dwarf them all.
    fn follow_objective(&mut self) {
        let size = self.objective_size(&self.answer.values);
        if !size.is_normal() || (1.0 / COST_UNIT_BAND..=COST_UNIT_BAND).contains(&size) {
            return;
        }
        let factor = power_of_two((size * self.cost_scale).clamp(1e-12, 1e18)) / self.cost_scale;
        if factor == 1.0 {
            return;
        }
        self.cost_scale *= factor;
        self.variables.costs.iter_mut().for_each(|cost| *cost /= factor);
        for &variable in &self.cost_variables {
            self.scales[variable] *= factor;
            self.variables.costs[variable] *= factor;
            self.variables.lower[variable] /= factor;
            self.variables.upper[variable] /= factor;
            self.answer.values[variable] /= factor;
        }
        self.constraints
            .all
            .iter_mut()
            .for_each(|constraint| constraint.rescale(&self.cost_variables, factor));
        self.factor(&self.vertex.tight.clone());
    }

    fn objective_size(&self, values: &[f64]) -> f64 {
        self.variables.costs.iter().zip(values).map(|(cost, value)| (cost * value).abs()).sum()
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
        if self.is_large() {
            self.vertex.tight = tight.to_vec();
            return;
        }
        let vertex = Vertex::factored(tight, &self.variables, &self.constraints.all);
        self.vertex = vertex.unwrap_or_else(|| Vertex::corner(&self.variables));
    }

    /// Solves, and returns a proven bound: infinite if there is no solution. It fails only if asked to stop.
    pub fn solve(&mut self, reach: Reach, monitor: &dyn Monitor) -> Result<f64> {
        if self.variables.lower.iter().zip(&self.variables.upper).any(|(lower, upper)| lower > upper) {
            return Ok(f64::INFINITY);
        }
        self.constraints.tick(2 * self.scales.len() + 40);
        self.follow_objective();
        let bound = if self.is_large() { None } else { self.solve_densely(reach, monitor) };
        self.keep_tight_constraints_near();
        let bound = bound.map_or_else(|| self.hand_over(reach, monitor), Ok)?;
        Ok(self.cost_scale * bound)
    }

    fn keep_tight_constraints_near(&mut self) {
        for index in self.tight_constraints().map(|(index, _)| index).collect::<Vec<_>>() {
            self.constraints.bring_near(index);
        }
    }

    /// `None` if the method fails or its result is in doubt.
    fn solve_densely(&mut self, reach: Reach, monitor: &dyn Monitor) -> Option<f64> {
        let pivots = 50 * self.scales.len() + 1000;
        for attempt in 0..2 {
            if attempt > 0 {
                // Most doubts come from errors that the updates have piled up, or from a stale unit of cost.
                self.follow_objective();
                self.factor(&self.vertex.tight.clone());
            }
            let mut ending = self.iterate(reach, pivots, monitor);
            if ending == Ending::Unfinished && !monitor.should_stop() {
                ending = self.iterate_without_ties(reach, pivots, monitor);
            }
            match ending {
                Ending::Infeasible => return Some(f64::INFINITY),
                Ending::Unfinished => return None,
                Ending::Optimal => self.answer = self.answer_at_vertex(),
            }
            let (bound, is_convincing) = self.proven_bound(&self.answer);
            let holds =
                |&(index, _): &(usize, f64)| self.constraints.all[index].nearly_holds(&self.answer.values);
            if is_convincing && self.answer.multipliers.iter().all(holds) {
                return Some(bound);
            }
        }
        None
    }

    /// Ties make the method cycle; costs that differ a little break them.
    fn iterate_without_ties(&mut self, reach: Reach, pivots: usize, monitor: &dyn Monitor) -> Ending {
        let costs = self.variables.costs.clone();
        for (index, cost) in self.variables.costs.iter_mut().enumerate() {
            *cost += 1e-9 * (1.0 + (index as f64 * 0.618_033_988_75).fract());
        }
        self.vertex = Vertex::corner(&self.variables);
        let ending = self.iterate(reach, pivots, monitor);
        self.variables.costs = costs;
        ending
    }

    /// Has HiGHS solve. What no certificate confirms leaves a weak bound, and the search divides further.
    fn hand_over(&mut self, reach: Reach, monitor: &dyn Monitor) -> Result<f64> {
        if monitor.should_stop() {
            return Err(BendersError::Stopped);
        }
        let opinion = self.ask_highs(reach, monitor)?;
        let own = self.answer_at_vertex();
        let own_bound = self.proven_bound(&own).0;
        self.vertex = Vertex::corner(&self.variables);
        self.answer = match opinion {
            Opinion::Solved(answer, tight) => {
                if tight.len() == self.scales.len() {
                    self.factor(&tight);
                    self.keep_tight_constraints_near();
                }
                answer
            }
            Opinion::Infeasible(Answer { values, multipliers }) => {
                if self.certificate().proves_infeasible(multipliers) {
                    return Ok(f64::INFINITY);
                }
                Answer { values, multipliers: Vec::new() }
            }
            Opinion::Undecided if own.values.iter().chain([&own_bound]).all(|value| value.is_finite()) => {
                Answer { multipliers: Vec::new(), ..own }
            }
            Opinion::Undecided => self.answer_at_vertex(),
        };
        Ok(self.proven_bound(&self.answer).0.max(own_bound))
    }

    /// The bound after a few pivots with one variable's bounds changed. Leaves the vertex as it was.
    pub fn probe(&mut self, variable: usize, lower: f64, upper: f64, pivots: usize) -> f64 {
        let saved = (self.vertex.clone(), self.variables.lower[variable], self.variables.upper[variable]);
        self.set_bounds(variable, lower, upper);
        let bound = if self.iterate(Reach::Near, pivots, &()) == Ending::Infeasible {
            f64::INFINITY
        } else {
            self.cost_scale * self.certificate().bound(&self.tight_constraints().collect(), f64::MIN)
        };
        (self.vertex, self.variables.lower[variable], self.variables.upper[variable]) = saved;
        bound
    }

    pub fn values(&self) -> Vec<f64> {
        self.answer.values.iter().zip(&self.scales).map(|(value, scale)| value * scale).collect()
    }

    /// Each tight constraint's number and dual.
    pub fn duals(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.answer.multipliers.iter().map(|&(index, multiplier)| {
            (index, multiplier * self.cost_scale / self.constraints.all[index].norm)
        })
    }

    /// By variable, how the last bound moves with it.
    pub fn reduced_costs(&self) -> Vec<f64> {
        let (scaled, _) = self.certificate().reduced_costs(&self.variables.costs, &self.answer.multipliers);
        scaled.iter().zip(&self.scales).map(|(cost, scale)| cost * self.cost_scale / scale).collect()
    }

    fn answer_at_vertex(&self) -> Answer {
        let values = self.variables.clamped(self.vertex.values.iter().copied());
        Answer { values, multipliers: self.tight_constraints().collect() }
    }

    fn certificate(&self) -> Certificate<'_> {
        Certificate { variables: &self.variables, constraints: &self.constraints.all }
    }

    /// What an answer's multipliers prove, and whether that is its cost.
    fn proven_bound(&self, answer: &Answer) -> (f64, bool) {
        let cost: f64 =
            self.variables.costs.iter().zip(&answer.values).map(|(cost, value)| cost * value).sum();
        let margin = DOUBTFUL_SHARE * self.objective_size(&answer.values) + 1e-14 / self.cost_scale;
        let bound = self.certificate().bound(&answer.multipliers, cost - 0.1 * margin);
        (bound, cost.is_finite() && bound >= cost - margin)
    }

    fn tight_constraints(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.vertex.tight.iter().zip(&self.vertex.multipliers).filter_map(|(tight, multiplier)| match tight {
            Tight::Constraint(index) => Some((*index as usize, multiplier.max(0.0))),
            _ => None,
        })
    }

    fn iterate(&mut self, reach: Reach, pivots: usize, monitor: &dyn Monitor) -> Ending {
        self.vertex.follow_bounds(&self.variables);
        let mut is_active = self.active_constraints();
        for pivot in 1..=pivots {
            if pivot % PIVOTS_BETWEEN_QUESTIONS == 0 && monitor.should_stop() {
                break;
            }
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
            } else if self.certificate().proves_infeasible(self.ray(entering, &rates)) {
                return Ending::Infeasible;
            } else if self.vertex.pivots_since_factoring == 0 {
                // Nothing mends the violation, yet it proves nothing.
                break;
            }
            if slot.is_none() || self.vertex.pivots_since_factoring >= PIVOTS_BETWEEN_FACTORINGS {
                self.factor(&self.vertex.tight.clone());
                is_active = self.active_constraints();
            }
        }
        Ending::Unfinished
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
            if worst.is_some()
                || !self.constraints.fetch(&self.vertex.values, is_active, reach, FETCHED_PER_SCAN)
            {
                return worst;
            }
        }
    }

    /// The sum of constraints that shows why no slot mends `entering`.
    fn ray(&self, entering: Tight, rates: &[f64]) -> Multipliers {
        let slots = self.vertex.tight.iter().copied().zip(rates.iter().map(|rate| -rate));
        let ray = slots.chain([(entering, 1.0)]).filter_map(|(tight, weight)| match tight {
            Tight::Constraint(index) if weight > 0.0 => Some((index as usize, weight)),
            _ => None,
        });
        ray.collect()
    }
}

/// Scaling by a power of two loses no digits.
fn power_of_two(size: f64) -> f64 {
    size.log2().round().exp2()
}
