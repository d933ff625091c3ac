//! The choice of hardenings as it is posed. A scene is one priced outage in one stage.

use std::collections::BTreeSet;

use stormgrid_grid_model::{Contingency, Grid, HardeningId, Investment};
use stormgrid_milp_model::InvestmentColumns;
use stormgrid_solver::{Column, Program};

/// Storms that the price of risk ignores keep this share of their plain weight, since a plan may change that.
const LEAST_WEIGHT: f64 = 0.05;

pub(super) struct Setting {
    pub grid: Grid,
    /// The master's first columns and rows: the investments, with their costs and rules.
    pub program: Program,
    pub investments: InvestmentColumns,
    /// The hardenings that a contingency may rely on.
    pub relied_on: BTreeSet<HardeningId>,
}

impl Setting {
    pub fn new(grid: &Grid) -> Self {
        let mut program = Program::new();
        let investments = InvestmentColumns::add(&mut program, grid);
        let relied_on =
            grid.contingencies.iter().flat_map(|contingency| &contingency.averted_by).copied().collect();
        Self { grid: grid.clone(), program, investments, relied_on }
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

    pub fn storm(&self, scene: usize) -> &Contingency {
        &self.grid.priced_outages[scene % self.grid.priced_outages.len()].contingency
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

    /// What a stage's loss grows by if every storm leaves one more MW unserved.
    pub fn musd_per_mw(&self, stage: usize) -> f64 {
        let risk = &self.grid.risk;
        1e-6 * self.grid.operation_factor(stage)
            * risk.storms_per_year
            * risk.outage_duration_h
            * risk.lost_load_usd_per_mwh
    }

    /// The price of these unserved MW, by scene.
    pub fn risk_musd(&self, unserved_mw: &[f64]) -> f64 {
        let stages =
            unserved_mw.chunks(self.grid.priced_outages.len()).enumerate().map(|(stage, unserved_mw)| {
                let chances = self.grid.priced_outages.iter().map(|outage| outage.probability);
                self.musd_per_mw(stage)
                    * self.grid.risk.blended_loss(&Vec::from_iter(chances.zip(unserved_mw.iter().copied())))
            });
        stages.sum()
    }

    /// By scene, what one more MW would add to that price, or a little more. Each is positive.
    pub fn weights(&self, unserved_mw: &[f64]) -> Vec<f64> {
        let (risk, outages) = (&self.grid.risk, &self.grid.priced_outages);
        let mut weights = vec![0.0; unserved_mw.len()];
        for stage in 0..self.grid.horizon.stages {
            let loss_mw = |outage: &usize| unserved_mw[self.scene(stage, *outage)];
            let mut worst_first: Vec<usize> = (0..outages.len()).collect();
            worst_first.sort_by(|left, right| loss_mw(right).total_cmp(&loss_mw(left)));
            let mut unfilled = 1.0 - risk.cvar_level;
            for outage in worst_first {
                let (chance, in_tail) =
                    (outages[outage].probability, outages[outage].probability.min(unfilled));
                unfilled -= in_tail;
                let share =
                    (1.0 - risk.cvar_weight) * chance + risk.cvar_weight * in_tail / (1.0 - risk.cvar_level);
                weights[self.scene(stage, outage)] =
                    (self.musd_per_mw(stage) * share.max(LEAST_WEIGHT * chance)).max(1e-20);
            }
        }
        weights
    }
}
