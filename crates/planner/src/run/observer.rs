//! How a caller follows and cancels a run.

use stormgrid_results::BoundsPoint;

/// Told of a run's progress, and asked whether to stop it. Any method may be called from any thread.
pub trait Observer: Send + Sync {
    /// A bound has moved.
    fn on_bounds(&self, _bounds: &BoundsPoint) {}

    /// The run has reached a new phase, such as a round of the resilience loop.
    fn on_message(&self, _message: &str) {}

    /// A long task has finished `done` of its `total` items.
    fn on_progress(&self, _task: &str, _done: usize, _total: usize) {}

    /// Asked often. Return `true` to end the run with the best plan so far.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Observer for () {}

impl<T: Observer + ?Sized> Observer for std::sync::Arc<T> {
    fn on_bounds(&self, bounds: &BoundsPoint) {
        T::on_bounds(self, bounds);
    }

    fn on_message(&self, message: &str) {
        T::on_message(self, message);
    }

    fn on_progress(&self, task: &str, done: usize, total: usize) {
        T::on_progress(self, task, done, total);
    }

    fn should_stop(&self) -> bool {
        T::should_stop(self)
    }
}
