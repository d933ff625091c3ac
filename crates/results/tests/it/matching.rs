use proptest::prelude::*;
use stormgrid_grid_model::{Dispatch, Plan};
use stormgrid_results::{NamedPlan, OperatedPlan, PlanMismatch, PlanReport, Solution, Status};

use crate::grid;

#[test]
fn every_misfit_is_named() {
    let named: NamedPlan = serde_json::from_str(
        r#"{ "lines": [{ "line": "c", "build": 1, "stage": 1 }, { "line": "a", "build": 2, "stage": 1 },
                       { "line": "a", "build": 2, "stage": 2 }, { "line": "b", "build": 0, "stage": 1 },
                       { "line": "b", "build": 1, "stage": 3 }],
             "wind": [{ "bus": "6", "mw": [1] }, { "bus": "6", "mw": [5, 4] }, { "bus": "6", "mw": [0, 0] },
                      { "bus": "20", "mw": [0, 0] }],
             "storage": [{ "bus": "20", "mw": [-1, 0], "mwh": [0, 201] }] }"#,
    )
    .unwrap();
    let Err(PlanMismatch::Misfits(misfits)) = named.to_plan(&grid()) else { panic!("the plan was accepted") };
    let expected = [
        "no such candidate",
        "listed twice",
        "builds 1 to 1",
        "stage is 3",
        "needs build 1",
        "has 1 values",
        "falls after stage 1",
        "more often",
        "no such site",
        "mw is -1",
        "mwh is 201",
    ];
    assert_eq!(misfits.len(), expected.len(), "{misfits:#?}");
    for (misfit, part) in misfits.iter().zip(expected) {
        assert!(misfit.contains(part), "{misfit}");
    }
}

#[test]
fn what_is_not_listed_is_not_built() {
    assert_eq!(NamedPlan::default().to_plan(&grid()), Ok(Plan::empty(&grid())));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_plan_comes_back_exactly_through_json(
        builds in [0..=3_u32, 0..=3_u32],
        added in prop::array::uniform2(prop::array::uniform4(0.0..100.0_f64)),
    ) {
        let (grid, mut sizes, mut standing) = (grid(), [0.0; 4], 0);
        let mut plan = Plan::empty(&grid);
        for ((stage, added), builds) in plan.stages.iter_mut().zip(added).zip(builds) {
            sizes.iter_mut().zip(added).for_each(|(size, more)| *size += more);
            standing = standing.max(builds);
            stage.builds = vec![standing, standing.min(1)];
            (stage.wind_mw, stage.storage_mw, stage.storage_mwh) = (sizes[..2].to_vec(), vec![sizes[2]], vec![sizes[3]]);
        }
        let mut solution = Solution::new(Status::Limit);
        solution.best = Some(OperatedPlan::new(plan.clone(), Dispatch::default()));
        let report = PlanReport::new(&grid, &solution);
        let read: PlanReport = serde_json::from_str(&serde_json::to_string(&report).unwrap()).unwrap();
        prop_assert_eq!(&read, &report);
        prop_assert_eq!(read.to_plan(&grid), Ok(plan));
    }
}
