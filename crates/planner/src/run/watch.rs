//! The clock of a run, its stop signal, and the record of its bounds.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use stormgrid_benders::{Bounds, Monitor};
use stormgrid_results::BoundsPoint;

use super::{Observer, Settings, locked};

/// A longer history is thinned to half.
const MAX_HISTORY: usize = 2000;

pub(crate) struct Watch {
    start: Instant,
    time_limit: Option<Duration>,
    has_stopped: AtomicBool,
    /// The seconds before the limit that are kept for later work, as the bits of a float.
    reserved_s: AtomicU64,
    /// Until there is a plan, later work would have nothing to work on.
    has_plan: AtomicBool,
    history: Mutex<Vec<BoundsPoint>>,
    pub observer: Arc<dyn Observer>,
}

impl Watch {
    pub fn start(settings: &Settings) -> Self {
        Self {
            start: Instant::now(),
            time_limit: settings.time_limit,
            has_stopped: AtomicBool::new(false),
            reserved_s: AtomicU64::new(0),
            has_plan: AtomicBool::new(false),
            history: Mutex::default(),
            observer: Arc::clone(&settings.observer),
        }
    }

    pub fn elapsed_s(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// Whether any work has been told to stop.
    pub fn has_stopped(&self) -> bool {
        self.has_stopped.load(Ordering::Relaxed)
    }

    /// Does `work` with a limit that leaves this share of the remaining time for what follows, once there is a plan.
    pub fn reserving<T>(&self, share: f64, work: impl FnOnce() -> T) -> T {
        let reserved_s = Some(share * self.remaining_s().max(0.0)).filter(|seconds| seconds.is_finite());
        self.reserved_s.store(reserved_s.unwrap_or(0.0).to_bits(), Ordering::Relaxed);
        let result = work();
        self.reserved_s.store(0, Ordering::Relaxed);
        // An observer that has asked to stop will ask again.
        self.has_stopped
            .fetch_and(self.remaining_s() <= 0.0 || self.observer.should_stop(), Ordering::Relaxed);
        result
    }

    /// Notes the bounds and tells the observer, if they have moved.
    pub fn record(&self, lower_musd: f64, upper_musd: f64) {
        self.has_plan.store(upper_musd.is_finite(), Ordering::Relaxed);
        let point = BoundsPoint::new(self.elapsed_s(), lower_musd, upper_musd);
        let mut history = locked(&self.history);
        let last = history.last().copied().unwrap_or_default();
        if (last.lower_musd, last.upper_musd) == (point.lower_musd, point.upper_musd) {
            return;
        }
        if history.len() == MAX_HISTORY {
            *history = history.iter().copied().step_by(2).collect();
        }
        history.push(point);
        drop(history);
        self.observer.on_bounds(&point);
    }

    /// The bounds recorded since the last call.
    pub fn take_history(&self) -> Vec<BoundsPoint> {
        std::mem::take(&mut locked(&self.history))
    }
}

impl Monitor for Watch {
    fn should_stop(&self) -> bool {
        if self.remaining_s() <= 0.0 || self.observer.should_stop() {
            self.has_stopped.store(true, Ordering::Relaxed);
        }
        self.has_stopped.load(Ordering::Relaxed)
    }

    fn remaining_s(&self) -> f64 {
        let reserved_s = if self.has_plan.load(Ordering::Relaxed) {
            f64::from_bits(self.reserved_s.load(Ordering::Relaxed))
        } else {
            0.0
        };
        self.time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64() - self.elapsed_s() - reserved_s)
    }

    fn on_bounds(&self, bounds: Bounds) {
        self.record(bounds.lower, bounds.upper);
    }
}
