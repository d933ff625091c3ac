//! A whole plan with its true loss in every scene, kept up to date as hardenings come and go.

use rayon::prelude::*;
use stormgrid_benders::{BendersError, Effort, Monitor};
use stormgrid_grid_model::{HardeningId, Plan};

use super::setting::Setting;
use crate::operation::storm::StormOperator;

/// Scenes are operated this many at a time, with a chance to give up in between.
const BATCH: usize = 16;

/// A hardening, and the first stage in which it stands: past the last for never.
pub(super) type Move = (HardeningId, usize);

#[derive(Clone, Default)]
pub(super) struct Loss {
    unserved_mw: f64,
    /// For each hardening that could help, the most that it would save.
    reliefs_mw: Vec<(HardeningId, f64)>,
}

/// A move that was made, with what it takes to go back.
pub(super) struct Undo {
    back: Move,
    losses: Vec<(usize, Loss)>,
}

pub(super) struct Incumbent {
    /// A value for every master column.
    pub point: Vec<f64>,
    plan: Plan,
    /// By stage.
    operators: Vec<StormOperator>,
    /// By scene.
    losses: Vec<Loss>,
    pub weights: Vec<f64>,
    /// By hardening, the priced outages that it bears on.
    exposures: Vec<Vec<usize>>,
    /// The steps that have been operated.
    pub work: usize,
}

impl Incumbent {
    pub fn new(setting: &Setting, point: Vec<f64>, effort: &Effort) -> Result<Self, BendersError> {
        let (grid, plan) = (&setting.grid, setting.investments.plan(&setting.grid, &point));
        let mut exposures = vec![Vec::new(); grid.hardenings.len()];
        for (outage, priced) in grid.priced_outages.iter().enumerate() {
            priced
                .contingency
                .averted_by
                .iter()
                .for_each(|hardening| exposures[hardening.index()].push(outage));
        }
        exposures.iter_mut().for_each(Vec::dedup);
        let operators = StormOperator::all(grid, &plan, effort.backend)?;
        let mut incumbent =
            Self { point, plan, operators, losses: Vec::new(), weights: Vec::new(), exposures, work: 0 };
        incumbent.losses =
            incumbent.operate(setting, &Vec::from_iter(0..setting.scene_count()), effort.monitor)?;
        incumbent.weights = setting.weights(&incumbent.unserved_mw());
        Ok(incumbent)
    }

    pub fn unserved_mw(&self) -> Vec<f64> {
        self.losses.iter().map(|loss| loss.unserved_mw).collect()
    }

    /// Its investments and storm risk.
    pub fn cost_musd(&self, setting: &Setting) -> f64 {
        setting.program.objective(&self.point) + setting.risk_musd(&self.unserved_mw())
    }

    pub fn first_stage(&self, hardening: HardeningId) -> usize {
        self.plan.stages.partition_point(|standing| !standing.is_hardened(hardening))
    }

    /// What a move adds to the investments; `None` if it breaks a rule, or takes away what a contingency may need.
    pub fn price_musd(&self, setting: &Setting, change: Move) -> Option<f64> {
        let mut point = self.point.clone();
        set(setting, &mut point, change);
        let takes_away = change.1 > self.first_stage(change.0) && setting.relied_on.contains(&change.0);
        (!takes_away && keeps_rules(setting, &point))
            .then(|| setting.program.objective(&point) - setting.program.objective(&self.point))
    }

    /// By column, the most that a hardening which does not stand would save of the risk in its stage.
    pub fn reliefs_musd(&self, setting: &Setting) -> Vec<f64> {
        let mut reliefs_musd = vec![0.0; setting.program.columns().len()];
        for (scene, loss) in self.losses.iter().enumerate() {
            for &(hardening, relief_mw) in &loss.reliefs_mw {
                reliefs_musd[setting.column(setting.stage(scene), hardening).index()] +=
                    self.weights[scene] * relief_mw;
            }
        }
        reliefs_musd
    }

    /// Makes a move, unless it becomes plain that it would add more than `most_musd` to the risk.
    pub fn attempt(
        &mut self,
        setting: &Setting,
        change: Move,
        most_musd: f64,
        monitor: &dyn Monitor,
    ) -> Result<Option<Undo>, BendersError> {
        let (hardening, before) = (change.0, self.first_stage(change.0));
        let stages = before.min(change.1)..before.max(change.1);
        let scenes = stages.flat_map(|stage| {
            self.exposures[hardening.index()].iter().map(move |&outage| setting.scene(stage, outage))
        });
        // Each scene with its hope, and with how much it is likely to tell.
        let mut scenes: Vec<(usize, f64, f64)> = scenes
            .map(|scene| {
                let (loss, weight) = (&self.losses[scene], self.weights[scene]);
                let relief_mw = loss
                    .reliefs_mw
                    .iter()
                    .find(|relief| relief.0 == hardening)
                    .map_or(0.0, |relief| relief.1);
                (scene, weight * relief_mw, weight * setting.storm(scene).outages.len() as f64)
            })
            .collect();
        scenes.sort_by(|left, right| right.1.total_cmp(&left.1).then(right.2.total_cmp(&left.2)));
        let mut least_musd = -scenes.iter().map(|scene| scene.1).sum::<f64>();

        let mut undo = Undo { back: (hardening, before), losses: Vec::new() };
        self.make(setting, change);
        for batch in scenes.chunks(BATCH) {
            let losses =
                self.operate(setting, &Vec::from_iter(batch.iter().map(|scene| scene.0)), monitor)?;
            for (&(scene, hope_musd, _), loss) in batch.iter().zip(losses) {
                least_musd +=
                    hope_musd + self.weights[scene] * (loss.unserved_mw - self.losses[scene].unserved_mw);
                undo.losses.push((scene, std::mem::replace(&mut self.losses[scene], loss)));
            }
            if least_musd > most_musd {
                self.revert(setting, undo);
                return Ok(None);
            }
        }
        Ok(Some(undo))
    }

    pub fn revert(&mut self, setting: &Setting, undo: Undo) {
        self.make(setting, undo.back);
        undo.losses.into_iter().for_each(|(scene, loss)| self.losses[scene] = loss);
    }

    fn make(&mut self, setting: &Setting, change: Move) {
        set(setting, &mut self.point, change);
        for (stage, standing) in self.plan.stages.iter_mut().enumerate() {
            standing.hardenings[change.0.index()] = stage >= change.1;
        }
    }

    fn operate(
        &mut self,
        setting: &Setting,
        scenes: &[usize],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Loss>, BendersError> {
        let grid = &setting.grid;
        let steps =
            |&scene: &usize| grid.during(setting.outage(scene)).stage_hours(setting.stage(scene)).steps.len();
        self.work += scenes.iter().map(steps).sum::<usize>();
        let losses = scenes.par_iter().with_max_len(1).map(|&scene| {
            let (stage, storm) = (setting.stage(scene), setting.storm(scene));
            let (operator, standing) = (&self.operators[stage], &self.plan.stages[stage]);
            let loss = operator.loss_under(setting.outage(scene), standing, monitor)?;
            let missing = storm.averted_by.iter().filter(|&&hardening| !standing.is_hardened(hardening));
            let (hardenings, lines): (Vec<_>, Vec<_>) =
                missing.map(|&hardening| (hardening, grid.hardenings[hardening.index()].line)).unzip();
            let reliefs_mw = hardenings
                .into_iter()
                .zip(operator.reliefs_mw(&loss, &lines))
                .filter(|relief| relief.1 > 0.0);
            Ok(Loss { unserved_mw: loss.unserved_mw, reliefs_mw: reliefs_mw.collect() })
        });
        losses.collect()
    }
}

pub(super) fn set(setting: &Setting, point: &mut [f64], (hardening, first_stage): Move) {
    for stage in 0..setting.grid.horizon.stages {
        point[setting.column(stage, hardening).index()] = f64::from(stage >= first_stage);
    }
}

pub(super) fn keeps_rules(Setting { program, .. }: &Setting, point: &[f64]) -> bool {
    // The point goes on with the master's own columns.
    program.admits(&point[..program.columns().len()], 1e-7)
}
