//! Random numbers that are the same for a seed on every machine and in every release.

use std::ops::RangeInclusive;

/// The SplitMix64 generator.
pub struct Dice(pub u64);

impl Dice {
    /// From 0 to below 1.
    fn share(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.share() < probability
    }

    pub fn whole(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + (self.share() * (range.end() - range.start() + 1) as f64) as usize
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.whole(0..=items.len() - 1)].clone()
    }

    /// A number of three digits, each order of magnitude as likely as any other.
    pub fn size(&mut self, range: &RangeInclusive<f64>) -> f64 {
        let size = range.start() * (range.end() / range.start()).powf(self.share());
        format!("{size:.2e}").parse().unwrap_or(size)
    }
}
