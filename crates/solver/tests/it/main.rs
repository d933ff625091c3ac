//! Tests of the solver interface, each on every backend in the build.
#![allow(clippy::unwrap_used)]

mod edge_cases;
mod host_program;
mod light;
mod limits;
mod magnitudes;
mod mps;
mod programs;
mod properties;
mod warm_starts;
