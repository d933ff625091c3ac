//! The paper's scheme against the monolithic method.

use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use stormgrid_grid_model::strategies::grids;
use stormgrid_grid_model::{Commitment, Grid};
use stormgrid_planner::{Method, Observer};
use stormgrid_results::Status;

use crate::optimum::{
    assert_equals_monolithic, assert_same_cost, exact, optimum_musd, reference_grid, seeded, solve,
};
use crate::variants::{edited, stormy_grids};

/// Keeps the numbers in the method's closing message.
#[derive(Default)]
struct CutCounts(Mutex<Vec<usize>>);

impl Observer for CutCounts {
    fn on_message(&self, message: &str) {
        if message.starts_with("classic") {
            *self.0.lock().expect("no test thread panics") =
                message.split(' ').flat_map(str::parse).collect();
        }
    }
}

/// Keeps the on/off decisions only where they are few, since all of them go into the master.
fn small(grid: &Grid) -> Grid {
    let steps: usize = (0..grid.horizon.stages).map(|stage| grid.stage_hours(stage).steps.len()).sum();
    edited(grid, |data| {
        if steps > 3 {
            data.operation.commitment = Commitment::Relaxed;
        }
    })
}

#[test]
fn reference_studies_that_need_both_kinds_of_cut_match_the_monolithic_optimum() {
    for name in ["exact/case-1", "exact/case-10"] {
        let (grid, counts) = (reference_grid(name), Arc::new(CutCounts::default()));
        let solution = solve(&exact(Method::Classic).observer(Arc::clone(&counts)), &grid);
        assert_eq!(solution.status, Status::Optimal);
        assert_same_cost(
            solution.total_cost_musd().expect("it has a plan"),
            optimum_musd(Method::Monolithic, &grid),
        );
        let counts = counts.0.lock().expect("no test thread panics");
        assert!(
            matches!(counts[..], [(1..), (1..)]),
            "{name} made {counts:?} optimality and feasibility cuts"
        );
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn classic_equals_monolithic(grid in prop_oneof![2 => grids(), 1 => stormy_grids()]) {
        assert_equals_monolithic(Method::Classic, &small(&grid));
    }
}
