#![doc = include_str!("../README.md")]

mod audit;
mod infeasibility;
mod solution;

pub use audit::{Audit, Violation};
pub use infeasibility::Shortfall;
pub use solution::{BoundsPoint, Costs, OperatedPlan, OperationCost, Solution, StageSummary, Status, Timing};
