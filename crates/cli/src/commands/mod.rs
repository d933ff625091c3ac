//! One file for each command: its flags, and what it does.

pub mod check;
pub mod cluster;
pub mod forecast;
pub mod import;
pub mod plan;
