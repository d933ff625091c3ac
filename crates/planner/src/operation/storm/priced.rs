//! The priced outages of a plan, as dispatches for the audit.

use rayon::prelude::*;
use stormgrid_benders::{BendersError, Effort};
use stormgrid_grid_model::{Dispatch, Grid, Plan, PricedOutage};

use super::StormOperator;

/// The dispatches of this many elements times steps are in memory at a time.
const BATCH_SIZE: usize = 2_000_000;

/// The least shedding under each priced outage in turn, worked out a batch at a time as the audit asks for it.
pub(crate) struct StormDispatches<'a> {
    operators: Vec<StormOperator>,
    effort: &'a Effort<'a>,
    waiting: std::slice::Chunks<'a, PricedOutage>,
    ready: std::vec::IntoIter<Dispatch>,
    failure: Option<BendersError>,
}

impl<'a> StormDispatches<'a> {
    pub fn new(grid: &'a Grid, plan: &Plan, effort: &'a Effort<'a>) -> Result<Self, BendersError> {
        let operators = if grid.priced_outages.is_empty() {
            Vec::new()
        } else {
            StormOperator::all(grid, plan, effort.backend)?
        };
        let steps =
            |view: Grid| (0..plan.stages.len()).map(|stage| view.stage_hours(stage).steps.len()).sum();
        let steps: usize =
            grid.priced_outages.iter().map(|outage| steps(grid.during(outage))).max().unwrap_or(1);
        let size = steps * (grid.buses.len() + grid.lines.len() + grid.generators.len());
        let waiting = grid.priced_outages.chunks((BATCH_SIZE / size).max(2));
        Ok(Self { operators, effort, waiting, ready: Vec::new().into_iter(), failure: None })
    }

    /// Why the dispatches ended early, if they did.
    pub fn finish(self) -> Result<(), BendersError> {
        self.failure.map_or(Ok(()), Err)
    }

    fn dispatch(&self, outage: &PricedOutage) -> Result<Dispatch, BendersError> {
        let stages = self.operators.iter().map(|operator| {
            let loss = operator.loss(outage, self.effort.monitor)?;
            let steps = loss.steps.iter().zip(loss.conditions());
            Ok(steps.map(|(step, conditions)| step.by_element(&loss.remains, conditions)).collect())
        });
        stages.collect::<Result<_, _>>().map(Dispatch::new)
    }
}

impl Iterator for StormDispatches<'_> {
    type Item = Dispatch;

    fn next(&mut self) -> Option<Dispatch> {
        if self.ready.len() == 0 && self.failure.is_none() {
            match self
                .waiting
                .next()?
                .par_iter()
                .map(|outage| self.dispatch(outage))
                .collect::<Result<Vec<_>, _>>()
            {
                Ok(dispatches) => self.ready = dispatches.into_iter(),
                Err(failure) => self.failure = Some(failure),
            }
        }
        self.ready.next()
    }
}
