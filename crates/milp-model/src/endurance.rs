//! Batteries that are full when an outage begins, and must last until the repair.

use std::borrow::Cow;
use std::fmt::Display;

use stormgrid_grid_model::Step;
use stormgrid_solver::{Column, Program, Row};

use crate::{at_least, at_most};

/// Shares of a step that are closer than this to its ends lie on them.
const TOLERANCE: f64 = 1e-9;

/// The rule that a battery gives no more than it holds between any two moments of one outage.
///
/// An outage may begin at any moment, so the rule covers every stretch of time up to its duration.
#[derive(Clone, Debug)]
pub struct Endurance {
    durations_h: Vec<f64>,
    /// Each stretch that can be the worst, as multiples of what was drained up to the end of some steps.
    /// `None` where one outage spans all steps, so that a single running level does.
    stretches: Option<Vec<Vec<(usize, f64)>>>,
}

impl Endurance {
    /// For consecutive steps of these durations. If they `recur`, the last is followed by the first.
    pub fn new(durations_h: Vec<f64>, recur: bool, outage_h: f64) -> Self {
        let mut borders_h = vec![0.0];
        durations_h.iter().for_each(|duration_h| borders_h.push(borders_h[borders_h.len() - 1] + duration_h));
        let clock = Clock { borders_h };
        if !recur && clock.length_h() <= outage_h * (1.0 + TOLERANCE) {
            return Self { durations_h, stretches: None };
        }
        let mut stretches: Vec<_> = clock
            .stretches_h(recur, outage_h)
            .into_iter()
            .map(|(from_h, to_h)| clock.drained(from_h, to_h))
            .collect();
        stretches.retain(|terms| !terms.is_empty());
        stretches.dedup();
        Self { durations_h, stretches: Some(stretches) }
    }

    /// How long the steps of a period last in a storm: as long together as they do otherwise, but each in
    /// proportion to its weight, so that weights create no energy.
    pub fn storm_durations_h(period: &[Step]) -> Vec<f64> {
        let total = |hours: fn(&Step) -> f64| period.iter().map(hours).sum::<f64>();
        let (length_h, weight_h) = (total(|step| step.duration_h), total(|step| step.weight_h));
        let duration_h =
            |step: &Step| if weight_h > 0.0 { step.weight_h / weight_h * length_h } else { step.duration_h };
        period.iter().map(duration_h).collect()
    }

    /// Adds the rule for one battery, and returns the rows that seldom bind.
    ///
    /// For each step, `draining_mw` has the terms of the power that leaves the cells, net of what enters them.
    /// The capacity is `existing_mwh` plus any column `new_mwh`.
    pub fn add(
        &self,
        program: &mut Program,
        name: impl Display,
        draining_mw: impl IntoIterator<Item = [(Column, f64); 2]>,
        (existing_mwh, new_mwh): (f64, Option<Column>),
    ) -> Vec<Row> {
        // A running level forgets what a full battery is offered, since an outage may begin just after that.
        let (least_mwh, forgotten_mwh) =
            if self.stretches.is_none() { (0.0, f64::INFINITY) } else { (f64::NEG_INFINITY, 0.0) };
        let mut drained: Vec<Column> = Vec::new();
        for (number, (terms, duration_h)) in (1..).zip(draining_mw.into_iter().zip(&self.durations_h)) {
            let so_far =
                program.add_column(format_args!("drained_mwh[{name},{number}]"), at_least(least_mwh), 0.0);
            let in_step = terms.map(|(column, coefficient)| (column, -duration_h * coefficient));
            let before = drained.last().map(|&before| (before, -1.0));
            let terms = in_step.into_iter().chain(before).chain([(so_far, 1.0)]);
            program.add_row(format_args!("draining[{name},{number}]"), 0.0..=forgotten_mwh, terms);
            drained.push(so_far);
        }
        let each_level = || (0..drained.len()).map(|step| vec![(step, 1.0)]).collect();
        let stretches = self.stretches.as_ref().map_or_else(|| Cow::Owned(each_level()), Cow::Borrowed);
        let rows = (1..).zip(stretches.iter()).map(|(number, stretch)| {
            let terms = stretch.iter().map(|&(step, multiple)| (drained[step], multiple));
            let terms = terms.chain(new_mwh.map(|capacity| (capacity, -1.0)));
            program.add_row(format_args!("endurance[{name},{number}]"), at_most(existing_mwh), terms)
        });
        rows.collect()
    }
}

struct Clock {
    /// The start of each step, and the end of the last.
    borders_h: Vec<f64>,
}

impl Clock {
    fn length_h(&self) -> f64 {
        self.borders_h[self.borders_h.len() - 1]
    }

    /// Power is constant within a step, so the worst stretch runs from border to border, or for the whole outage
    /// from or to one. Each further round adds the same, so only the fewest and the most rounds count.
    fn stretches_h(&self, recur: bool, outage_h: f64) -> Vec<(f64, f64)> {
        let (length_h, mut stretches) = (self.length_h(), Vec::new());
        let starts_h = &self.borders_h[..self.borders_h.len() - 1];
        for (step, &from_h) in starts_h.iter().enumerate().filter(|_| length_h > 0.0) {
            let next_round =
                self.borders_h[1..=step].iter().filter(|_| recur).map(|border_h| border_h + length_h);
            let ends_h = self.borders_h[step + 1..].iter().copied().chain(next_round);
            for to_h in ends_h.take_while(|to_h| to_h - from_h <= outage_h) {
                let rounds = if recur { ((outage_h - (to_h - from_h)) / length_h).floor() } else { 0.0 };
                stretches.extend([(from_h, to_h), (from_h, to_h + rounds * length_h)]);
            }
            let end_h = self.borders_h[step + 1];
            let whole = [(from_h, from_h + outage_h), (end_h - outage_h, end_h)];
            stretches.extend(
                whole.into_iter().filter(|&(from_h, to_h)| recur || from_h >= 0.0 && to_h <= length_h),
            );
        }
        stretches
    }

    /// What is drained between two moments, in multiples of what is drained up to the end of each step.
    fn drained(&self, from_h: f64, to_h: f64) -> Vec<(usize, f64)> {
        let (last, mut terms) = (self.borders_h.len() - 2, Vec::<(usize, f64)>::new());
        for (moment_h, sign) in [(from_h, -1.0), (to_h, 1.0)] {
            let rounds = (moment_h / self.length_h()).floor();
            let within_h = moment_h - rounds * self.length_h();
            let step = self.borders_h[1..=last].partition_point(|&border_h| border_h <= within_h);
            let share = (within_h - self.borders_h[step]) / (self.borders_h[step + 1] - self.borders_h[step]);
            // A step without duration gives no number, and either of its ends will do.
            let share = if share > 1.0 - TOLERANCE {
                1.0
            } else if share > TOLERANCE {
                share
            } else {
                0.0
            };
            let before = step.checked_sub(1).map(|before| (before, 1.0 - share));
            for (step, multiple) in before.into_iter().chain([(step, share), (last, rounds)]) {
                match terms.iter_mut().find(|(known, _)| *known == step) {
                    Some((_, sum)) => *sum += sign * multiple,
                    None => terms.push((step, sign * multiple)),
                }
            }
        }
        terms.retain(|(_, multiple)| multiple.abs() > TOLERANCE);
        terms
    }
}
