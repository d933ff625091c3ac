//! The inequality of one set of buses: what its loads lack is shed, or comes in over edges that a plan provides.
//!
//! An edge counts only in the direction of its flow, so that one line cannot rescue both of its ends. And since an
//! edge stands whole or not at all, its rating is rounded: above all, it gets no credit for more than is lacking.

use stormgrid_solver::Column;

use super::transport::Arc;

/// The shedding at `terminals`, the `arcs` that are used and the `sizes` together cover `need_mw`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct CutSet {
    /// In order.
    pub terminals: Vec<u32>,
    /// In order, each with the MW that it is credited with.
    pub arcs: Vec<(Arc, f64)>,
    pub sizes: Vec<(Column, f64)>,
    pub need_mw: f64,
}

/// Mixed-integer rounding of `shedding + Σ rating × used >= deficit`, in multiples of one rating.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rounding {
    unit_mw: f64,
    /// What the last of the units that the deficit takes must carry.
    remainder_mw: f64,
    pub need_mw: f64,
}

impl Rounding {
    /// A unit of at least the deficit clips the ratings, and does no more.
    pub fn new(deficit_mw: f64, unit_mw: f64) -> Self {
        let units = (deficit_mw / unit_mw).ceil();
        let remainder_mw = (deficit_mw - (units - 1.0) * unit_mw).clamp(0.0, unit_mw);
        Self { unit_mw, remainder_mw, need_mw: units * remainder_mw }
    }

    pub fn credit_mw(self, rating_mw: f64) -> f64 {
        let units = (rating_mw / self.unit_mw).floor();
        let rest_mw = (rating_mw - units * self.unit_mw).clamp(0.0, self.remainder_mw);
        (units * self.remainder_mw + rest_mw).min(self.need_mw)
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::Rounding;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn rounding_keeps_every_whole_choice_of_lines(
            deficit_mw in 1.0..900.0_f64, unit_mw in 10.0..1000.0, ratings_mw in vec(1.0..400.0_f64, 1..6),
        ) {
            let rounding = Rounding::new(deficit_mw, unit_mw);
            for choice in 0..1 << ratings_mw.len() {
                let used = || (0..ratings_mw.len()).filter(|line| choice >> line & 1 == 1).map(|line| ratings_mw[line]);
                let shed_mw = (deficit_mw - used().sum::<f64>()).max(0.0);
                let credit_mw: f64 = used().map(|rating_mw| rounding.credit_mw(rating_mw)).sum();
                prop_assert!(shed_mw + credit_mw >= rounding.need_mw - 1e-9);
            }
        }
    }
}
