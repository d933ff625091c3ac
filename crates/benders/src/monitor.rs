//! How a caller watches and stops a solve.

use crate::{BendersError, Memory};

/// How far rounding and the solvers' tolerances can lift a bound above a cost: this share of it, and this much.
const ROUNDING: (f64, f64) = (1e-6, 1e-8);

/// What is known about the optimum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// Nothing costs less; negative infinity until something is proven.
    pub lower: f64,
    /// The cost of the best point; infinite until there is one.
    pub upper: f64,
}

impl Bounds {
    /// A bound and a cost. A bound that only rounding has lifted above the cost is lowered to it.
    ///
    /// # Errors
    ///
    /// [`BendersError::Contradiction`] if it lies further above.
    pub fn checked(lower: f64, upper: f64) -> Result<Self, BendersError> {
        if lower.is_nan() || lower - upper > ROUNDING.0 * upper.abs() + ROUNDING.1 {
            let cause = format!("the bound {lower} lies above {upper}, the cost of a feasible solution");
            return Err(BendersError::Contradiction(cause));
        }
        Ok(Self { lower: lower.min(upper), upper })
    }
}

/// Watches a solve. `()` watches nothing.
pub trait Monitor: Sync {
    /// Asked often, from any thread. Once it returns `true`, it must keep doing so.
    fn should_stop(&self) -> bool {
        false
    }

    /// How long it will be at most until `should_stop` returns `true`. A solver that is left behind in a step
    /// that cannot be interrupted then ends by itself soon after.
    fn remaining_s(&self) -> f64 {
        f64::INFINITY
    }

    /// Told the bounds between steps of the search, whether or not they moved.
    fn on_bounds(&self, _bounds: Bounds) {}

    /// Offered what a later solve could resume from. Calling `memory` copies every cut.
    fn on_memory(&self, _memory: &dyn Fn() -> Memory) {}
}

impl Monitor for () {}
