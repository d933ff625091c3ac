//! Several plans of one study.

mod comparison;
mod losses;
mod sweep;

use std::time::Duration;

use stormgrid_benders::Monitor;
use stormgrid_results::Outcome;
use stormgrid_study::Study;

use crate::pipeline::{Setting, plan_from};
use crate::resilience::Progress;
use crate::watch::Watch;
use crate::{PlanError, Planner};

/// Plans one of `plans_left` studies, in an equal share of the time that `whole` has left.
fn plan_in_turn(
    planner: &Planner,
    whole: &Watch,
    plans_left: usize,
    study: &Study,
    progress: &mut Progress,
) -> Result<Outcome, PlanError> {
    if planner.sink.is_some() || planner.resume.is_some() {
        return Err(PlanError::BadInput(
            "checkpoints serve a single plan, not a comparison or a sweep".into(),
        ));
    }
    let left_s = if whole.should_stop() { 0.0 } else { whole.remaining_s().max(0.0) };
    let mut planner = planner.clone();
    planner.time_limit = Duration::try_from_secs_f64(left_s / plans_left as f64).ok();
    plan_from(Setting { planner: &planner, watch: &Watch::start(&planner), given: study }, progress)
}
