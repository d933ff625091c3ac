//! The least shedding between a storm's strike and the repair.

use serde::{Deserialize, Serialize};
use stormgrid_benders::{BendersError, Monitor};
use stormgrid_grid_model::{Hours, Outage};
use stormgrid_solver::Backend;

use super::screen::Screen;
use super::{blame, repair};
use crate::operation::{Aim, Operator, Start, WarmStarts};
use crate::operation::{Built, excerpt};
use crate::run::Workload;

/// All that is needed to evaluate strikes, so that it can travel to another process.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Aftermath {
    pub(super) built: Built,
    /// A repair period goes round within a period of these.
    pub(super) hours: Hours,
    pub(super) repair_h: f64,
    pub(super) most_steps: usize,
    pub(super) backend: Backend,
    /// Every batch begins with these, so none depends on what its thread did before.
    pub(super) warm_starts: WarmStarts,
}

/// One storm's damage, and when it is done.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Strike {
    /// Lines and links of the built grid.
    pub(super) outages: Vec<Outage>,
    pub(super) step: usize,
}

/// What one strike costs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Loss {
    /// Each bus that sheds, with its unserved energy.
    pub(super) buses_mwh: Vec<(usize, f64)>,
    /// By outage of the strike, the energy that it is blamed for; empty if nothing is shed.
    pub(super) blamed_mwh: Vec<f64>,
}

/// In a storm any unit may trip or stand by, ramps are left aside, and nothing has a price.
pub(super) fn in_emergency(mut built: Built) -> Built {
    built.data.operation.max_hourly_shedding = 0.0;
    for unit in &mut built.data.generators {
        (unit.min_mw, unit.max_mw) = (unit.min_mw.min(0.0), unit.max_mw.max(0.0));
        (unit.ramp_up_mw_per_h, unit.ramp_down_mw_per_h) = (None, None);
        (unit.cost_usd_per_mwh, unit.segment_mw) = (vec![0.0], Vec::new());
    }
    built
}

impl Workload for Aftermath {
    /// Quickest to evaluate when sorted.
    type Task = Vec<Strike>;
    type Answer = Vec<Loss>;
    #[cfg(feature = "mpi")]
    type Background = Self;
    #[cfg(feature = "mpi")]
    const NAME: &str = "storms";

    fn answer(&self, strikes: Vec<Strike>, monitor: &dyn Monitor) -> Result<Vec<Loss>, BendersError> {
        let (mut operator, mut losses) = (Operator::new(self.backend, monitor, Aim::Survival), Vec::new());
        operator.warm_starts = self.warm_starts.clone();
        for same_damage in strikes.chunk_by(|left, right| left.outages == right.outages) {
            let mut screen = Screen::new(&self.built, &same_damage[0].outages);
            for strike in same_damage {
                let hours = self.repair_period(strike);
                let is_harmless = screen.clears(&hours, &mut operator)?;
                losses.push(if is_harmless {
                    Loss::default()
                } else {
                    self.loss(strike, hours, &mut operator)?
                });
            }
        }
        Ok(losses)
    }

    #[cfg(feature = "mpi")]
    fn background(&self) -> &Self {
        self
    }

    #[cfg(feature = "mpi")]
    fn rebuilt(aftermath: Self) -> Self {
        aftermath
    }
}

impl Aftermath {
    /// Operates the intact grid once, since a cold start costs as much as many storms.
    pub(super) fn warm_up(&mut self, monitor: &dyn Monitor) -> Result<(), BendersError> {
        let (mut operator, intact) = (Operator::new(self.backend, monitor, Aim::Survival), Strike::default());
        let hours = self.repair_period(&intact);
        Screen::new(&self.built, &[]).clears(&hours, &mut operator)?;
        self.loss(&intact, hours, &mut operator)?;
        self.warm_starts = operator.warm_starts;
        Ok(())
    }

    fn repair_period(&self, strike: &Strike) -> Hours {
        let hours = repair::period(&self.hours, strike.step, self.repair_h, self.most_steps);
        if !self.built.data.storage_sites.is_empty() {
            return hours;
        }
        // Nothing connects the steps, and in order of load each resembles that of the strike before.
        let mut order: Vec<usize> = (0..hours.steps.len()).collect();
        order.sort_by(|&left, &right| hours.steps[left].load.total_cmp(&hours.steps[right].load));
        excerpt(&hours, order.into_iter())
    }

    fn loss(&self, strike: &Strike, hours: Hours, operator: &mut Operator) -> Result<Loss, BendersError> {
        let grid = self.built.during(hours)?;
        // A hurricane is forecast days ahead, so it finds the batteries full.
        let start = Start::Given { stored_mwh: self.built.full_mwh(), generation_mw: Vec::new() };
        let steps = operator.operate(&grid, &strike.outages, &start)?;
        let unserved_mwh = |bus: usize| {
            let timed = steps.iter().zip(&grid.hours[0].steps);
            timed.map(|(step, timing)| timing.duration_h * step.dispatch.shedding_mw[bus]).sum::<f64>()
        };
        let buses = (0..grid.buses.len()).map(|bus| (bus, unserved_mwh(bus)));
        let buses_mwh: Vec<_> = buses.filter(|&(_, lost_mwh)| lost_mwh > 0.0).collect();
        Ok(Loss { blamed_mwh: blame::share_out(&grid, &strike.outages, &buses_mwh), buses_mwh })
    }
}
