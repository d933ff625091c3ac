//! What must hold for every study.

use proptest::prelude::*;
use proptest::sample::Index;
use stormgrid_grid_model::strategies::{grids, plain_grids, real_grids};
use stormgrid_grid_model::{BusId, Candidate, GridData, LineId, Outage};
use stormgrid_planner::Method::Benders;
use stormgrid_planner::Planner;

use crate::optimum::{assert_equals_monolithic, assert_same_cost, is_at_most, optimum_musd, seeded, solve};
use crate::variants::{
    edited, line_outage, long_period_grids, many_period_grids, ruled_grids, stormy_grids, subsidised_grids,
};

/// Rotates the buses, and reverses the lines and units.
fn reorder(data: &mut GridData, shift: usize) {
    let (bus_count, line_count) = (data.buses.len(), data.lines.len());
    data.buses.rotate_right(shift);
    let ends = (data.lines.iter_mut().flat_map(|line| [&mut line.from, &mut line.to]))
        .chain(data.links.iter_mut().flat_map(|link| [&mut link.from, &mut link.to]))
        .chain(data.candidates.iter_mut().flat_map(|line| [&mut line.from, &mut line.to]))
        .chain(data.generators.iter_mut().map(|unit| &mut unit.bus))
        .chain(data.wind_sites.iter_mut().map(|site| &mut site.bus))
        .chain(data.storage_sites.iter_mut().map(|site| &mut site.bus));
    ends.for_each(|bus| *bus = BusId::from_index((bus.index() + shift) % bus_count));
    data.generators.reverse();
    data.lines.reverse();
    for outage in data.contingencies.iter_mut().flat_map(|contingency| &mut contingency.outages) {
        if let Outage::Line(line) = outage {
            *line = LineId::from_index(line_count - 1 - line.index());
        }
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn benders_equals_monolithic(grid in plain_grids()) {
        assert_equals_monolithic(Benders, &grid);
    }

    #[test]
    fn benders_equals_monolithic_with_real_grid_features(grid in real_grids()) {
        assert_equals_monolithic(Benders, &grid);
    }

    #[test]
    fn benders_equals_monolithic_with_rules_across_stages(grid in ruled_grids()) {
        assert_equals_monolithic(Benders, &grid);
    }

    #[test]
    fn benders_equals_monolithic_with_cost_terms(grid in subsidised_grids()) {
        assert_equals_monolithic(Benders, &grid);
    }

    #[test]
    fn benders_equals_monolithic_with_priced_outages(grid in stormy_grids()) {
        assert_equals_monolithic(Benders, &grid);
    }

    #[test]
    fn a_further_candidate_never_raises_the_optimum(grid in grids(), from: Index, is_dc: bool) {
        let from = from.index(grid.buses.len());
        let (from, to) = (BusId::from_index(from), BusId::from_index((from + 2) % grid.buses.len()));
        let line = if is_dc { Candidate::dc("more", from, to, 80.0) } else { Candidate::ac("more", from, to, 0.1, 80.0) };
        let wider = edited(&grid, |data| data.candidates.push(line.cost_musd(3.0)));
        prop_assert!(is_at_most(optimum_musd(Benders, &wider), optimum_musd(Benders, &grid)));
    }

    #[test]
    fn a_further_contingency_never_lowers_the_optimum(grid in grids(), line: Index) {
        let harder = edited(&grid, |data| data.contingencies.push(line_outage(&grid, "more".into(), &[line])));
        prop_assert!(is_at_most(optimum_musd(Benders, &grid), optimum_musd(Benders, &harder)));
    }

    #[test]
    fn reordering_buses_lines_and_units_keeps_the_optimum(grid in grids(), shift in 1..3usize) {
        let reordered = edited(&grid, |data| reorder(data, shift));
        assert_same_cost(optimum_musd(Benders, &reordered), optimum_musd(Benders, &grid));
    }

    #[test]
    fn one_thread_and_two_give_the_identical_plan(grid in grids(), gap in prop_oneof![Just(1e-6), Just(0.02)]) {
        let [one, two] = [1, 2].map(|threads| solve(&Planner::new().gap(gap).threads(threads), &grid));
        prop_assert_eq!((one.best, one.lower_bound_musd, one.shortfalls), (two.best, two.lower_bound_musd, two.shortfalls));
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn benders_equals_monolithic_with_a_long_period(grid in long_period_grids()) {
        assert_equals_monolithic(Benders, &grid);
    }

    #[test]
    fn benders_equals_monolithic_with_many_periods(grid in many_period_grids()) {
        assert_equals_monolithic(Benders, &grid);
    }
}
