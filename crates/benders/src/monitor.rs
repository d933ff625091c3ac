//! How a caller watches and stops a solve.

use crate::Memory;

/// What is known about the optimum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// Nothing costs less; negative infinity until something is proven.
    pub lower: f64,
    /// The cost of the best point; infinite until there is one.
    pub upper: f64,
}

/// Watches a solve. `()` watches nothing.
pub trait Monitor: Sync {
    /// Asked often, from any thread. Once it returns `true`, it must keep doing so.
    fn should_stop(&self) -> bool {
        false
    }

    /// Told the bounds between steps of the search, whether or not they moved.
    fn on_bounds(&self, _bounds: Bounds) {}

    /// Offered what a later solve could resume from. Calling `memory` copies every cut.
    fn on_memory(&self, _memory: &dyn Fn() -> Memory) {}
}

impl Monitor for () {}
