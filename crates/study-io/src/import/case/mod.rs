//! MATPOWER and PSS/E files.

mod common;
mod extensions;
mod matlab;
pub(super) mod matpower;
mod matpower_units;
pub(super) mod raw;
