//! The part of a group's integer space that the search is looking at.

use crate::relaxed_master::{Assignment, Ranges};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Restriction {
    pub ranges: Ranges,
    pub excluded: Vec<Assignment>,
}

impl Restriction {
    pub fn only(assignment: &[i16]) -> Self {
        Self { ranges: assignment.iter().map(|&value| (value, value)).collect(), excluded: Vec::new() }
    }

    pub fn admits(&self, assignment: &[i16]) -> bool {
        let within =
            self.ranges.iter().zip(assignment).all(|(&(least, most), value)| (least..=most).contains(value));
        within && !self.excluded.iter().any(|excluded| excluded == assignment)
    }

    pub fn meets(&self, ranges: &[(i16, i16)]) -> bool {
        self.ranges.iter().zip(ranges).all(|(ours, theirs)| ours.0.max(theirs.0) <= ours.1.min(theirs.1))
    }

    /// The first variable outside its range, with the largest value below the border that it crosses.
    pub fn crossing(&self, values: &[f64]) -> Option<(usize, i16)> {
        self.ranges.iter().zip(values).enumerate().find_map(|(integer, (&(least, most), &value))| {
            let below = (value < f64::from(least)).then(|| (integer, least - 1));
            below.or((value > f64::from(most)).then_some((integer, most)))
        })
    }
}
