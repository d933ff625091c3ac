//! Chooses how a window's power flow reaches the solver.
//!
//! Written over bus angles it has a row for every bus. On shift factors it has one for every island and every limit
//! that binds, but those are dense. So shift factors win on all but small grids.

use stormgrid_benders::{Elimination, Subproblem};
use stormgrid_grid_model::BusId;
use stormgrid_milp_model::{Network, Operation};

const SHIFT_FACTORS_FROM_BUSES: usize = 100;

/// `subproblem`, which holds `operation`, told what seldom binds and which rows define the angles.
pub(super) fn tuned(subproblem: Subproblem, network: &Network, operation: &Operation) -> Subproblem {
    let (grid, subproblem) = (network.grid(), subproblem.lazy_rows(operation.lazy_rows().iter().copied()));
    let flow = (grid.buses.len() >= SHIFT_FACTORS_FROM_BUSES).then(|| network.firm_power_flow());
    let Some(flow) = flow.flatten().cloned() else { return subproblem };
    let is_defined =
        (0..grid.buses.len()).map(|bus| !flow.islands().is_reference(BusId::from_index(bus))).collect();
    // A balance counts what leaves a bus as negative, and holds angles times the base power.
    let scale = -grid.base_mva;
    let inverse = move |needs_mw: &[f64]| {
        flow.angle_changes_rad(needs_mw).into_iter().map(|angle_rad| scale * angle_rad).collect()
    };
    let elimination = Elimination::new(is_defined, inverse).blocks(operation.bus_blocks());
    subproblem.eliminating(elimination).lazy_columns(operation.lazy_columns())
}
