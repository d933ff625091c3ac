#![doc = include_str!("../README.md")]

mod backend;
mod highs;
mod mps;
mod options;
mod program;
#[cfg(feature = "scip")]
mod scip;
mod solution;

pub use backend::{Backend, Solver, SolverError};
pub use options::{Options, Progress};
pub use program::{Column, Program, Row};
pub use solution::{Basis, BasisStatus, Solution, Status};
