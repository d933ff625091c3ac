//! Batteries that are full when an outage begins must last until the repair, whenever that is.

use stormgrid_grid_model::StepDispatch;

use super::storage::cell_powers_mw;
use crate::case::Case;
use crate::findings::Findings;
use crate::stage::{Stage, total};

pub(super) fn check(stage: &Stage, case: &Case, steps: &[StepDispatch], findings: &mut Findings) {
    let grid = stage.grid;
    for period in stage.hours.periods() {
        findings.enter_step(period.start);
        let timings = &stage.hours.steps[period.clone()];
        let mut durations_h: Vec<f64> = timings.iter().map(|step| step.duration_h).collect();
        let (length_h, weight_h) =
            (total(&durations_h), timings.iter().map(|step| step.weight_h).sum::<f64>());
        if case.is_storm && weight_h > 0.0 {
            durations_h = timings.iter().map(|step| length_h * step.weight_h / weight_h).collect();
        }
        for (index, site) in grid.storage_sites.iter().enumerate() {
            let powers_mw = steps[period.clone()].iter().map(|step| cell_powers_mw(grid, step, index));
            let draining_mw = powers_mw.map(|(in_mw, out_mw)| out_mw - in_mw);
            let mut round: Vec<(f64, f64)> = durations_h.iter().copied().zip(draining_mw).collect();
            let forwards_mwh = deepest_drain_mwh(&round, grid.outage_h());
            // The worst stretch either starts or ends with a step, and backwards an end is a start.
            round.reverse();
            let drained_mwh = forwards_mwh.max(deepest_drain_mwh(&round, grid.outage_h()));
            let capacity_mwh = site.existing_mwh + stage.standing.storage_mwh[index];
            let check = findings.of("battery at bus", &grid.buses[site.bus.index()].name);
            // A rounding error in power counts for every hour of the outage.
            let mut check = check.at_scale(100.0 * grid.outage_h());
            check.at_most("energy drained before the repair", drained_mwh, capacity_mwh);
        }
    }
}

/// The most that recurring steps of `(duration_h, draining_mw)` drain within `outage_h` of the start of one.
fn deepest_drain_mwh(round: &[(f64, f64)], outage_h: f64) -> f64 {
    let length_h: f64 = round.iter().map(|step| step.0).sum();
    let round_mwh: f64 = round.iter().map(|(duration_h, power_mw)| duration_h * power_mw).sum();
    // The deepest point lies in the first round, or in the last one and what is left over.
    let skipped = ((outage_h / length_h).floor() - 1.0).max(0.0);
    let mut deepest_mwh = 0.0_f64;
    for (first, rounds) in (0..round.len()).flat_map(|first| [(first, 0.0), (first, skipped)]) {
        let (mut left_h, mut drained_mwh) = (outage_h - rounds * length_h, rounds * round_mwh);
        for (duration_h, power_mw) in round.iter().cycle().skip(first).take(2 * round.len()) {
            if left_h <= 0.0 {
                break;
            }
            drained_mwh += duration_h.min(left_h) * power_mw;
            (left_h, deepest_mwh) = (left_h - duration_h, deepest_mwh.max(drained_mwh));
        }
    }
    deepest_mwh
}
