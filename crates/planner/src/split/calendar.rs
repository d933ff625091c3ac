//! How each stage's steps are cut up.

use std::ops::Range;

use stormgrid_grid_model::{Formulation, Grid};
use stormgrid_milp_model::Span;

/// A longer piece also gets short excerpts, which give most of its feasibility cuts for far less work.
const LONGEST_UNCUT_STEPS: usize = 24;
const EXCERPT_STEPS: usize = 8;

/// Whether stored energy runs through the whole horizon, so that periods are not independent.
pub(super) fn carries_energy(grid: &Grid) -> bool {
    grid.formulation == Formulation::Published && !grid.storage_sites.is_empty()
}

/// The shortest stretches of a stage that only yearly caps and carried energy connect.
pub(super) fn pieces(grid: &Grid, stage: usize) -> Vec<Span> {
    if carries_energy(grid) {
        return vec![Span::whole(grid, stage)];
    }
    grid.stage_hours(stage).periods().into_iter().map(|steps| Span { stage, steps }).collect()
}

/// None for a short piece.
pub(super) fn excerpts(piece: &Span) -> Vec<Span> {
    let Range { start, end } = piece.steps;
    let starts = (start..end).step_by(EXCERPT_STEPS).filter(|_| end - start > LONGEST_UNCUT_STEPS);
    starts.map(|first| Span { stage: piece.stage, steps: first..end.min(first + EXCERPT_STEPS) }).collect()
}

/// The step of the highest total load.
pub(super) fn peak_step(grid: &Grid, stage: usize) -> usize {
    let loads_mw = Span::whole(grid, stage).steps.map(|step| grid.loads_mw(stage, step).iter().sum::<f64>());
    loads_mw.enumerate().max_by(|left, right| left.1.total_cmp(&right.1)).map_or(0, |(step, _)| step)
}
