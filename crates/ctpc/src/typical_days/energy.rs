use crate::Step;
use crate::table::Table;

/// An energy error below this share of the series' absolute sum is rounding.
const TOLERANCE: f64 = 1e-12;

/// Gives a series its energy back, where a peak step stands for more than its own hour or an unfinished day
/// makes weights fractional. The other steps all go the same share of their way to the series' bound, which
/// keeps their order and range. Returns whether that is enough.
pub(super) fn restore(steps: &mut [Step], is_peak: &[bool], table: &Table, series: usize) -> bool {
    let original = || table.rows().map(|row| row[series]);
    let tolerance = TOLERANCE * original().map(f64::abs).sum::<f64>();
    let bounds = table.bounds()[series];
    // Energy is counted from the minimum, so that a constant series has no rounding error at all.
    let kept: f64 = steps.iter().map(|step| step.weight_h * (step.values[series] - bounds.min)).sum();
    let missing = original().map(|value| value - bounds.min).sum::<f64>() - kept;
    if missing.abs() <= tolerance {
        return true;
    }
    let bound = if missing > 0.0 { bounds.max } else { bounds.min };
    let free: Vec<&mut Step> =
        steps.iter_mut().zip(is_peak).filter(|(_, peak)| !**peak).map(|(step, _)| step).collect();
    let room: f64 = free.iter().map(|step| step.weight_h * (bound - step.values[series])).sum();
    if missing.abs() > room.abs() + tolerance {
        return false;
    }
    for step in free {
        let value = &mut step.values[series];
        *value = bounds.clamp(*value + missing / room * (bound - *value));
    }
    true
}
