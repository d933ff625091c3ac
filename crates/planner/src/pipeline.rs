//! From a study to its outcome.

use stormgrid_results::Outcome;
use stormgrid_study::Study;

use crate::engine::Engine;
use crate::watch::Watch;
use crate::{PlanError, Planner};

pub(crate) fn plan(planner: &Planner, watch: &Watch, study: &Study) -> Result<Outcome, PlanError> {
    Ok(study.outcome(Engine::new(planner, watch).solve(study.grid())?))
}
