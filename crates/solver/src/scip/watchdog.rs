//! A thread that interrupts long simplex runs, during which SCIP calls nothing back.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::Program;

/// Smaller programs get through an LP too quickly to be worth a thread.
const WATCH_FROM_TERMS: usize = 20_000;
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// A solver's address, handed to the watchdog only to raise the solver's interrupt flag.
pub(super) struct Remote<T>(pub *mut T);

// SAFETY: sharing an address is harmless; each use of it is in an unsafe block of its own.
#[allow(unsafe_code)]
unsafe impl<T> Sync for Remote<T> {}

impl<T> Remote<T> {
    pub fn address(&self) -> *mut T {
        self.0
    }
}

/// Runs `solve` here while another thread calls `poll` now and then. No poll outlasts this call.
pub(super) fn watched<T>(program: &Program, poll: Option<impl Fn() + Send>, solve: impl FnOnce() -> T) -> T {
    let Some(poll) = poll.filter(|_| program.terms.len() >= WATCH_FROM_TERMS) else {
        return solve();
    };
    std::thread::scope(|scope| {
        let (_running, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            while finished.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                poll();
            }
        });
        solve()
    })
}
