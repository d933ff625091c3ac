//! Seeded streams of uniform numbers.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    Planning,
    Validation,
    /// Shifting the track of this id.
    CopyOf(&'a str),
}

/// Numbers strictly between 0 and 1, so that every quantile is finite.
#[derive(Clone)]
pub(crate) struct Uniforms(ChaCha8Rng);

impl Uniforms {
    /// The stream behind the scenarios. No storm shares it, so a stress test is fresh under any seed.
    pub(crate) fn for_scenarios(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// The stream of one sampled storm.
    pub(crate) fn for_storm(seed: u64, index: u64) -> Self {
        let mut generator = ChaCha8Rng::from_rng(&mut ChaCha8Rng::seed_from_u64(seed));
        generator.set_stream(index);
        Self(generator)
    }

    /// Stream number `index` of those that serve a purpose. No two purposes share one, whatever their seeds.
    pub(crate) fn for_purpose(purpose: Purpose, seed: u64, index: u64) -> Self {
        let (kind, track) = match purpose {
            Purpose::Planning => (1, 0),
            Purpose::Validation => (2, 0),
            // FNV-1a, since the standard library's hash may change.
            Purpose::CopyOf(id) => (
                3,
                id.bytes().fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
                    (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
                }),
            ),
        };
        let mut key = [0; 32];
        key.copy_from_slice([seed, kind, track, 0].map(u64::to_le_bytes).as_flattened());
        let mut generator = ChaCha8Rng::from_seed(key);
        generator.set_stream(index);
        Self(generator)
    }

    pub(crate) fn draw(&mut self) -> f64 {
        const BITS: u32 = 52;
        ((self.0.next_u64() >> (u64::BITS - BITS)) as f64 + 0.5) / (1_u64 << BITS) as f64
    }
}

/// The entry on which a uniform number falls when the weights are laid end to end.
pub(crate) fn pick(weights: impl Iterator<Item = f64> + Clone, uniform: f64) -> usize {
    let mut left = uniform * weights.clone().sum::<f64>();
    let mut picked = 0;
    for (index, weight) in weights.enumerate().filter(|&(_, weight)| weight > 0.0) {
        picked = index;
        left -= weight;
        if left < 0.0 {
            break;
        }
    }
    picked
}
