//! A dual-feasible vertex: as many tight inequalities as there are variables, and the edges that leave them.

use super::constraints::Constraint;

const PIVOT_TOLERANCE: f64 = 1e-9;
/// How far below zero the ratio test may push a multiplier in return for a larger pivot.
const HARRIS_TOLERANCE: f64 = 1e-11;
/// A multiplier further below zero than this means that the factors have gone bad.
const MULTIPLIER_TOLERANCE: f64 = 1e-7;

/// An inequality that can be tight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tight {
    Lower(u32),
    Upper(u32),
    Constraint(u32),
}

impl Tight {
    /// For a bound, its variable and the way in which that moves off it.
    pub(super) fn variable(self) -> Option<(usize, f64)> {
        match self {
            Self::Lower(variable) => Some((variable as usize, 1.0)),
            Self::Upper(variable) => Some((variable as usize, -1.0)),
            Self::Constraint(_) => None,
        }
    }
}

/// The scaled costs and bounds of the variables.
#[derive(Clone, Debug)]
pub(super) struct Variables {
    pub costs: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Variables {
    pub fn clamped(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        values
            .zip(self.lower.iter().zip(&self.upper))
            .map(|(value, (lower, upper))| value.max(*lower).min(*upper))
            .collect()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Vertex {
    /// One in each slot.
    pub tight: Vec<Tight>,
    /// By slot, how the objective rises as that inequality is slackened.
    pub multipliers: Vec<f64>,
    pub values: Vec<f64>,
    /// The variables that no bound holds, each with how it moves as each slot is slackened.
    pub free: Vec<(usize, Vec<f64>)>,
    pub pivots_since_factoring: usize,
}

impl Vertex {
    /// Every variable at its cheaper bound.
    pub fn corner(variables: &Variables) -> Self {
        let mut vertex = Self {
            tight: (0..variables.costs.len() as u32).map(Tight::Lower).collect(),
            multipliers: variables.costs.clone(),
            values: variables.lower.clone(),
            free: Vec::new(),
            pivots_since_factoring: 0,
        };
        vertex.follow_bounds(variables);
        vertex
    }

    /// The vertex of these inequalities, unless they are dependent or not dual feasible.
    pub fn factored(tight: &[Tight], variables: &Variables, constraints: &[Constraint]) -> Option<Self> {
        let count = tight.len();
        let (mut values, mut is_free) = (vec![0.0; count], vec![true; count]);
        for (variable, sign) in tight.iter().filter_map(|tight| tight.variable()) {
            let bound = if sign > 0.0 { &variables.lower } else { &variables.upper }[variable];
            values[variable] = Some(bound).filter(|bound| bound.is_finite())?;
            is_free[variable] = false;
        }
        let free: Vec<usize> = (0..count).filter(|&variable| is_free[variable]).collect();

        // Each tight constraint as `[slots | value | free variables]`, which elimination solves for the last.
        let equation = |slot: usize, constraint: &Constraint| {
            let on_bound = |tight: &Tight| {
                tight.variable().map_or(0.0, |(variable, sign)| -sign * constraint.coefficient(variable))
            };
            let mut equation: Vec<f64> = Vec::with_capacity(count + 1 + free.len());
            equation.extend(tight.iter().map(on_bound));
            equation[slot] = 1.0;
            equation.push(constraint.violation(&values));
            equation.extend(free.iter().map(|&variable| constraint.coefficient(variable)));
            equation
        };
        let equations = tight.iter().enumerate().filter_map(|(slot, tight)| match tight {
            Tight::Constraint(index) => Some(equation(slot, &constraints[*index as usize])),
            _ => None,
        });
        let solved = eliminate(equations.collect(), count + 1)?;

        let own_cost =
            |tight: &Tight| tight.variable().map_or(0.0, |(variable, sign)| sign * variables.costs[variable]);
        let multipliers = tight.iter().map(own_cost).collect();
        let mut vertex =
            Self { tight: tight.to_vec(), multipliers, values, free: Vec::new(), pivots_since_factoring: 0 };
        for (variable, mut edges) in free.into_iter().zip(solved) {
            vertex.values[variable] = edges.pop()?;
            add_scaled(&mut vertex.multipliers, variables.costs[variable], &edges);
            vertex.free.push((variable, edges));
        }
        vertex.follow_bounds(variables);
        let is_sound = |slot: usize| {
            vertex.multipliers[slot] > -MULTIPLIER_TOLERANCE || vertex.is_pinned(slot, variables)
        };
        (0..count).all(is_sound).then_some(vertex)
    }

    /// Moves to changed bounds, switching a variable to its other bound where that is now the cheaper one.
    pub fn follow_bounds(&mut self, variables: &Variables) {
        for slot in 0..self.tight.len() {
            let Some((variable, mut sign)) = self.tight[slot].variable() else { continue };
            if self.multipliers[slot] < -HARRIS_TOLERANCE && variables.upper[variable].is_finite() {
                sign = -sign;
                self.tight[slot] = if sign > 0.0 { Tight::Lower } else { Tight::Upper }(variable as u32);
                self.multipliers[slot] = -self.multipliers[slot];
                self.free.iter_mut().for_each(|(_, edges)| edges[slot] = -edges[slot]);
            }
            let bound = if sign > 0.0 { &variables.lower } else { &variables.upper }[variable];
            if bound != self.values[variable] {
                self.slacken(slot, sign * (bound - self.values[variable]));
                self.values[variable] = bound;
            }
        }
    }

    fn slacken(&mut self, slot: usize, distance: f64) {
        for (variable, edges) in &self.free {
            self.values[*variable] += distance * edges[slot];
        }
    }

    /// Whether a slot holds a variable that has no room to move.
    fn is_pinned(&self, slot: usize, variables: &Variables) -> bool {
        self.tight[slot]
            .variable()
            .is_some_and(|(variable, _)| variables.lower[variable] == variables.upper[variable])
    }

    /// The free variable furthest outside its bounds.
    pub fn most_violated_bound(&self, variables: &Variables, tolerance: f64) -> Option<(Tight, f64)> {
        let violations = self.free.iter().flat_map(|&(variable, _)| {
            let value = self.values[variable];
            [
                (Tight::Lower(variable as u32), variables.lower[variable] - value),
                (Tight::Upper(variable as u32), value - variables.upper[variable]),
            ]
        });
        violations
            .filter(|&(_, violation)| violation > tolerance)
            .max_by(|left, right| left.1.total_cmp(&right.1))
    }

    /// By slot, how fast slackening it mends an inequality.
    pub fn rates(&self, entering: Tight, constraints: &[Constraint]) -> Vec<f64> {
        let coefficient = |variable: usize| match (entering, entering.variable()) {
            (Tight::Constraint(index), _) => constraints[index as usize].coefficient(variable),
            (_, bound) => bound.filter(|&(bounded, _)| bounded == variable).map_or(0.0, |(_, sign)| sign),
        };
        let direct =
            |tight: &Tight| tight.variable().map_or(0.0, |(variable, sign)| sign * coefficient(variable));
        let mut rates: Vec<f64> = self.tight.iter().map(direct).collect();
        self.free.iter().for_each(|(variable, edges)| add_scaled(&mut rates, coefficient(*variable), edges));
        rates
    }

    /// The slot that mends it most cheaply, by Harris's two-pass ratio test; `None` if none does.
    pub fn leaving_slot(&self, rates: &[f64], variables: &Variables) -> Option<usize> {
        let helpful = || {
            (0..rates.len()).filter(|&slot| rates[slot] > PIVOT_TOLERANCE && !self.is_pinned(slot, variables))
        };
        let ratio = |slot: usize, margin: f64| (self.multipliers[slot].max(0.0) + margin) / rates[slot];
        let limit = helpful().map(|slot| ratio(slot, HARRIS_TOLERANCE)).reduce(f64::min)?;
        helpful()
            .filter(|&slot| ratio(slot, 0.0) <= limit)
            .max_by(|&left, &right| rates[left].total_cmp(&rates[right]))
    }

    /// Makes `entering` tight in place of what `slot` holds.
    pub fn pivot(&mut self, entering: Tight, violation: f64, rates: &[f64], slot: usize) {
        if let Some((variable, sign)) = self.tight[slot].variable() {
            let mut edges = vec![0.0; rates.len()];
            edges[slot] = sign;
            self.free.push((variable, edges));
        }
        self.slacken(slot, violation / rates[slot]);
        if let Some((variable, _)) = entering.variable() {
            self.free.retain(|&(other, _)| other != variable);
        }
        self.multipliers[slot] = self.multipliers[slot].max(0.0);
        for row in self.free.iter_mut().map(|(_, edges)| edges).chain([&mut self.multipliers]) {
            let factor = row[slot] / rates[slot];
            add_scaled(row, -factor, rates);
            row[slot] = factor;
        }
        self.tight[slot] = entering;
        self.pivots_since_factoring += 1;
    }
}

fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    if factor != 0.0 {
        target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
    }
}

/// Gauss-Jordan elimination of the square block that starts at column `width`. Returns what is left of it.
fn eliminate(mut equations: Vec<Vec<f64>>, width: usize) -> Option<Vec<Vec<f64>>> {
    for step in (0..equations.len()).rev() {
        let size = |index: &usize| equations[*index][width + step].abs();
        let best = (0..=step)
            .max_by(|left, right| size(left).total_cmp(&size(right)))
            .filter(|best| size(best) > 1e-12)?;
        equations.swap(step, best);
        let mut pivot_row = std::mem::take(&mut equations[step]);
        let pivot = pivot_row.pop()?;
        pivot_row.iter_mut().for_each(|entry| *entry /= pivot);
        for equation in &mut equations {
            if let Some(factor) = equation.pop() {
                add_scaled(equation, -factor, &pivot_row);
            }
        }
        equations[step] = pivot_row;
    }
    Some(equations)
}
