//! What only large studies reach: shift factors, and the sparse master. The one MILP over bus angles is the judge.

use proptest::prelude::*;
use proptest::sample::Index;
use stormgrid_grid_model::strategies::{real_grids, stormy_grids};
use stormgrid_grid_model::{Bus, BusId, Contingency, Grid, Hardening, Line, LineId, PricedOutage};
use stormgrid_planner::{Method, Planner, StressSettings};

use crate::optimum::{assert_same_cost, optimum_musd, seeded, solve};
use crate::variants::{edited, keep_first_stage};

const SUBURBS: usize = 110;

/// With a ladder of small loads between two of its buses, some of whose lines are tight.
fn with_suburbs(grid: &Grid, anchors: [Index; 2]) -> Grid {
    edited(grid, |data| {
        let ends = anchors.map(|anchor| BusId::from_index(anchor.index(data.buses.len())));
        let suburbs: Vec<BusId> =
            (0..SUBURBS).map(|index| data.add_bus(Bus::new(format!("suburb{index}"), 0.05))).collect();
        let rails = suburbs.iter().zip(&suburbs[2..]);
        let rungs = suburbs.iter().zip(&suburbs[1..]).step_by(2);
        let ties = [(&ends[0], &suburbs[0]), (&suburbs[SUBURBS - 1], &ends[1])];
        for (index, (&from, &to)) in rails.chain(rungs).chain(ties).enumerate() {
            let (reactance_pu, rating_mw) =
                (0.01 + 0.004 * (index % 5) as f64, 9.0 + 3.0 * (index % 7) as f64);
            data.add_line(Line::new(format!("street{index}"), from, to, reactance_pu, rating_mw));
        }
        keep_first_stage(data);
    })
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn shift_factors_reach_the_optimum_of_bus_angles(grid in prop_oneof![real_grids(), stormy_grids()], anchors: [Index; 2]) {
        let grid = with_suburbs(&grid, anchors);
        let solution = solve(&Planner::new().gap(1e-6), &grid);
        assert_same_cost(solution.total_cost_musd().unwrap_or(f64::INFINITY), optimum_musd(Method::Monolithic, &grid));
        if let Some(best) = solution.best {
            let report = Planner::new().stress(&grid.into(), &best.plan, &StressSettings::new())?;
            prop_assert!(report.full_year.is_some_and(|year| year.operation_musd[0].is_finite()));
        }
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn the_sparse_master_reaches_the_optimum(grid in stormy_grids()) {
let padded = edited(&grid, |data| {
            keep_first_stage(data);
            let useless = |index| Hardening::new(format!("useless{index}"), LineId::from_index(0)).cost_musd(1.0);
            data.hardenings.extend((0..900).map(useless));
            let impossible = |index| PricedOutage::new(Contingency::new(format!("never{index}"), [LineId::from_index(0)]), 0.0);
            data.priced_outages.extend((0..101).map(impossible));
        });
        assert_same_cost(optimum_musd(Method::Benders, &padded), optimum_musd(Method::Monolithic, &edited(&grid, keep_first_stage)));
    }
}
