//! The choice of hardenings as it is posed. A scene is one priced outage in one stage.

use std::collections::BTreeSet;
use std::ops::Range;

use stormgrid_grid_model::{Contingency, Grid, HardeningId, Investment, PricedOutage};
use stormgrid_milp_model::InvestmentColumns;
use stormgrid_solver::{Column, Program};

/// Storms that the price of risk ignores keep this share of their plain weight, since a plan may change that.
const LEAST_WEIGHT: f64 = 0.05;

/// What a plan is charged for each MWh a year above the cap, so that the local search keeps it.
const BREACH_USD_PER_MWH: f64 = 1e9;

pub(super) struct Setting {
    pub grid: Grid,
    /// The master's first columns and rows: the investments, with their costs and rules.
    pub program: Program,
    pub investments: InvestmentColumns,
    /// The hardenings that a contingency may rely on.
    pub relied_on: BTreeSet<HardeningId>,
    /// The priced outages of each storm.
    storms: Vec<Range<usize>>,
    /// By priced outage, how long it lasts.
    durations_h: Vec<f64>,
}

impl Setting {
    pub fn new(grid: &Grid) -> Self {
        let mut program = Program::new();
        let investments = InvestmentColumns::add(&mut program, grid);
        let relied_on =
            grid.contingencies.iter().flat_map(|contingency| &contingency.averted_by).copied().collect();
        Self {
            grid: grid.clone(),
            program,
            investments,
            relied_on,
            storms: grid.priced_storms(),
            durations_h: grid.priced_outages.iter().map(|outage| grid.during(outage).outage_h()).collect(),
        }
    }

    pub fn scene_count(&self) -> usize {
        self.grid.horizon.stages * self.grid.priced_outages.len()
    }

    pub fn scene(&self, stage: usize, outage: usize) -> usize {
        stage * self.grid.priced_outages.len() + outage
    }

    pub fn stage(&self, scene: usize) -> usize {
        scene / self.grid.priced_outages.len()
    }

    pub fn outage(&self, scene: usize) -> &PricedOutage {
        &self.grid.priced_outages[scene % self.grid.priced_outages.len()]
    }

    pub fn storm(&self, scene: usize) -> &Contingency {
        &self.outage(scene).contingency
    }

    pub fn column(&self, stage: usize, hardening: HardeningId) -> Column {
        self.investments.stages()[stage].of(&self.grid, Investment::Hardening(hardening))
    }

    fn investment(&self, column: Column) -> Investment {
        self.grid.offers()[column.index() % self.grid.offers().len()].investment
    }

    pub fn is_hardening(&self, column: Column) -> bool {
        matches!(self.investment(column), Investment::Hardening(_))
    }

    /// How far storms alone may move a column from where the master has it.
    pub fn range(&self, column: Column, point: &[f64]) -> (f64, f64) {
        let (given, (lower, upper)) = (point[column.index()], self.program.bounds(column));
        match self.investment(column) {
            Investment::Hardening(hardening) if self.relied_on.contains(&hardening) => (given, upper),
            Investment::Hardening(_) => (lower, upper),
            _ => (given, given),
        }
    }

    /// By storm, its chance and the energy that it leaves unserved in a stage, given the MW of each scene.
    fn losses_mwh(&self, stage: usize, unserved_mw: &[f64]) -> Vec<(f64, f64)> {
        let lost_mwh = |outage: usize| self.durations_h[outage] * unserved_mw[self.scene(stage, outage)];
        let losses = self.storms.iter().map(|storm| {
            (self.grid.priced_outages[storm.start].probability, storm.clone().map(lost_mwh).sum())
        });
        losses.collect()
    }

    /// By stage, how far the expected loss of a year lies above the cap.
    pub fn breaches_mwh(&self, unserved_mw: &[f64]) -> Vec<f64> {
        let risk = &self.grid.risk;
        let breach_mwh = |stage| {
            let Some(most_mwh) = risk.max_unserved_mwh_per_year else { return 0.0 };
            let storm_mwh: f64 =
                self.losses_mwh(stage, unserved_mw).iter().map(|(chance, mwh)| chance * mwh).sum();
            (risk.storms_per_year * storm_mwh - most_mwh).max(0.0)
        };
        (0..self.grid.horizon.stages).map(breach_mwh).collect()
    }

    /// The price of these unserved MW, by scene.
    pub fn risk_musd(&self, unserved_mw: &[f64]) -> f64 {
        let risk = &self.grid.risk;
        let stages = self.breaches_mwh(unserved_mw).into_iter().enumerate().map(|(stage, breach_mwh)| {
            let yearly_mwh = risk.storms_per_year * risk.blended_loss(&self.losses_mwh(stage, unserved_mw));
            1e-6 * self.grid.operation_factor(stage)
                * (risk.lost_load_usd_per_mwh * yearly_mwh + BREACH_USD_PER_MWH * breach_mwh)
        });
        stages.sum()
    }

    /// By scene, what one more MW would add to that price, or a little more. Each is positive.
    pub fn weights(&self, unserved_mw: &[f64]) -> Vec<f64> {
        let prices = self
            .breaches_mwh(unserved_mw)
            .into_iter()
            .map(|breach_mwh| f64::from(breach_mwh > 0.0) * BREACH_USD_PER_MWH);
        self.weights_at(unserved_mw, &Vec::from_iter(prices))
    }

    /// The same with a price on each stage's cap, in $/MWh, in place of the charge for breaching it.
    pub fn weights_at(&self, unserved_mw: &[f64], cap_prices: &[f64]) -> Vec<f64> {
        let (risk, mut weights) = (&self.grid.risk, vec![0.0; unserved_mw.len()]);
        for (stage, cap_price) in cap_prices.iter().enumerate() {
            let mut worst_first =
                Vec::from_iter(self.losses_mwh(stage, unserved_mw).into_iter().zip(&self.storms));
            worst_first.sort_by(|left, right| right.0.1.total_cmp(&left.0.1));
            let mut unfilled = 1.0 - risk.cvar_level;
            for ((chance, _), storm) in worst_first {
                let in_tail = chance.min(unfilled);
                unfilled -= in_tail;
                let share =
                    (1.0 - risk.cvar_weight) * chance + risk.cvar_weight * in_tail / (1.0 - risk.cvar_level);
                let usd_per_mwh =
                    risk.lost_load_usd_per_mwh * share.max(LEAST_WEIGHT * chance) + cap_price * chance;
                let musd_per_mwh =
                    1e-6 * self.grid.operation_factor(stage) * risk.storms_per_year * usd_per_mwh;
                for outage in storm.clone() {
                    weights[self.scene(stage, outage)] = (musd_per_mwh * self.durations_h[outage]).max(1e-20);
                }
            }
        }
        weights
    }
}
