#![doc = include_str!("../README.md")]

mod block;
mod checkpoint;
mod classic;
mod engine;
mod error;
mod executor;
mod experiments;
mod explain;
mod export;
mod lock;
mod monolithic;
mod observer;
mod pipeline;
mod planner;
mod rerouting;
mod resilience;
mod split;
mod stress;
mod watch;

pub use checkpoint::Checkpoint;
pub use error::PlanError;
#[cfg(feature = "mpi")]
pub use executor::cluster::{Cluster, Traffic};
pub use export::NamedModel;
pub use observer::Observer;
pub use planner::{Method, Planner};
pub use stormgrid_solver::Backend;
pub use stress::StressSettings;
