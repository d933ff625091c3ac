//! The power flow against hand values and dense elimination.

use approx::assert_relative_eq;
use proptest::prelude::*;
use stormgrid_grid_model::{
    AcBranch, BusId, Grid, Islands, Line, PowerFlow, PowerFlowError, Topology, strategies,
};

use crate::{EAST, WEST, seeded, valid};

fn branches_of(grid: &Grid) -> Vec<AcBranch> {
    Topology::after(grid, &[]).line_branches(grid).into_iter().map(|(_, branch)| branch).collect()
}

fn branch(from: usize, to: usize, mw_per_rad: f64) -> AcBranch {
    AcBranch::new(BusId::from_index(from), BusId::from_index(to), mw_per_rad)
}

fn flows_mw(branches: &[AcBranch], injections_mw: &[f64]) -> Vec<f64> {
    let power_flow = PowerFlow::new(injections_mw.len(), branches).expect("the network is regular");
    let angles_rad = power_flow.angles_rad(injections_mw);
    branches.iter().map(|branch| branch.flow_mw(&angles_rad)).collect()
}

/// Each bus's lowest-numbered connected bus, by repeated relaxation.
fn first_connected(bus_count: usize, branches: &[AcBranch]) -> Vec<usize> {
    let mut first: Vec<usize> = (0..bus_count).collect();
    for branch in branches.iter().cycle().take(bus_count * branches.len()) {
        let (from, to) = (branch.from.index(), branch.to.index());
        let lower = first[from].min(first[to]);
        (first[from], first[to]) = (lower, lower);
    }
    first
}

/// Gauss-Jordan elimination with partial pivoting, on the augmented nodal equations.
fn dense_angles_rad(branches: &[AcBranch], injections_mw: &[f64]) -> Vec<f64> {
    let size = injections_mw.len();
    let mut rows: Vec<Vec<f64>> =
        injections_mw.iter().map(|&net| [vec![0.0; size], vec![net]].concat()).collect();
    for branch in branches {
        for (bus, outflow) in [(branch.from, branch.mw_per_rad), (branch.to, -branch.mw_per_rad)] {
            rows[bus.index()][branch.from.index()] += outflow;
            rows[bus.index()][branch.to.index()] -= outflow;
            rows[bus.index()][size] += outflow * branch.shift_rad;
        }
    }
    for reference in first_connected(size, branches) {
        rows[reference] = (0..=size).map(|column| f64::from(column == reference)).collect();
    }
    for column in 0..size {
        rows[column..].sort_by(|upper, lower| lower[column].abs().total_cmp(&upper[column].abs()));
        let pivot: Vec<f64> = rows[column].iter().map(|entry| entry / rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[column] = pivot;
    }
    rows.iter().map(|row| row[size]).collect()
}

#[test]
fn parallel_lines_share_a_transfer_as_worked_out_by_hand() {
    let second = Line::new("second", WEST, EAST, 0.1, None);
    for (line, second_mw) in [
        (second.clone(), 45.0),
        (second.clone().circuits(2), 60.0),
        (second.clone().tap_ratio(1.25), 40.0),
        (second.clone().phase_shift_deg(0.02_f64.to_degrees()), 35.0),
        (Line::new("second", EAST, WEST, 0.1, None).phase_shift_deg(0.02_f64.to_degrees()), -55.0),
        (Line::new("second", WEST, EAST, -0.4, None), -30.0),
    ] {
        let grid = valid(|data| data.lines = vec![Line::new("first", WEST, EAST, 0.1, None), line]);
        assert_relative_eq!(flows_mw(&branches_of(&grid), &[90.0, -90.0])[1], second_mw, epsilon = 1e-9);
    }
}

#[test]
fn each_island_balances_at_its_first_bus() {
    let branches = [branch(3, 0, 500.0), branch(4, 1, 200.0)];
    assert_relative_eq!(
        flows_mw(&branches, &[1.0, 2.0, 3.0, 40.0, -50.0])[..],
        [40.0, -50.0][..],
        epsilon = 1e-9
    );
    let islands = Islands::new(5, branches.map(|branch| (branch.from, branch.to)));
    assert_eq!(islands.count(), 3);
    assert_eq!([0, 1, 2, 3, 4].map(|bus| islands.of(BusId::from_index(bus))), [0, 1, 2, 0, 1]);
}

#[test]
fn networks_without_branches_or_buses_have_a_power_flow() {
    assert_eq!(flows_mw(&[], &[5.0, -5.0]), [0.0; 0]);
    assert_eq!(flows_mw(&[], &[]), [0.0; 0]);
}

#[test]
fn cancelling_reactances_are_singular_at_any_scale() {
    for scale in [1e-6, 1.0, 100.0, 1e4, 1e8] {
        for reactances in [[0.1, 0.2, -0.3], [0.1, -0.2, 0.1], [0.07, -0.18, 0.11]] {
            let triangle = [0, 1, 2].map(|bus| branch(bus, (bus + 1) % 3, scale / reactances[bus]));
            assert_eq!(PowerFlow::new(3, &triangle).err(), Some(PowerFlowError::Singular), "{triangle:?}");
        }
        let pair = [branch(0, 1, scale), branch(0, 1, -scale)];
        assert_eq!(PowerFlow::new(2, &pair).err(), Some(PowerFlowError::Singular));
    }
}

#[test]
fn bad_branches_are_errors() {
    let unknown = PowerFlowError::UnknownBus { index: 2, bus_count: 2 };
    assert_eq!(PowerFlow::new(2, &[branch(0, 2, 1.0)]).err(), Some(unknown));
    assert_eq!(PowerFlow::new(2, &[branch(0, 1, f64::NAN)]).err(), Some(PowerFlowError::Singular));
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn angles_match_dense_elimination(
        grid in strategies::networks(),
        injections_mw in prop::collection::vec(-100.0..100.0, 12),
    ) {
        let (branches, injections_mw) = (branches_of(&grid), &injections_mw[..grid.buses.len()]);
        let found = PowerFlow::new(grid.buses.len(), &branches)?.angles_rad(injections_mw);
        assert_relative_eq!(found[..], dense_angles_rad(&branches, injections_mw)[..], epsilon = 1e-9);
    }

    #[test]
    fn angle_changes_add_to_the_angles_of_the_shifts(grid in strategies::networks()) {
        let power_flow = PowerFlow::new(grid.buses.len(), &branches_of(&grid))?;
        let loads_mw = grid.loads_mw(0, 0);
        let mut sum = power_flow.angles_rad(&vec![0.0; loads_mw.len()]);
        sum.iter_mut().zip(power_flow.angle_changes_rad(&loads_mw)).for_each(|(angle, change)| *angle += change);
        assert_relative_eq!(sum[..], power_flow.angles_rad(&loads_mw)[..], epsilon = 1e-9);
    }

    #[test]
    fn islands_match_repeated_relaxation(grid in strategies::networks()) {
        let branches = branches_of(&grid);
        let islands = Islands::new(grid.buses.len(), branches.iter().map(|branch| (branch.from, branch.to)));
        for (bus, first) in first_connected(grid.buses.len(), &branches).into_iter().enumerate() {
            prop_assert_eq!(islands.of(BusId::from_index(bus)), islands.of(BusId::from_index(first)));
            prop_assert_eq!(islands.is_reference(BusId::from_index(bus)), bus == first);
        }
    }
}

#[test]
fn a_stiff_loop_behind_a_weak_line_splits_its_flow_exactly() {
    let branches = [branch(0, 1, 0.01), branch(1, 2, 1e10), branch(1, 2, 3e10), branch(2, 3, 1000.0)];
    let flows_mw = PowerFlow::new(4, &branches).expect("it is regular").flows_mw(&[123.4, 0.0, 0.0, -123.4]);
    assert_relative_eq!(flows_mw[..], [123.4, 30.85, 92.55, 123.4][..], epsilon = 1e-9);
}
