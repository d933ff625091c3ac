//! Draws storms and has their losses worked out in batches.
//!
//! Storms go in waves of consecutive draws, and only whole waves count: within one, the harmless storms finish
//! first. No size depends on the threads or ranks, so neither do the results.

use std::ops::Range;

use stormgrid_results::StormStress;

use super::Target;
use super::aftermath::{Loss, Strike};
use super::statistics::Record;
use super::threat::{Sample, Threat};
use crate::run::PlanError;
use crate::stress::{Tally, unless_stopped};

/// `None` if the run was stopped before the first wave was done.
pub(super) fn run(
    target: &Target,
    threat: &Threat,
    task: &str,
    count: usize,
) -> Result<Option<StormStress>, PlanError> {
    let tally = Tally::new(target.run.watch, task, count);
    let mut record = Record::new(target.study.grid(), &threat.exposed);
    let wave_size = count.div_ceil(4).clamp(64, 4096);
    for first in (0..count).step_by(wave_size) {
        let storms = draw(target, threat, first..count.min(first + wave_size))?;
        let Some(losses) = evaluate(target, threat, &storms, &tally)? else { break };
        storms.iter().zip(&losses).for_each(|(storm, loss)| record.add(&storm.failed, loss));
    }
    Ok(record.statistics().map(|mut stress| {
        (stress.stage, stress.seed) = (target.plan.stages.len(), target.settings.seed);
        stress.repair_h = target.aftermath.repair_h;
        stress
    }))
}

fn draw(target: &Target, threat: &Threat, storms: Range<usize>) -> Result<Vec<Sample>, PlanError> {
    storms.map(|index| threat.sample(target.settings.seed, index as u64)).collect()
}

/// The loss of each storm. Those with the same damage are solved together, since they share a factorisation.
fn evaluate(
    target: &Target,
    threat: &Threat,
    storms: &[Sample],
    tally: &Tally,
) -> Result<Option<Vec<Loss>>, PlanError> {
    let mut order: Vec<usize> = (0..storms.len()).collect();
    order.sort_by_key(|&index| &storms[index].failed);
    let strike = |&index: &usize| Strike {
        outages: storms[index].failed.iter().map(|&element| threat.exposed[element]).collect(),
        timing: storms[index].timing,
    };
    let batches: Vec<&[usize]> = order.chunks((storms.len() / 32).clamp(4, 64)).collect();
    let tasks = batches.iter().map(|batch| batch.iter().map(strike).collect()).collect();
    let on_done = |batch: usize| tally.add(batches[batch].len());
    let answers = target.run.settings.executor.run(&target.aftermath, tasks, target.run.watch, &on_done);
    Ok(unless_stopped(answers)?.map(|answers| {
        let mut losses = vec![Loss::default(); storms.len()];
        order.iter().zip(answers.into_iter().flatten()).for_each(|(&index, loss)| losses[index] = loss);
        losses
    }))
}
