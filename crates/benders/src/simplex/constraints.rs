//! The master's inequalities, stored densely and scanned in the order in which they are likely to matter.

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

/// `coefficients · values[first..] >= at_least`, scaled to unit length.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub first: usize,
    pub coefficients: Box<[f64]>,
    pub at_least: f64,
    pub tolerance: f64,
    /// What it was divided by.
    pub norm: f64,
}

impl Constraint {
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

    pub fn touch(&mut self, index: usize) {
        self.last_used[index] = self.clock;
    }

    pub fn bring_near(&mut self, index: usize) {
        self.touch(index);
        if !self.near.contains(&index) {
            self.near.push(index);
        }
    }

    fn violated(&self, index: usize, values: &[f64]) -> Option<(usize, f64)> {
        let violation = self.all[index].violation(values);
        (violation > self.all[index].tolerance).then_some((index, violation))
    }

    pub fn most_violated_near(&self, values: &[f64], is_active: &[bool]) -> Option<(usize, f64)> {
        let inactive = self.near.iter().filter(|&&index| !is_active[index]);
        inactive
            .filter_map(|&index| self.violated(index, values))
            .max_by(|left, right| left.1.total_cmp(&right.1))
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
