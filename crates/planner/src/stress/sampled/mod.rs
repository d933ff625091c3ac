//! Sampled storms: as priced outages to plan against, and as a test of a plan on storms that it has never seen.

mod benefits;
mod estimate;
mod phases;
mod strikes;
mod validation;

use stormgrid_study::{HurricaneMode, Study};

pub(crate) use phases::with_planning_storms;
#[cfg(feature = "mpi")]
pub(crate) use strikes::Strikes;
pub(crate) use validation::Validator;

pub(crate) fn is_sampled(study: &Study) -> bool {
    study.hurricane().is_some_and(|hurricane| hurricane.mode == HurricaneMode::Sampled)
}
