//! Rounds a fractional plan, then improves it under true power flows, one or two hardenings at a time.

use std::collections::VecDeque;

use stormgrid_benders::{BendersError, Monitor};
use stormgrid_grid_model::HardeningId;

use super::incumbent::{Incumbent, Move, keeps_rules, set};
use super::setting::Setting;

/// A move must gain this share of the cost.
const LEAST_GAIN: f64 = 1e-7;
/// A replacement is sought only for a hardening that saves less than this many times its price.
const REPLACEABLE_UP_TO: f64 = 2.5;
const REPLACEMENTS_TRIED: usize = 3;

/// `whole`, with the hardenings of which `fractional` holds at least `threshold` and no others, as far as the rules allow.
pub(super) fn rounded(setting: &Setting, whole: &[f64], fractional: &[f64], threshold: f64) -> Vec<f64> {
    let stages = setting.grid.horizon.stages;
    let first_stage = |point: &[f64], hardening, least: f64| {
        (0..stages).find(|&stage| point[setting.column(stage, hardening).index()] >= least).unwrap_or(stages)
    };
    let moves =
        hardenings(setting).map(|hardening| (hardening, first_stage(fractional, hardening, threshold)));
    let (mut drops, mut adds) = (Vec::new(), Vec::new());
    for change in moves.filter(|change| change.1 != first_stage(whole, change.0, 0.5)) {
        if change.1 < first_stage(whole, change.0, 0.5) {
            adds.push(change);
        } else if !setting.relied_on.contains(&change.0) {
            drops.push(change);
        }
    }
    let share = |&(hardening, stage): &Move| fractional[setting.column(stage, hardening).index()];
    adds.sort_by(|left, right| share(right).total_cmp(&share(left)));
    drops.into_iter().chain(adds).fold(whole.to_vec(), |point, change| {
        let mut changed = point.clone();
        set(setting, &mut changed, change);
        if keeps_rules(setting, &changed) { changed } else { point }
    })
}

fn hardenings(setting: &Setting) -> impl Iterator<Item = HardeningId> + use<> {
    (0..setting.grid.hardenings.len()).map(HardeningId::from_index)
}

/// The kinds of move, cheapest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Pass {
    Add,
    Drop,
    Replace,
}

pub(super) struct LocalSearch {
    pub incumbent: Incumbent,
    pub cost_musd: f64,
    pass: Pass,
    waiting: VecDeque<Move>,
    /// The cost at which this cycle through the passes began.
    cycle_musd: f64,
    /// The dearest kind of move in this cycle.
    reach: Pass,
    has_begun: bool,
    pub is_finished: bool,
}

impl LocalSearch {
    pub fn new(setting: &Setting, incumbent: Incumbent) -> Self {
        let cost_musd = incumbent.cost_musd(setting);
        let waiting = additions(setting, &incumbent).into_iter().collect();
        Self {
            incumbent,
            cost_musd,
            pass: Pass::Add,
            waiting,
            cycle_musd: cost_musd,
            reach: Pass::Drop,
            has_begun: false,
            is_finished: false,
        }
    }

    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    /// Goes on until it has operated about `work` more steps, or has finished.
    pub fn advance(
        &mut self,
        setting: &Setting,
        work: usize,
        monitor: &dyn Monitor,
    ) -> Result<(), BendersError> {
        self.has_begun = true;
        let end = self.incumbent.work + work;
        while self.incumbent.work < end && !self.is_finished {
            match self.waiting.pop_front() {
                Some(change) if self.pass == Pass::Replace => self.replace(setting, change, monitor)?,
                Some(change) => _ = self.try_move(setting, change, monitor)?,
                None => self.begin_next_pass(setting),
            }
        }
        Ok(())
    }

    fn begin_next_pass(&mut self, setting: &Setting) {
        self.incumbent.weights = setting.weights(&self.incumbent.unserved_mw());
        if self.pass == self.reach {
            let has_gained = self.cost_musd < self.cycle_musd - 2e-3 * self.cycle_musd.abs();
            self.is_finished = !has_gained && self.reach == Pass::Replace;
            self.reach = if has_gained { self.reach } else { Pass::Replace };
            (self.pass, self.cycle_musd) = (Pass::Add, self.cost_musd);
            self.waiting = additions(setting, &self.incumbent).into();
        } else {
            (self.pass, self.waiting) = (self.reach, removals(setting, &self.incumbent).into());
        }
    }

    /// Keeps a move if the plan then beats the best so far. Returns whether it does.
    fn try_move(
        &mut self,
        setting: &Setting,
        change: Move,
        monitor: &dyn Monitor,
    ) -> Result<bool, BendersError> {
        let Some(price_musd) = self.incumbent.price_musd(setting, change) else { return Ok(false) };
        let room_musd = self.cost_musd - self.incumbent.cost_musd(setting) - price_musd;
        let Some(undo) = self.incumbent.attempt(setting, change, room_musd, monitor)? else {
            return Ok(false);
        };
        let is_better = self.record(setting);
        if !is_better {
            self.incumbent.revert(setting, undo);
        }
        Ok(is_better)
    }

    fn record(&mut self, setting: &Setting) -> bool {
        let cost_musd = self.incumbent.cost_musd(setting);
        let is_better = cost_musd < self.cost_musd - LEAST_GAIN * self.cost_musd.abs();
        self.cost_musd = if is_better { cost_musd } else { self.cost_musd };
        is_better
    }

    /// Takes a hardening away, and tries those whose worth that raises most.
    fn replace(
        &mut self,
        setting: &Setting,
        removal: Move,
        monitor: &dyn Monitor,
    ) -> Result<(), BendersError> {
        let Some(price_musd) = self.incumbent.price_musd(setting, removal).filter(|&price| price < 0.0)
        else {
            return Ok(());
        };
        let before_musd = self.incumbent.reliefs_musd(setting);
        let most_musd = -REPLACEABLE_UP_TO * price_musd;
        let Some(undo) = self.incumbent.attempt(setting, removal, most_musd, monitor)? else { return Ok(()) };
        if self.record(setting) {
            return Ok(());
        }
        let (missing_musd, after_musd) =
            (self.incumbent.cost_musd(setting) - self.cost_musd, self.incumbent.reliefs_musd(setting));
        let mut rivals = promises(setting, &self.incumbent, &after_musd);
        rivals.retain(|&(promise_musd, rival)| rival.0 != removal.0 && promise_musd > missing_musd);
        for (merit_musd, (rival, _)) in &mut rivals {
            let column = setting.column(setting.grid.horizon.stages - 1, *rival).index();
            *merit_musd = after_musd[column] - before_musd[column];
        }
        rivals.sort_by(|left, right| right.0.total_cmp(&left.0));
        for (_, rival) in rivals.into_iter().filter(|rival| rival.0 > missing_musd).take(REPLACEMENTS_TRIED) {
            if self.try_move(setting, rival, monitor)? {
                return Ok(());
            }
        }
        self.incumbent.revert(setting, undo);
        Ok(())
    }
}

/// Each move that hardens a line earlier and might pay, with the most that it could gain.
fn promises(setting: &Setting, incumbent: &Incumbent, reliefs_musd: &[f64]) -> Vec<(f64, Move)> {
    let mut promises = Vec::new();
    for hardening in hardenings(setting) {
        let mut promise_musd = 0.0;
        for stage in (0..incumbent.first_stage(hardening)).rev() {
            let column = setting.column(stage, hardening);
            promise_musd += reliefs_musd[column.index()] - setting.program.cost(column);
            promises.extend((promise_musd > 0.0).then_some((promise_musd, (hardening, stage))));
        }
    }
    promises
}

/// The most promising first.
fn additions(setting: &Setting, incumbent: &Incumbent) -> Vec<Move> {
    let mut promises = promises(setting, incumbent, &incumbent.reliefs_musd(setting));
    promises.sort_by(|left, right| right.0.total_cmp(&left.0));
    promises.into_iter().map(|promise| promise.1).collect()
}

/// Each move that hardens a line later or never, the dearest lines first.
fn removals(setting: &Setting, incumbent: &Incumbent) -> Vec<Move> {
    let stages = setting.grid.horizon.stages;
    let later =
        |hardening| (incumbent.first_stage(hardening) + 1..=stages).map(move |stage| (hardening, stage));
    let mut moves: Vec<Move> = hardenings(setting).flat_map(later).collect();
    let price_musd = |change: &Move| setting.program.cost(setting.column(stages - 1, change.0));
    moves.sort_by(|left, right| price_musd(right).total_cmp(&price_musd(left)));
    moves
}
