//! The losses of single phases under several plans, as work that can travel to another process.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use stormgrid_benders::{BendersError, Monitor};
use stormgrid_grid_model::{Grid, HardeningId, Plan, PricedOutage};
use stormgrid_solver::Backend;

use crate::operation::storm::StormOperator;
use crate::run::{Run, Workload};

/// Strikes go to a thread or rank this many at a time.
const BATCH: usize = 8;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Strikes {
    grid: Grid,
    plans: Vec<Plan>,
    backend: Backend,
    /// By plan and stage.
    #[serde(skip)]
    operators: OnceLock<Vec<Vec<LazyOperator>>>,
}

type LazyOperator = OnceLock<Result<StormOperator, BendersError>>;

/// One phase of a storm against one stage of one of the plans.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Strike {
    pub(super) plan: usize,
    pub(super) stage: usize,
    pub(super) outage: PricedOutage,
    /// A hardening of the plan that is taken not to stand.
    pub(super) without: Option<HardeningId>,
}

/// Each bus that sheds, with its unserved MWh.
pub(super) type Loss = Vec<(usize, f64)>;

pub(super) fn total_mwh(loss: &Loss) -> f64 {
    loss.iter().fold(0.0, |sum, bus| sum + bus.1)
}

impl Strikes {
    pub(super) fn new(grid: &Grid, plans: Vec<Plan>, backend: Backend) -> Self {
        Self { grid: grid.clone(), plans, backend, operators: OnceLock::new() }
    }

    /// In order.
    pub(super) fn losses(&self, run: Run, strikes: &[Strike]) -> Result<Vec<Loss>, BendersError> {
        let tasks = strikes.chunks(BATCH).map(<[Strike]>::to_vec).collect();
        Ok(run.settings.executor.run(self, tasks, run.watch, &|_| ())?.concat())
    }

    fn loss(&self, strike: &Strike, monitor: &dyn Monitor) -> Result<Loss, BendersError> {
        let unprepared = |plan: &Plan| plan.stages.iter().map(|_| OnceLock::new()).collect();
        let operators = self.operators.get_or_init(|| self.plans.iter().map(unprepared).collect());
        let mut standing = self.plans[strike.plan].stages[strike.stage].clone();
        let operator = operators[strike.plan][strike.stage]
            .get_or_init(|| StormOperator::new(&self.grid, strike.stage, &standing, self.backend));
        strike.without.iter().for_each(|hardening| standing.hardenings[hardening.index()] = false);
        let loss = operator.as_ref().map_err(Clone::clone)?.loss_under(&strike.outage, &standing, monitor)?;

        let (outage_h, mut lost_mwh) =
            (self.grid.during(&strike.outage).outage_h(), vec![0.0; self.grid.buses.len()]);
        for (step, share) in loss.steps.iter().zip(&loss.shares).filter(|(step, _)| step.unserved_mw() > 0.0)
        {
            lost_mwh
                .iter_mut()
                .zip(&step.shedding_mw)
                .for_each(|(sum, shed_mw)| *sum += outage_h * share * shed_mw);
        }
        Ok(lost_mwh.into_iter().enumerate().filter(|bus| bus.1 > 0.0).collect())
    }
}

impl Workload for Strikes {
    type Task = Vec<Strike>;
    type Answer = Vec<Loss>;
    #[cfg(feature = "mpi")]
    type Background = Self;
    #[cfg(feature = "mpi")]
    const NAME: &str = "sampled storms";

    fn answer(&self, strikes: Vec<Strike>, monitor: &dyn Monitor) -> Result<Vec<Loss>, BendersError> {
        strikes.iter().map(|strike| self.loss(strike, monitor)).collect()
    }

    #[cfg(feature = "mpi")]
    fn background(&self) -> &Self {
        self
    }

    #[cfg(feature = "mpi")]
    fn rebuilt(strikes: Self) -> Self {
        strikes
    }
}
