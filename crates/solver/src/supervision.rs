//! Ends a solve on time even where the backend does not listen.
//!
//! HiGHS calls nothing back while it presolves or solves a MILP's root, and both backends overrun their own time
//! limits there. So such a solve runs on a thread of its own, and reports its bounds and solutions as it goes. If
//! it does not answer a request to stop, the caller leaves with those, and the thread ends at its next callback.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::backend::{Engine, solver_thread};
use crate::{Options, Progress, Solution, SolverError, Status};

const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// How long a backend gets to stop by itself.
const GRACE: Duration = Duration::from_millis(400);

/// An engine that a solve which was left behind may still hold.
pub(crate) type SharedEngine = Arc<Mutex<Box<dyn Engine>>>;

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

enum Report {
    Bounds(Progress),
    Found(Vec<f64>, f64),
    Done(Result<Solution, SolverError>),
}

pub(crate) fn solve(engine: &SharedEngine, options: &Options) -> Result<Solution, SolverError> {
    let start = Instant::now();
    let should_stop = |progress| {
        options.interrupt.is_some_and(|interrupt| interrupt(progress))
            || options.time_limit_s.is_some_and(|limit_s| start.elapsed().as_secs_f64() >= limit_s)
    };
    let mut so_far = Solution::without_values(Status::Limit, f64::NEG_INFINITY);
    if should_stop(Progress::UNKNOWN) {
        return Ok(so_far);
    }
    let ((sender, reports), stop) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
    let work = {
        let (engine, stop) = (Arc::clone(engine), Arc::clone(&stop));
        let (limits, start) = (options.limits(), options.start.map(<[f64]>::to_vec));
        move || work(&engine, Options { start: start.as_deref(), ..limits }, &stop, &sender)
    };
    if solver_thread().spawn(work).is_err() {
        // Stopping late is better than not solving.
        return locked(engine).solve(options);
    }

    let mut stopped_at: Option<Instant> = None;
    while stopped_at.is_none_or(|stopped_at| stopped_at.elapsed() < GRACE) {
        match reports.recv_timeout(POLL_INTERVAL) {
            Ok(Report::Done(outcome)) => return outcome,
            Ok(Report::Bounds(progress)) => so_far.bound = so_far.bound.max(progress.bound),
            Ok(Report::Found(values, cost)) => (so_far.values, so_far.objective) = (values, cost),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(SolverError::Failed("its thread died".into())),
        }
        if stopped_at.is_none() && should_stop(Progress { bound: so_far.bound, objective: so_far.objective })
        {
            stop.store(true, Ordering::Relaxed);
            stopped_at = Some(Instant::now());
        }
    }
    Ok(so_far)
}

/// Solves, and reports to a caller who may have left.
fn work(engine: &SharedEngine, options: Options, stop: &AtomicBool, reports: &Sender<Report>) {
    let last = Mutex::new(Progress::UNKNOWN);
    let interrupt = |progress: Progress| {
        if std::mem::replace(&mut *locked(&last), progress) != progress {
            reports.send(Report::Bounds(progress)).ok();
        }
        stop.load(Ordering::Relaxed)
    };
    let on_solution = |values: &[f64], cost| _ = reports.send(Report::Found(values.to_vec(), cost));
    let options = Options { interrupt: Some(&interrupt), on_solution: Some(&on_solution), ..options };
    let outcome = locked(engine).solve(&options);
    reports.send(Report::Done(outcome)).ok();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Basis, Column};

    /// Finds a solution and a bound, and then hears nothing until it is released.
    struct Deaf(mpsc::Receiver<()>);

    impl Engine for Deaf {
        fn add_row(&mut self, _: (f64, f64), _: &[(Column, f64)]) {}
        fn set_bounds(&mut self, _: Column, _: (f64, f64)) {}
        fn set_basis(&mut self, _: &Basis) {}
        fn basis(&mut self) -> Option<Basis> {
            None
        }
        fn solve(&mut self, options: &Options) -> Result<Solution, SolverError> {
            options.on_solution.expect("solutions are asked for")(&[1.0], 7.0);
            options.interrupt.expect("bounds are asked for")(Progress { bound: 5.0, objective: 7.0 });
            self.0.recv().ok();
            Err(SolverError::Failed("too late".into()))
        }
    }

    #[test]
    fn a_backend_that_does_not_listen_is_left_behind_with_what_it_has_found() {
        let (_release, released) = mpsc::channel();
        let engine: SharedEngine = Arc::new(Mutex::new(Box::new(Deaf(released))));
        let once_bounded = |progress: Progress| progress.bound.is_finite();
        let solution = solve(&engine, &Options::new().interrupt(&once_bounded)).expect("a limit is no error");
        assert_eq!((solution.status, solution.bound, solution.objective), (Status::Limit, 5.0, 7.0));
        assert_eq!(solution.values, [1.0]);
    }
}
