//! Whether a plan holds up outside the sample of storms that it was made on.

use stormgrid_results::{OperatedPlan, PlanningSample, Validation};
use stormgrid_study::Study;

use super::{Progress, Setting};
use crate::operation::storm::StormOperator;
use crate::run::PlanError;
use crate::stress::Validator;

/// A plan is much worse in fresh storms if it surely loses this many times as much there...
const MUCH_WORSE: f64 = 1.25;
/// ...and if the difference is this share of what doing nothing loses.
const LEAST_SHARE_OF_LOSS: f64 = 0.02;
/// The sample doubles up to this many times its first size.
const LARGEST_GROWTH: usize = 8;

/// What fresh storms say of one round's plan.
#[derive(Default)]
pub(super) struct Verdict {
    /// `None` if the run was stopped first.
    pub validation: Option<Validation>,
    /// How many storms to plan against next, if more.
    pub more_storms: Option<usize>,
}

/// `model` is the study as it was planned, and the sample may grow only if another round `may_follow`.
pub(super) fn check(
    setting: Setting,
    model: &Study,
    progress: &Progress,
    best: &OperatedPlan,
    may_follow: bool,
) -> Result<Verdict, PlanError> {
    let Setting { run, given, .. } = setting;
    let Some(hurricane) = given.hurricane() else { return Ok(Verdict::default()) };
    // Each round has storms of its own, so the last plan has seen none of those that judge it.
    let seed = hurricane.hazard.settings().seed.wrapping_add(progress.rounds.len() as u64);
    let validator = Validator::draw(run, given, &best.plan, hurricane.sampling.validation_storms, seed)?;
    let Some(mut validation) = validator.validation() else { return Ok(Verdict::default()) };

    let mut sample = PlanningSample::default();
    sample.storms = progress.planning_storms;
    sample.unserved_mwh_per_year = sampled_mwh_per_year(setting, model, best)?;
    let (least_mwh, cap_mwh) = (validation.plan.interval[0], model.grid().risk.max_unserved_mwh_per_year);
    sample.is_too_small = cap_mwh.is_some_and(|most_mwh| least_mwh > most_mwh)
        || least_mwh > MUCH_WORSE * sample.unserved_mwh_per_year
            && least_mwh - sample.unserved_mwh_per_year
                > LEAST_SHARE_OF_LOSS * validation.doing_nothing.unserved_mwh_per_year;
    let may_grow = may_follow
        && !validation.partial
        && sample.storms < LARGEST_GROWTH * hurricane.sampling.planning_storms;
    let more_storms = (sample.is_too_small && may_grow).then_some(2 * sample.storms);
    validation.planning = Some(sample);
    if more_storms.is_none() {
        let benefits = validator.benefits()?;
        validation.partial |= benefits.is_none();
        validation.benefits = benefits.unwrap_or_default();
    }
    Ok(Verdict { validation: Some(validation), more_storms })
}

/// What the plan is expected to lose in the sample, without the study's listed outages.
fn sampled_mwh_per_year(setting: Setting, model: &Study, best: &OperatedPlan) -> Result<f64, PlanError> {
    let (grid, listed) = (model.grid(), setting.given.grid().priced_outages.len());
    let mut total_mwh: f64 = best.stages.iter().map(|year| year.expected_storm_shedding_mwh).sum();
    // A limit must not take this figure from a validation that is done.
    let operators = if listed > 0 {
        StormOperator::all(grid, &best.plan, setting.run.settings.solver)?
    } else {
        Vec::new()
    };
    for outage in &grid.priced_outages[..listed] {
        for operator in &operators {
            let storm_mwh = grid.during(outage).outage_h() * operator.loss(outage, &())?.unserved_mw;
            total_mwh -= grid.risk.storms_per_year * outage.probability * storm_mwh;
        }
    }
    Ok(total_mwh.max(0.0) / best.stages.len() as f64)
}
