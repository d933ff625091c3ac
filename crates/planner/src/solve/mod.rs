//! From one grid to one proven plan.

mod classic;
mod conclusion;
mod engine;
mod hardening;
mod monolithic;
mod split;

pub(crate) use conclusion::conclude;
pub(crate) use engine::Engine;
pub(crate) use monolithic::check_size;
pub(crate) use split::Split;
