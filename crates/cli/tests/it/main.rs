//! The `stormgrid` binary, run as a user runs it.

mod bad_input;
mod data;
#[cfg(unix)]
mod mishaps;
mod planning;
mod sandbox;
