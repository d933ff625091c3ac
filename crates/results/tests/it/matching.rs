use proptest::prelude::*;
use serde_json::json;
use stormgrid_grid_model::{CandidateId, Dispatch, Grid, GridData, Hardening, Plan};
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

fn hardenable() -> Grid {
    let edit = |data: &mut GridData| {
        for (name, candidate) in [("steel", 0), ("burial", 0), ("concrete", 1)] {
            data.add_hardening(Hardening::new(name, CandidateId::from_index(candidate)).cost_musd(1.0));
        }
    };
    grid().edited(edit).expect("the hardenings are valid")
}

#[test]
fn hardenings_come_back_with_their_stages_or_are_refused() {
    let named = |hardening: &[(&str, usize)]| -> NamedPlan {
        let hardening =
            Vec::from_iter(hardening.iter().map(|(id, stage)| json!({ "hardening": id, "stage": stage })));
        let lines = json!([{ "line": "a", "build": 1, "stage": 1 }, { "line": "b", "build": 1, "stage": 2 }]);
        serde_json::from_value(json!({ "lines": lines, "hardening": hardening })).unwrap()
    };
    let (grid, sound) = (hardenable(), named(&[("burial", 1), ("concrete", 2)]));
    let plan = sound.to_plan(&grid).unwrap();
    assert_eq!(
        [&plan.stages[0].hardenings, &plan.stages[1].hardenings],
        [&[false, true, false], &[false, true, true]]
    );
    assert_eq!(NamedPlan::new(&grid, &plan).hardening, sound.hardening);

    let unsound = named(&[("wood", 1), ("steel", 0), ("burial", 2), ("burial", 1), ("concrete", 1)]);
    let message = unsound.to_plan(&grid).unwrap_err().to_string();
    for cause in ["no such hardening", "stage is 0", "listed twice", "not built by stage 1"] {
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_report_tells_which_offers_have_changed() {
    let report = PlanReport::new(&hardenable(), &Solution::new(Status::Limit));
    let changes = |edit: fn(&mut GridData)| report.changed_offers(&hardenable().edited(edit).unwrap());
    assert_eq!(changes(|data| data.buses[1].peak_load_mw = 5.0), None);
    assert_eq!(changes(|data| data.candidates[0].max_builds = 4).unwrap(), "new: AC line a#4");
    assert_eq!(changes(|data| data.wind_sites.truncate(1)).unwrap(), "gone: wind at bus 6 no. 2");
    assert_eq!(
        changes(|data| data.candidates[1].rating_mw = Some(80.0)).unwrap(),
        "changed: HVDC link b#1 (was 6 to 20, 100 MW, 1 M$, 50 years; is 6 to 20, 80 MW, 1 M$, 50 years)"
    );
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
