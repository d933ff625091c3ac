#![doc = include_str!("../README.md")]

mod backend;
mod highs;
mod integer;
mod mps;
mod options;
mod program;
mod scaling;
#[cfg(feature = "scip")]
mod scip;
mod simplex;
mod solution;
mod supervision;

pub use backend::{Backend, Solver, SolverError};
pub use options::{Options, Progress};
pub use program::{Column, Program, Row};
pub use solution::{Basis, BasisStatus, Solution, Status};
