#![doc = include_str!("../README.md")]

#[macro_use]
mod setters;

mod assets;
mod candidate;
mod contingency;
mod cost;
mod data;
mod dispatch;
mod grid;
mod hours;
mod ids;
pub mod limits;
mod network;
mod plan;
mod power_flow;
mod problem;
mod rule;
mod settings;
#[cfg(feature = "proptest")]
pub mod strategies;
mod topology;
mod validation;

pub use assets::{Generator, StorageSite, WindSite};
pub use candidate::{Build, Candidate, CandidateKind};
pub use contingency::{Contingency, Outage, PricedOutage, RiskPricing};
pub use cost::{InvestmentCost, capital_recovery_factor};
pub use data::GridData;
pub use dispatch::{Dispatch, StepDispatch, Transfer};
pub use grid::Grid;
pub use hours::{Hours, Step};
pub use ids::{BusId, CandidateId, GeneratorId, LineId, LinkId, StorageSiteId, WindSiteId};
pub use network::{Bus, Line, Link, Position};
pub use plan::{Plan, StagePlan};
pub use power_flow::{AcBranch, Islands, PowerFlow, PowerFlowError};
pub use problem::{Problem, Problems, Subject};
pub use rule::{CostTerm, Investment, InvestmentRule};
pub use settings::{
    Commitment, ConverterLosses, Discounting, Formulation, Horizon, HvacSettings, HvdcSettings,
    OperationSettings, ResilienceSettings, StorageSettings, WindSettings,
};
pub use topology::Topology;
