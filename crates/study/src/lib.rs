#![doc = include_str!("../README.md")]

mod builder;
mod exposure;
mod fingerprint;
mod growth;
mod hazard_report;
mod hurricane;
mod profiles;
mod sampler;
mod sampling;
mod study;
mod year;

pub use builder::StudyBuilder;
pub use growth::LoadForecast;
pub use hurricane::{Hurricane, HurricaneMode};
pub use profiles::{Profiles, Series};
pub use sampler::{Damage, SampledStorm, StormSampler};
pub use sampling::Sampling;
pub use study::Study;

use stormgrid_grid_model::{Problem, Subject};

/// A problem with a dotted key of the study's settings.
fn setting_problem(key: impl Into<String>, cause: impl ToString) -> Problem {
    Problem::new(Subject::Settings, key, cause.to_string())
}
