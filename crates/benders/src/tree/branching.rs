//! Reliability branching: probe a variable until its average gains can be trusted.

use crate::relaxed_master::{Ranges, RelaxedMaster};

const RELIABLE_AFTER: u32 = 8;
const PROBE_PIVOTS: usize = 30;
/// Probing stops after this many candidates in a row fail to beat the best.
const LOOKAHEAD: usize = 8;

/// A division into `integer <= below` and `integer > below`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    pub integer: usize,
    pub below: i16,
    /// A proven bound for each side.
    pub bounds: [f64; 2],
    /// How far the solution lies from each side, if it is fractional.
    pub distances: Option<[f64; 2]>,
}

impl Split {
    pub fn at(integer: usize, below: i16, bound: f64) -> Self {
        Self { integer, below, bounds: [bound; 2], distances: None }
    }
}

/// By integer and side, the sum and the number of the gains seen for each unit of distance.
#[derive(Debug)]
pub(super) struct PseudoCosts(Vec<[(f64, u32); 2]>);

impl PseudoCosts {
    pub fn new(integers: usize) -> Self {
        Self(vec![[(0.0, 0); 2]; integers])
    }

    pub fn record(&mut self, integer: usize, side: usize, distance: f64, gain: f64) {
        if gain.is_finite() && distance > 1e-3 {
            let (sum, count) = &mut self.0[integer][side];
            (*sum, *count) = (*sum + gain.max(0.0) / distance, *count + 1);
        }
    }

    fn expected(&self, integer: usize, distances: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|side| match self.0[integer][side] {
            (_, 0) => f64::MAX.sqrt() * distances[side],
            (sum, count) => distances[side] * sum / f64::from(count),
        })
    }

    /// The best split of a fractional solution; `None` if it is whole.
    pub fn choose(
        &mut self,
        relaxed: &mut RelaxedMaster,
        ranges: &Ranges,
        values: &[f64],
        bound: f64,
    ) -> Option<Split> {
        let floor = 1e-7 * (1.0 + bound.abs());
        let score = |gains: [f64; 2]| gains.map(|gain| gain.clamp(floor, 1e12)).iter().product::<f64>();
        let fractional = values.iter().enumerate().filter(|(_, value)| value.fract() != 0.0);
        let mut candidates: Vec<_> = fractional
            .map(|(integer, value)| {
                let distances = [value - value.floor(), value.ceil() - value];
                (score(self.expected(integer, distances)), integer, distances)
            })
            .collect();
        candidates.sort_by(|left, right| right.0.total_cmp(&left.0));

        let (mut best, mut failures): (Option<(f64, Split)>, _) = (None, 0);
        for (mut merit, integer, distances) in candidates {
            let below = values[integer].floor();
            let mut split = Split { distances: Some(distances), ..Split::at(integer, below as i16, bound) };
            if !relaxed.simplex.is_large() && self.0[integer].iter().any(|&(_, count)| count < RELIABLE_AFTER)
            {
                let sides = [(ranges[integer].0.into(), below), (below + 1.0, ranges[integer].1.into())];
                split.bounds = sides.map(|(least, most)| {
                    relaxed.simplex.probe(relaxed.integers[integer], least, most, PROBE_PIVOTS).max(bound)
                });
                (0..2)
                    .for_each(|side| self.record(integer, side, distances[side], split.bounds[side] - bound));
                merit = score(split.bounds.map(|side_bound| side_bound - bound));
            }
            if best.is_none_or(|best| merit > best.0) {
                (best, failures) = (Some((merit, split)), 0);
            } else if failures == LOOKAHEAD {
                break;
            } else {
                failures += 1;
            }
        }
        best.map(|(_, split)| split)
    }
}
