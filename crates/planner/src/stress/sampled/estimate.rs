//! Yearly figures from independent, weighted draws of storms.

use stormgrid_results::StormLosses;

use crate::stress::storms::mean_and_margin;

const RETURN_PERIODS_YEARS: [f64; 3] = [10.0, 50.0, 100.0];
/// The curve has this many points for each tenfold, from one year to a thousand.
const POINTS_PER_DECADE: u32 = 12;

/// How much one draw counts. Over all draws, the mean of a weight times a loss is that loss's expectation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weight {
    /// For a year of the horizon.
    pub per_year: f64,
    /// For the present value of the whole horizon.
    pub musd_per_mwh: f64,
}

/// From each draw's weight and unserved energy. There must be two or more.
pub(super) fn losses(draws: &[(Weight, f64)]) -> StormLosses {
    let (mut losses, count) = (StormLosses::default(), draws.len() as f64);
    let (mean, margin) =
        mean_and_margin(&Vec::from_iter(draws.iter().map(|(weight, mwh)| weight.per_year * mwh)));
    (losses.unserved_mwh_per_year, losses.interval) = (mean, [(mean - margin).max(0.0), mean + margin]);
    losses.loss_musd = draws.iter().fold(0.0, |sum, (weight, mwh)| sum + weight.musd_per_mwh * mwh) / count;

    // From the worst loss on, how often one at least as large comes.
    let mut exceedance = Vec::from_iter(draws.iter().map(|&(weight, mwh)| (mwh, weight.per_year / count)));
    exceedance.sort_by(|left, right| right.0.total_cmp(&left.0));
    exceedance.iter_mut().fold(0.0, |so_far, (_, per_year)| {
        *per_year += so_far;
        *per_year
    });
    let point = |years: f64| {
        let first = exceedance.partition_point(|&(_, per_year)| per_year * years < 1.0);
        (years, exceedance.get(first).map_or(0.0, |level| level.0))
    };
    losses.return_periods = RETURN_PERIODS_YEARS.map(point).into();
    let years =
        (0..=3 * POINTS_PER_DECADE).map(|index| 10_f64.powf(f64::from(index) / f64::from(POINTS_PER_DECADE)));
    losses.curve = years.map(point).collect();
    losses
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn return_periods_match_a_catalogue_worked_out_by_hand() {
        // 900 MWh come every 80 years, 400 every 20, and 100 every 8.
        let draw = |per_year: f64, mwh: f64| (Weight { per_year: 3.0 * per_year, musd_per_mwh: 0.0 }, mwh);
        let found = losses(&[draw(0.125, 100.0), draw(0.0125, 900.0), draw(0.05, 400.0)]);
        assert_eq!(found.return_periods, [(10.0, 100.0), (50.0, 400.0), (100.0, 900.0)]);
        assert!((found.unserved_mwh_per_year - 43.75).abs() < 1e-9);
        assert_eq!(found.curve[0], (1.0, 0.0));
    }
}
