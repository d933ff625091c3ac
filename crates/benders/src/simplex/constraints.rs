//! The master's inequalities, stored densely and scanned in the order in which they are likely to matter.

use super::power_of_two;

/// A constraint that has not entered a basis for this many solves is skipped by [`Reach::Living`].
const LIFETIME_SOLVES: u32 = 500;
/// How many violated constraints one scan of the pool brings near.
const FETCHED_PER_SCAN: usize = 16;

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

/// `coefficients · values[first..] >= at_least`, divided by a power of two near its length.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub first: usize,
    pub coefficients: Box<[f64]>,
    pub at_least: f64,
    pub tolerance: f64,
    /// What it was divided by.
    pub norm: f64,
    /// Turns a violation into a distance.
    per_length: f64,
    unscaled_tolerance: f64,
}

impl Constraint {
    pub fn new(first: usize, coefficients: Vec<f64>, at_least: f64, tolerance: f64) -> Self {
        let coefficients = coefficients.into();
        let mut constraint = Self {
            first,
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
        for variable in variables {
            self.coefficients
                .get_mut(variable.wrapping_sub(self.first))
                .into_iter()
                .for_each(|entry| *entry *= factor);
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
        self.at_least - dot(&self.coefficients, &values[self.first..])
    }

    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        (self.first..).zip(self.coefficients.iter().copied()).filter(|&(_, coefficient)| coefficient != 0.0)
    }

    pub fn coefficient(&self, variable: usize) -> f64 {
        self.coefficients.get(variable.wrapping_sub(self.first)).copied().unwrap_or(0.0)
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

    /// Brings the most violated constraints within reach near. Returns whether there were any.
    pub fn fetch(&mut self, values: &[f64], is_active: &[bool], reach: Reach) -> bool {
        let oldest = match reach {
            Reach::Near => return false,
            Reach::Living => self.clock.saturating_sub(LIFETIME_SOLVES),
            Reach::All => 0,
        };
        let within =
            (0..self.all.len()).filter(|&index| self.last_used[index] >= oldest && !is_active[index]);
        let mut violated: Vec<_> = within.filter_map(|index| self.violated(index, values)).collect();
        violated.sort_by(|left, right| right.1.total_cmp(&left.1));
        violated.iter().take(FETCHED_PER_SCAN).for_each(|&(index, _)| self.bring_near(index));
        !violated.is_empty()
    }
}
