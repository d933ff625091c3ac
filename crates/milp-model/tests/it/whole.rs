//! The whole model against the audit, which shares no code with it.

use proptest::prelude::*;
use stormgrid_audit::audit;
use stormgrid_grid_model::strategies::grids;
use stormgrid_milp_model::WholeModel;

use crate::{assert_same, seeded, solve};

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn the_audit_accepts_the_optimum_and_finds_its_cost(grid in grids()) {
        let model = WholeModel::new(&grid);
        let solution = solve(model.program());
        prop_assume!(solution.is_feasible());
        let mut dispatches = model.dispatches(&solution.values);
        let intact = dispatches.next().expect("the intact grid comes first");
        let audited = audit(&grid, model.plan(&solution.values), intact, dispatches);
        prop_assert_eq!(audited.audit.violations, []);
        assert_same(audited.costs.total_musd(), solution.objective);
    }
}
