#![doc = include_str!("../README.md")]

mod endurance;
mod investments;
mod network;
mod operation;
mod risk;
mod whole;
mod window;

pub use endurance::Endurance;
pub use investments::{InvestmentColumns, StageColumns};
pub use network::{Network, converter_corners};
pub use operation::{Operation, Requirement, SoftRow};
pub use risk::{LossAccount, add_loss_accounts, add_storm_losses, storm_loss_objective};
pub use whole::WholeModel;
pub use window::{Case, Objective, Rules, Span, StorageEnds, Window};

use std::ops::RangeInclusive;

fn at_most(limit: f64) -> RangeInclusive<f64> {
    f64::NEG_INFINITY..=limit
}

fn at_least(limit: f64) -> RangeInclusive<f64> {
    limit..=f64::INFINITY
}
