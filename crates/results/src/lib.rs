#![doc = include_str!("../README.md")]

mod audit;
mod fit;
mod infeasibility;
mod named_plan;
mod outcome;
mod plan_matching;
mod plan_report;
mod solution;
mod summary;

pub use audit::{Audit, Violation};
pub use fit::{ClusteringFit, ForecastFit, ForecastPoint, SeriesFit};
pub use infeasibility::Shortfall;
pub use named_plan::{BuiltLine, BuiltStorage, BuiltWind, NamedPlan};
pub use outcome::Outcome;
pub use plan_matching::PlanMismatch;
pub use plan_report::{NamedContingency, PlanReport};
pub use solution::{BoundsPoint, Costs, OperatedPlan, OperationCost, Solution, StageSummary, Status, Timing};
