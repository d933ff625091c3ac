//! From the losses of single storms to their statistics.

use stormgrid_grid_model::{Grid, Outage, RiskPricing};
use stormgrid_results::{BusImpact, LineImpact, StormStress};

use super::aftermath::Loss;
use crate::stress::worst_first;

/// The 97.5% quantile of the standard normal distribution.
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;
/// Rows of each ranking.
const RANKED: usize = 50;
const EXCEEDANCE_POINTS: usize = 100;

/// Sums over the storms so far.
pub(super) struct Record<'a> {
    grid: &'a Grid,
    exposed: &'a [Outage],
    /// By storm.
    unserved_mwh: Vec<f64>,
    damaging_storms: usize,
    /// By exposed element.
    failures: Vec<f64>,
    blamed_mwh: Vec<f64>,
    /// By bus.
    sheddings: Vec<f64>,
    lost_mwh: Vec<f64>,
}

impl<'a> Record<'a> {
    pub fn new(grid: &'a Grid, exposed: &'a [Outage]) -> Self {
        let (by_element, by_bus) = (vec![0.0; exposed.len()], vec![0.0; grid.buses.len()]);
        Self {
            grid,
            exposed,
            unserved_mwh: Vec::new(),
            damaging_storms: 0,
            failures: by_element.clone(),
            blamed_mwh: by_element,
            sheddings: by_bus.clone(),
            lost_mwh: by_bus,
        }
    }

    /// Adds a storm that felled these exposed elements.
    pub fn add(&mut self, failed: &[usize], loss: &Loss) {
        self.unserved_mwh.push(loss.buses_mwh.iter().fold(0.0, |sum, (_, lost_mwh)| sum + lost_mwh));
        self.damaging_storms += usize::from(!failed.is_empty());
        failed.iter().for_each(|&element| self.failures[element] += 1.0);
        for (&element, blamed_mwh) in failed.iter().zip(&loss.blamed_mwh) {
            self.blamed_mwh[element] += blamed_mwh;
        }
        for &(bus, lost_mwh) in &loss.buses_mwh {
            self.sheddings[bus] += 1.0;
            self.lost_mwh[bus] += lost_mwh;
        }
    }

    /// `None` without the two storms that an interval needs.
    pub fn statistics(mut self) -> Option<StormStress> {
        let (mut stress, count) = (StormStress::default(), self.unserved_mwh.len() as f64);
        self.unserved_mwh.sort_by(f64::total_cmp);
        let [_, .., worst_mwh] = self.unserved_mwh[..] else { return None };
        let shedding = &self.unserved_mwh[self.unserved_mwh.partition_point(|&lost_mwh| lost_mwh == 0.0)..];
        stress.samples = self.unserved_mwh.len();
        stress.damage_probability = self.damaging_storms as f64 / count;
        stress.mean_failed_lines = self.failures.iter().fold(0.0, |sum, failures| sum + failures) / count;
        stress.shedding_probability = shedding.len() as f64 / count;
        stress.shedding_probability_interval = wilson_interval(stress.shedding_probability, count);
        let (mean, margin) = mean_and_margin(&self.unserved_mwh);
        (stress.expected_unserved_mwh, stress.expected_unserved_interval_mwh) =
            (mean, [(mean - margin).max(0.0), mean + margin]);
        stress.cvar_level = self.grid.risk.cvar_level;
        let chances: Vec<_> = shedding.iter().map(|&lost_mwh| (1.0 / count, lost_mwh)).collect();
        let tail_only = RiskPricing::default().cvar_weight(1.0).cvar_level(stress.cvar_level);
        stress.cvar_unserved_mwh = tail_only.blended_loss(&chances) + 0.0;
        stress.worst_unserved_mwh = worst_mwh;
        stress.exceedance = exceedance(shedding, count);
        stress.critical_lines = ranked(&self.blamed_mwh, |element| self.line(element, count));
        stress.damaged_lines = ranked(&self.failures, |element| self.line(element, count));
        stress.critical_buses = ranked(&self.lost_mwh, |bus| self.bus(bus, count));
        Some(stress)
    }

    fn line(&self, element: usize, count: f64) -> LineImpact {
        let mut impact = LineImpact::default();
        impact.line = self.grid.outage_name(self.exposed[element]);
        if let Some(ends) = self.exposed[element].branch().and_then(|branch| self.grid.branch_ends(branch)) {
            let [from, to] = ends.map(|bus| &self.grid.buses[bus.index()]);
            (impact.from, impact.to) = (from.name.clone(), to.name.clone());
            impact.ends = from.position.zip(to.position).map(Into::into);
        }
        impact.failure_probability = self.failures[element] / count;
        impact.blamed_unserved_mwh = self.blamed_mwh[element] / count;
        impact
    }

    fn bus(&self, bus: usize, count: f64) -> BusImpact {
        let mut impact = BusImpact::default();
        (impact.bus, impact.position) = (self.grid.buses[bus].name.clone(), self.grid.buses[bus].position);
        impact.shedding_probability = self.sheddings[bus] / count;
        impact.expected_unserved_mwh = self.lost_mwh[bus] / count;
        impact
    }
}

fn ranked<Row>(amounts: &[f64], describe: impl Fn(usize) -> Row) -> Vec<Row> {
    worst_first(amounts).into_iter().take(RANKED).map(describe).collect()
}

/// The mean, and how far its 95% confidence interval reaches to either side.
pub(in crate::stress) fn mean_and_margin(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    (mean + 0.0, NORMAL_QUANTILE * (variance / count).sqrt())
}

/// Unlike the normal approximation, it says something also where no storm sheds.
fn wilson_interval(share: f64, count: f64) -> [f64; 2] {
    let prior = NORMAL_QUANTILE.powi(2) / count;
    let margin = (prior * (share * (1.0 - share) + prior / 4.0)).sqrt();
    let [low, high] = [-margin, margin].map(|shift| (share + prior / 2.0 + shift) / (1.0 + prior));
    [low.clamp(0.0, share), high.clamp(share, 1.0)]
}

/// Ranks are spaced evenly in their logarithm, so that the tail keeps its detail.
fn exceedance(rising_mwh: &[f64], count: f64) -> Vec<(f64, f64)> {
    let storms = rising_mwh.len();
    let ranks = (0..EXCEEDANCE_POINTS)
        .rev()
        .filter(|_| storms > 0)
        .map(|point| (storms as f64).powf(point as f64 / (EXCEEDANCE_POINTS - 1) as f64).round() as usize);
    let mut levels_mwh: Vec<f64> = ranks.map(|rank| rising_mwh[storms - rank]).collect();
    levels_mwh.dedup();
    let at_least = |level_mwh: f64| storms - rising_mwh.partition_point(|&lost_mwh| lost_mwh < level_mwh);
    levels_mwh.into_iter().map(|level_mwh| (level_mwh, at_least(level_mwh) as f64 / count)).collect()
}
