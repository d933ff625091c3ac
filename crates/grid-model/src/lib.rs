#![doc = include_str!("../README.md")]

#[macro_use]
mod setters;

mod assets;
mod branch;
mod candidate;
mod contingency;
mod cost;
mod data;
mod dispatch;
mod grid;
mod hardening;
mod hours;
mod ids;
mod investment;
pub mod limits;
mod network;
mod phase;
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
pub use branch::BranchId;
pub use candidate::{Build, Candidate, CandidateKind};
pub use contingency::{Contingency, Outage, PricedOutage, RiskPricing};
pub use cost::{InvestmentCost, capital_recovery_factor};
pub use data::GridData;
pub use dispatch::{Dispatch, StepDispatch, Transfer};
pub use grid::Grid;
pub use hardening::Hardening;
pub use hours::{Hours, Step};
pub use ids::{BusId, CandidateId, GeneratorId, HardeningId, LineId, LinkId, StorageSiteId, WindSiteId};
pub use investment::{Investment, InvestmentKind, Offer};
pub use network::{Bus, Line, Link};
pub use phase::Phase;
pub use plan::{Plan, StagePlan};
pub use power_flow::{AcBranch, FlowPattern, Islands, PowerFlow, PowerFlowError};
pub use problem::{Problem, Problems, Subject};
pub use rule::{CostTerm, InvestmentRule};
pub use settings::{
    Commitment, ConverterLosses, Discounting, Formulation, Horizon, HvacSettings, HvdcSettings,
    OperationSettings, ResilienceSettings, StorageSettings, WindSettings,
};
pub use stormgrid_globe::Position;
pub use topology::Topology;
