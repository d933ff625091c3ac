//! Draws storms and has their losses worked out in batches.
//!
//! Storms go in waves of consecutive draws, and only whole waves count: within one, the harmless storms finish
//! first. No size depends on the threads or ranks, so neither do the results.

use std::collections::BTreeMap;
use std::ops::Range;

use stormgrid_results::StormStress;

use super::aftermath::{Loss, Strike};
use super::statistics::Record;
use super::{Target, Threat, bad_hazard, repair};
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
        let Some(losses) = evaluate(target, &storms, &tally)? else { break };
        storms.iter().for_each(|(failed, strike)| record.add(failed, &losses[strike]));
    }
    Ok(record.statistics().map(|mut stress| {
        (stress.stage, stress.seed) = (target.plan.stages.len(), target.settings.seed);
        stress.repair_h = target.aftermath.repair_h;
        stress
    }))
}

/// Each storm's failed elements, and its strike on the built grid.
fn draw(
    target: &Target,
    threat: &Threat,
    storms: Range<usize>,
) -> Result<Vec<(Vec<usize>, Strike)>, PlanError> {
    let storms = storms.map(|index| {
        let storm = threat.exposure.sample(target.settings.seed, index as u64).map_err(bad_hazard)?;
        let outages =
            storm.failed.iter().map(|&element| target.aftermath.built.branch(threat.exposed[element]));
        let strike = Strike {
            outages: outages.collect(),
            step: repair::step_at(&target.aftermath.hours, storm.timing),
        };
        Ok((storm.failed, strike))
    });
    storms.collect()
}

/// Solves each different strike once, next to those that are like it.
fn evaluate<'a>(
    target: &Target,
    storms: &'a [(Vec<usize>, Strike)],
    tally: &Tally,
) -> Result<Option<BTreeMap<&'a Strike, Loss>>, PlanError> {
    let mut repeats: BTreeMap<&Strike, usize> = BTreeMap::new();
    storms.iter().for_each(|(_, strike)| *repeats.entry(strike).or_default() += 1);
    let (strikes, repeats): (Vec<&Strike>, Vec<usize>) = repeats.into_iter().unzip();
    let batch_size = (strikes.len() / 32).clamp(4, 32);
    let batches = strikes.chunks(batch_size).map(|batch| batch.iter().copied().cloned().collect()).collect();
    let on_done = |batch: usize| tally.add(repeats[batch * batch_size..].iter().take(batch_size).sum());
    let losses = target.run.settings.executor.run(&target.aftermath, batches, target.run.watch, &on_done);
    Ok(unless_stopped(losses)?.map(|losses| strikes.into_iter().zip(losses.into_iter().flatten()).collect()))
}
