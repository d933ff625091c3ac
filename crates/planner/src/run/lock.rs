//! Locking that outlives another thread's panic.

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) fn locked<Value>(mutex: &Mutex<Value>) -> MutexGuard<'_, Value> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
