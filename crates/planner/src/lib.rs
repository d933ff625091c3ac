#![doc = include_str!("../README.md")]

mod block;
mod engine;
mod error;
mod monolithic;
mod observer;
mod pipeline;
mod planner;
mod rerouting;
mod split;
mod watch;

pub use error::PlanError;
pub use observer::Observer;
pub use planner::{Method, Planner};
pub use stormgrid_solver::Backend;
