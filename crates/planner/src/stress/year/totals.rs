//! From operated days to the figures of a year.

use stormgrid_grid_model::Grid;
use stormgrid_results::{FullYear, WorstDay};

use super::day::Day;

const WORST_DAYS: usize = 20;

/// Both lists are by stage. `planned` is the operation of the study's own steps.
pub(super) fn full_year(grid: &Grid, stages: &[Vec<Day>], planned: &[Vec<Day>]) -> FullYear {
    let mut year = FullYear::default();
    year.hours = sums(stages, |day| day.hours);
    year.load_mwh = sums(stages, |day| day.summary.load_mwh);
    year.unserved_mwh = sums(stages, |day| day.unserved_mwh);
    year.shedding_hours = sums(stages, |day| day.shedding_hours);
    year.missing_reserve_mwh = sums(stages, |day| day.missing_reserve_mwh);
    year.surplus_mwh = sums(stages, |day| day.surplus_mwh);
    year.available_wind_mwh = sums(stages, |day| day.summary.available_wind_mwh);
    year.curtailment_mwh = sums(stages, |day| day.summary.curtailment_mwh);
    year.operation_musd = sums(stages, |day| day.summary.operation_musd);
    year.planned_operation_musd = sums(planned, |day| day.summary.operation_musd);
    for days in stages {
        year.peak_unserved_mw.push(days.iter().map(|day| day.peak_unserved_mw).fold(0.0, f64::max));
        year.within_limits.push(past_limits_mwh(grid, days).all(|failed_mwh| failed_mwh == 0.0));
        year.daily_unserved_mwh.push(days.iter().map(|day| day.unserved_mwh).collect());
    }
    year.worst_days = worst_days(grid, stages);
    year
}

fn sums(stages: &[Vec<Day>], figure: fn(&Day) -> f64) -> Vec<f64> {
    stages.iter().map(|days| days.iter().fold(0.0, |sum, day| sum + figure(day))).collect()
}

/// By day, what is shed beyond the hourly limit; or all that is shed, if the year's total is over its limit.
pub(super) fn past_limits_mwh<'a>(grid: &Grid, days: &'a [Day]) -> impl Iterator<Item = f64> + use<'a> {
    let total_mwh = |figure: fn(&Day) -> f64| days.iter().map(figure).sum::<f64>();
    let allowed_mwh = grid.operation.max_annual_shedding * total_mwh(|day| day.demand_mwh);
    let is_over = total_mwh(|day| day.unserved_mwh) > allowed_mwh * (1.0 + 1e-6);
    days.iter().map(move |day| if is_over { day.unserved_mwh } else { day.excess_mwh })
}

fn worst_days(grid: &Grid, stages: &[Vec<Day>]) -> Vec<WorstDay> {
    let mut worst = Vec::new();
    for (stage, days) in (1..).zip(stages) {
        for (number, day) in (1..).zip(days).filter(|(_, day)| day.unserved_mwh > 0.0) {
            let mut named = WorstDay::default();
            (named.stage, named.day) = (stage, number);
            (named.unserved_mwh, named.peak_unserved_mw) = (day.unserved_mwh, day.peak_unserved_mw);
            named.bus = grid.buses[day.worst_bus].name.clone();
            worst.push(named);
        }
    }
    worst.sort_by(|left, right| right.unserved_mwh.total_cmp(&left.unserved_mwh));
    worst.truncate(WORST_DAYS);
    worst
}
