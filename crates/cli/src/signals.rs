//! Ctrl-C and `SIGTERM` as requests to stop with what has been found.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// What shells report for a process that Ctrl-C has ended.
const ABORTED: i32 = 130;

#[derive(Debug, Default)]
pub struct Interruption {
    is_requested: Arc<AtomicBool>,
    may_abort: Arc<AtomicBool>,
}

impl Interruption {
    pub fn listen() -> io::Result<Self> {
        let interruption = Self::default();
        flag::register_conditional_shutdown(SIGINT, ABORTED, Arc::clone(&interruption.may_abort))?;
        for signal in [SIGINT, SIGTERM] {
            flag::register(signal, Arc::clone(&interruption.is_requested))?;
        }
        Ok(interruption)
    }

    pub fn is_requested(&self) -> bool {
        self.is_requested.load(Ordering::Relaxed)
    }

    /// Lets the next Ctrl-C end the process. The first signal does not do this itself, since `timeout` and
    /// job schedulers deliver one request twice: to the process and to its group.
    pub fn allow_abort(&self) {
        self.may_abort.store(true, Ordering::SeqCst);
    }
}

/// Makes a write past `ulimit -f` an error that can be reported, where it would kill the process.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

/// Ends the process without running the solvers' static destructors, since a solver that did not hear the
/// request to stop may still be at work.
pub fn exit_at_once(code: i32) -> ! {
    io::stdout().flush().ok();
    signal_hook::low_level::exit(code)
}
