#![doc = include_str!("../README.md")]

mod builder;
mod coverage;
mod curve;
mod custom;
mod element;
mod error;
mod exposure;
mod hazard;
pub mod limits;
mod odds;
mod pattern;
mod random;
mod ranking;
mod reduction;
mod scenario;
mod settings;
mod source;
mod speeds;
mod wind;

pub use builder::HazardBuilder;
pub use coverage::Coverage;
pub use curve::{Curve, FragilityCurve};
pub use custom::Custom;
pub use element::Element;
pub use error::Error;
pub use exposure::{Exposure, StormSample};
pub use hazard::Hazard;
pub use pattern::{NoPatterns, Outage, Pattern, PatternSet};
pub use reduction::Reduction;
pub use scenario::Scenario;
pub use settings::{PatternRule, Settings};
pub use source::{ModelError, Source, StormModel};
pub use speeds::{SpeedDistribution, Speeds};
pub use stormgrid_globe::Position;
pub use wind::{Fix, HollandProfile, Track, WindField, WindSettings};
