//! The hours that a storm's damage lasts, with their load and wind.

use std::ops::Range;

use stormgrid_grid_model::{Grid, Hours, StagePlan};
use stormgrid_milp_model::Endurance;

/// The load and wind of one step.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    /// By bus; negative for a net injection.
    pub loads_mw: Vec<f64>,
    /// By wind site.
    pub wind_mw: Vec<f64>,
    /// The sum of the positive loads.
    pub demand_mw: f64,
}

impl Conditions {
    pub(super) fn new(grid: &Grid, stage: usize, standing: &StagePlan, hours: &Hours, step: usize) -> Self {
        let loads_mw = grid.loads_during_mw(hours, stage, step);
        let sites = grid.wind_sites.iter().zip(&standing.wind_mw).zip(grid.wind_shares_during(hours, step));
        Self {
            demand_mw: loads_mw.iter().map(|load_mw| load_mw.max(0.0)).sum(),
            loads_mw,
            wind_mw: sites.map(|((site, new_mw), share)| share * (site.existing_mw + new_mw)).collect(),
        }
    }

    /// With only this share of each positive load.
    pub fn lightened(mut self, share: f64) -> Self {
        self.loads_mw.iter_mut().for_each(|load_mw| *load_mw = load_mw.min(share * load_mw.max(0.0)));
        Self { demand_mw: share * self.demand_mw, ..self }
    }

    /// Whether any dispatch that serves these conditions in full also serves `lighter` ones, once scaled down.
    pub fn covers(&self, lighter: &Self) -> bool {
        let scale = if self.demand_mw > 0.0 { lighter.demand_mw / self.demand_mw } else { 0.0 };
        let suits_load = |(&own_mw, &load_mw): (&f64, &f64)| {
            let surplus_mw = scale * own_mw - load_mw;
            surplus_mw.abs() <= 1e-12 * load_mw.abs() || own_mw <= 0.0 && surplus_mw > 0.0
        };
        scale <= 1.0
            && self.wind_mw.iter().zip(&lighter.wind_mw).all(|(own_mw, &wind_mw)| scale * own_mw <= wind_mw)
            && self.loads_mw.iter().zip(&lighter.loads_mw).all(suits_load)
    }
}

/// Steps that batteries connect.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub(super) steps: Vec<Conditions>,
    pub(super) durations_h: Vec<f64>,
    /// Whether the last step is followed by the first. Each step is then run the same way whenever it comes.
    pub(super) recurs: bool,
    pub(super) outage_h: f64,
}

impl Stretch {
    pub(super) fn recurring(
        hours: &Hours,
        period: Range<usize>,
        outage_h: f64,
        conditions: impl Fn(usize) -> Conditions,
    ) -> Self {
        let durations_h = Endurance::storm_durations_h(&hours.steps[period.clone()]);
        Self { steps: period.map(conditions).collect(), durations_h, recurs: true, outage_h }
    }

    pub(super) fn once(hours: &Hours, conditions: impl Fn(usize) -> Conditions) -> Self {
        let durations_h: Vec<f64> = hours.steps.iter().map(|step| step.duration_h).collect();
        let steps = (0..hours.steps.len()).map(conditions).collect();
        Self { steps, outage_h: durations_h.iter().sum(), durations_h, recurs: false }
    }

    /// Hours in which an outage of `outage_h` may strike at any moment.
    pub fn hourly(steps: Vec<Conditions>, outage_h: f64) -> Self {
        Self { durations_h: vec![1.0; steps.len()], steps, recurs: false, outage_h }
    }

    /// By step, how many hours lie between the repair and a strike at this share of the stretch's length.
    pub fn hours_out(&self, strike_share: f64) -> Vec<f64> {
        if !self.recurs {
            return self.durations_h.clone();
        }
        let length_h: f64 = self.durations_h.iter().sum();
        let (strike_h, mut start_h) = (strike_share * length_h, 0.0);
        let hours_out = self.durations_h.iter().map(|&duration_h| {
            let passed_h = |moment_h: f64| {
                let rounds = (moment_h / length_h).floor();
                rounds * duration_h + (moment_h - rounds * length_h - start_h).clamp(0.0, duration_h)
            };
            let hours_h = passed_h(strike_h + self.outage_h) - passed_h(strike_h);
            start_h += duration_h;
            hours_h.max(0.0)
        });
        hours_out.collect()
    }
}
