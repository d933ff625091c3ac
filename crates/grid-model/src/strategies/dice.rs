//! Choices that are read from random bytes. A byte of 0 makes the plainest choice, so they shrink well.

use std::ops::RangeInclusive;

use proptest::prelude::{Strategy, any};

use crate::BusId;

const ROLLS: usize = 256;

#[derive(Debug)]
pub(super) struct Dice {
    rolls: Vec<u8>,
    used: usize,
}

impl Dice {
    pub fn strategy() -> impl Strategy<Value = Self> {
        proptest::collection::vec(any::<u8>(), ROLLS).prop_map(|rolls| Self { rolls, used: 0 })
    }

    /// From 0 up to, but without, 1.
    fn fraction(&mut self) -> f64 {
        let roll = self.rolls[self.used % ROLLS];
        self.used += 1;
        f64::from(roll) / 256.0
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.fraction() >= 1.0 - probability
    }

    pub fn count(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + (self.fraction() * (range.end() - range.start() + 1) as f64) as usize
    }

    pub fn whole(&mut self, range: RangeInclusive<usize>) -> f64 {
        self.count(range) as f64
    }

    pub fn percent(&mut self, range: RangeInclusive<usize>) -> f64 {
        self.whole(range) / 100.0
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.count(0..=options.len() - 1)]
    }

    /// One element of a table that is not empty, with the given probability.
    pub fn maybe<'a, T>(&mut self, probability: f64, table: &'a mut [T]) -> Option<&'a mut T> {
        let index = self.count(0..=table.len().saturating_sub(1));
        table.get_mut(index).filter(|_| self.chance(probability))
    }

    /// One of the first `bus_count` buses.
    pub fn bus(&mut self, bus_count: usize) -> BusId {
        BusId::from_index(self.count(0..=bus_count - 1))
    }

    /// Two different buses among the first `bus_count`.
    pub fn ends(&mut self, bus_count: usize) -> (BusId, BusId) {
        let from = self.bus(bus_count);
        (from, BusId::from_index((from.index() + self.count(1..=bus_count - 1)) % bus_count))
    }
}
