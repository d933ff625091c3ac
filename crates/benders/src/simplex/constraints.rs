//! The master's inequalities, scanned in the order in which they are likely to matter.

use super::power_of_two;

/// A constraint that has not entered a basis for this many solves is skipped by [`Reach::Living`].
const LIFETIME_SOLVES: u32 = 500;
/// A constraint is stored sparsely if its range of variables is this long, and this many times its terms.
const SPARSE_FROM_WIDTH: usize = 1000;
const SPARSE_FROM_WIDTH_PER_TERM: usize = 3;

/// Which constraints a solve must satisfy. Its bound is valid whichever it uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Those of the last few solves.
    Near,
    /// Those that have been of use lately.
    Living,
    /// Every one.
    All,
}

/// The variables that a constraint's coefficients belong to.
#[derive(Clone, Debug)]
pub(super) enum Places {
    /// Consecutive ones, from this on.
    From(usize),
    /// In order.
    Listed(Box<[u32]>),
}

/// `coefficients · values >= at_least`, divided by a power of two near its length.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    places: Places,
    coefficients: Box<[f64]>,
    pub at_least: f64,
    pub tolerance: f64,
    /// What it was divided by.
    pub norm: f64,
    /// Turns a violation into a distance.
    per_length: f64,
    unscaled_tolerance: f64,
}

impl Constraint {
    /// Terms on the same variable add up.
    pub fn of_terms(mut terms: Vec<(usize, f64)>, at_least: f64, tolerance: f64) -> Self {
        terms.sort_by_key(|term| term.0);
        let first = terms.first().map_or(0, |term| term.0);
        let width = terms.last().map_or(0, |term| term.0 + 1 - first);
        if width >= SPARSE_FROM_WIDTH.max(SPARSE_FROM_WIDTH_PER_TERM * terms.len()) {
            let merged = terms.chunk_by(|left, right| left.0 == right.0);
            let (places, coefficients): (Vec<u32>, _) =
                merged.map(|same| (same[0].0 as u32, same.iter().map(|term| term.1).sum::<f64>())).unzip();
            return Self::new(Places::Listed(places.into()), coefficients, at_least, tolerance);
        }
        let mut coefficients = vec![0.0; width];
        terms.into_iter().for_each(|(variable, coefficient)| coefficients[variable - first] += coefficient);
        Self::new(Places::From(first), coefficients, at_least, tolerance)
    }

    pub fn new(places: Places, coefficients: Vec<f64>, at_least: f64, tolerance: f64) -> Self {
        let coefficients = coefficients.into();
        let mut constraint = Self {
            places,
            coefficients,
            at_least,
            tolerance,
            norm: 1.0,
            per_length: 1.0,
            unscaled_tolerance: tolerance,
        };
        constraint.normalise();
        constraint
    }

    /// Follows a change in the scale of some variables.
    pub fn rescale(&mut self, variables: &[usize], factor: f64) {
        for &variable in variables {
            self.slot(variable).into_iter().for_each(|slot| self.coefficients[slot] *= factor);
        }
        self.normalise();
    }

    fn normalise(&mut self) {
        let length =
            Some(dot(&self.coefficients, &self.coefficients).sqrt()).filter(|length| length.is_normal());
        let divisor = length.map_or(1.0, power_of_two);
        self.coefficients.iter_mut().chain([&mut self.at_least]).for_each(|entry| *entry /= divisor);
        self.norm *= divisor;
        self.per_length = length.map_or(1.0, |length| divisor / length);
        self.tolerance = (self.unscaled_tolerance / self.norm).max(1e-12);
    }

    /// Whether a constraint that should be tight has drifted no further than rounding explains.
    pub fn nearly_holds(&self, values: &[f64]) -> bool {
        self.violation(values) <= 100.0 * self.tolerance
    }

    pub fn violation(&self, values: &[f64]) -> f64 {
        self.at_least
            - match self.places {
                Places::From(first) => dot(&self.coefficients, &values[first..]),
                Places::Listed(_) => {
                    self.terms().map(|(variable, coefficient)| coefficient * values[variable]).sum()
                }
            }
    }

    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let variable = |slot: usize| match &self.places {
            Places::From(first) => first + slot,
            Places::Listed(variables) => variables[slot] as usize,
        };
        let slots = self.coefficients.iter().enumerate().filter(|(_, coefficient)| **coefficient != 0.0);
        slots.map(move |(slot, &coefficient)| (variable(slot), coefficient))
    }

    /// Subtracts `weight` times each coefficient from its variable's entry in `sums`, and adds its size to `sizes`.
    pub fn charge(&self, weight: f64, sums: &mut [f64], sizes: &mut [f64]) {
        let charge = |sum: &mut f64, size: &mut f64, coefficient: f64| {
            *sum -= weight * coefficient;
            *size += (weight * coefficient).abs();
        };
        if let Places::From(first) = self.places {
            let entries = sums[first..].iter_mut().zip(&mut sizes[first..]).zip(&self.coefficients);
            entries.for_each(|((sum, size), &coefficient)| charge(sum, size, coefficient));
        } else {
            self.terms().for_each(|(variable, coefficient)| {
                charge(&mut sums[variable], &mut sizes[variable], coefficient)
            });
        }
    }

    pub fn coefficient(&self, variable: usize) -> f64 {
        self.slot(variable).map_or(0.0, |slot| self.coefficients[slot])
    }

    fn slot(&self, variable: usize) -> Option<usize> {
        match &self.places {
            Places::From(first) => {
                Some(variable.wrapping_sub(*first)).filter(|&slot| slot < self.coefficients.len())
            }
            Places::Listed(variables) => variables.binary_search(&(variable as u32)).ok(),
        }
    }
}

/// Several partial sums, so that the compiler can use vector instructions.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) =
        (left.as_chunks::<8>(), right[..left.len()].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..8 {
            sums[lane] += left[lane] * right[lane];
        }
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}

#[derive(Clone, Debug, Default)]
pub(super) struct Constraints {
    pub all: Vec<Constraint>,
    last_used: Vec<u32>,
    near: Vec<usize>,
    clock: u32,
}

impl Constraints {
    pub fn push(&mut self, constraint: Constraint) -> usize {
        self.all.push(constraint);
        self.last_used.push(self.clock);
        self.all.len() - 1
    }

    /// Marks the start of a solve, and keeps only the latest constraints near.
    pub fn tick(&mut self, near_limit: usize) {
        self.clock += 1;
        if self.near.len() > near_limit {
            self.near.sort_by_key(|&index| std::cmp::Reverse(self.last_used[index]));
            self.near.truncate(near_limit * 2 / 3);
        }
    }

    pub fn near(&self) -> &[usize] {
        &self.near
    }

    pub fn touch(&mut self, index: usize) {
        self.last_used[index] = self.clock;
    }

    pub fn bring_near(&mut self, index: usize) {
        self.touch(index);
        if !self.near.contains(&index) {
            self.near.push(index);
        }
    }

    /// With its distance.
    fn violated(&self, index: usize, values: &[f64]) -> Option<(usize, f64)> {
        let violation = self.all[index].violation(values);
        (violation > self.all[index].tolerance).then_some((index, violation * self.all[index].per_length))
    }

    pub fn most_violated_near(&self, values: &[f64], is_active: &[bool]) -> Option<(usize, f64)> {
        let inactive = self.near.iter().filter(|&&index| !is_active[index]);
        inactive
            .filter_map(|&index| self.violated(index, values))
            .max_by(|left, right| left.1.total_cmp(&right.1))
            .map(|(index, _)| (index, self.all[index].violation(values)))
    }

    /// Brings up to `most` of the most violated constraints within reach near. Returns whether there were any.
    pub fn fetch(&mut self, values: &[f64], is_active: &[bool], reach: Reach, most: usize) -> bool {
        let oldest = match reach {
            Reach::Near => return false,
            Reach::Living => self.clock.saturating_sub(LIFETIME_SOLVES),
            Reach::All => 0,
        };
        let within =
            (0..self.all.len()).filter(|&index| self.last_used[index] >= oldest && !is_active[index]);
        let mut violated: Vec<_> = within.filter_map(|index| self.violated(index, values)).collect();
        violated.sort_by(|left, right| right.1.total_cmp(&left.1));
        violated.iter().take(most).for_each(|&(index, _)| self.bring_near(index));
        !violated.is_empty()
    }
}
