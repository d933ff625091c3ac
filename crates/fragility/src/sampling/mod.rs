//! Storms drawn by importance, each with one uniform number for each asset.
//!
//! [`Winds`] holds what is costly: every storm's peak wind over a [`Layout`]. A [`Sampler`] applies them to
//! [`Asset`]s and draws. Studies wrap all this in their `StormSampler`.

mod asset;
mod layout;
mod model;
mod sampler;
mod storms;
mod winds;

pub use asset::{Asset, CurveReading};
pub use layout::Layout;
pub use sampler::{Draw, Failure, Sampler};
pub use storms::{Chance, Storm};
pub use winds::Winds;
