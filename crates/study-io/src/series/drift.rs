//! Stamps that miss their times by seconds, as a spreadsheet's do when each adds an hour to the one above.

use super::calendar::DAY_S;

const GRID_S: i64 = 300;
const MAX_DRIFT_S: i64 = 90;

/// The times that were meant, if any differs from its stamp.
pub(super) fn meant_s(stamps_s: &[i64]) -> Option<Vec<i64>> {
    let mut sorted_s = stamps_s.to_vec();
    sorted_s.sort_unstable();
    let first_s = *sorted_s.first()?;
    let is_coarse = median_step_s(&sorted_s)? >= GRID_S - MAX_DRIFT_S / 3;
    // Stamps that all miss alike, such as 00:59:59, close their intervals, unless the first is meant for midnight.
    let is_steady = sorted_s.iter().all(|second| (second - first_s) % GRID_S == 0);
    let is_deliberate = is_steady && nearest_s(first_s).rem_euclid(DAY_S) != 0;
    let meant_s: Vec<i64> = stamps_s.iter().copied().map(nearest_s).collect();
    (is_coarse && !is_deliberate && meant_s != stamps_s).then_some(meant_s)
}

fn nearest_s(second: i64) -> i64 {
    let nearest_s = (second + GRID_S / 2).div_euclid(GRID_S) * GRID_S;
    if (nearest_s - second).abs() <= MAX_DRIFT_S { nearest_s } else { second }
}

/// The usual step between times that are in order.
pub(super) fn median_step_s(sorted_s: &[i64]) -> Option<i64> {
    let mut steps_s: Vec<i64> =
        sorted_s.windows(2).map(|pair| pair[1] - pair[0]).filter(|step_s| *step_s > 0).collect();
    steps_s.sort_unstable();
    steps_s.get(steps_s.len().saturating_sub(1) / 2).copied()
}
