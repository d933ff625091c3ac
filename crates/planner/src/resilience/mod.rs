//! What a plan is checked against between rounds: the storms' patterns, and the full year.

mod damage;
mod days;
mod doomed;
mod findings;
mod patterns;
mod pricing;
mod progress;
mod shedding;
mod survival;

pub(crate) use damage::left_standing;
pub(crate) use findings::Findings;
pub(crate) use patterns::Patterns;
pub(crate) use progress::Progress;
pub(crate) use shedding::{Outages, Shedding};
