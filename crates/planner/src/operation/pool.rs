//! Dispatches that are already known. One that serves an outage usually serves several.

use std::collections::VecDeque;

/// How many of the latest dispatches are tried on each outage before any solver.
const CAPACITY: usize = 12;

pub(crate) struct DispatchPool<Known>(VecDeque<Known>);

impl<Known> DispatchPool<Known> {
    pub fn new() -> Self {
        Self(VecDeque::new())
    }

    pub fn add(&mut self, known: Known) {
        self.0.push_front(known);
        self.0.truncate(CAPACITY);
    }

    /// The latest that `fits`.
    pub fn find(&self, fits: impl Fn(&Known) -> bool) -> Option<&Known> {
        self.0.iter().find(|known| fits(known))
    }
}
