//! What holds for any grid and plan.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use stormgrid_grid_model::strategies::{grids, plans};
use stormgrid_grid_model::{Commitment, Formulation, GridData};
use stormgrid_planner::{Method, Planner, StressSettings};
use stormgrid_study::{Study, StudyBuilder};

use super::hurricane;

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_plan_can_be_tested((grid, plan) in grids().prop_flat_map(|grid| (Just(grid.clone()), plans(&grid)))) {
        let mut study = StudyBuilder::from(grid);
        study.lines.iter_mut().for_each(|line| (line.hurricane_zone, line.length_km) = (true, Some(30.0)));
        study.candidates.iter_mut().for_each(|line| (line.hurricane_zone, line.length_km) = (true, Some(30.0)));
        study.hurricane = hurricane(&[40.0]);
        let settings = StressSettings::new().storms(8).repair_h(6.0);
        let report = Planner::new().stress(&study.build()?, &plan, &settings)?;
        prop_assert_eq!(&serde_json::from_str::<stormgrid_results::StressReport>(&serde_json::to_string(&report)?)?, &report);
        let storms = report.storms.expect("the study has a hurricane");
        prop_assert!(storms.expected_unserved_mwh <= storms.cvar_unserved_mwh + 1e-6);
        prop_assert!(storms.cvar_unserved_mwh <= storms.worst_unserved_mwh + 1e-6);
    }

    #[test]
    fn on_its_own_steps_an_optimal_plan_costs_what_the_monolithic_model_says(grid in grids()) {
        let study = Study::from(grid.edited(|data: &mut GridData| {
            (data.formulation, data.operation.commitment) = (Formulation::Physical, Commitment::Relaxed);
            (data.operation.max_hourly_shedding, data.operation.max_curtailment) = (0.0, 1.0);
            data.contingencies.clear();
        })?);
        let planner = Planner::new().method(Method::Monolithic).gap(1e-7);
        if let Some(best) = planner.plan(&study)?.solution.best {
            let year = planner.stress(&study, &best.plan, &StressSettings::new())?.full_year.expect("it was asked for");
            for (stage, planned) in best.stages.iter().enumerate() {
                prop_assert_eq!(year.unserved_mwh[stage], 0.0);
                let difference_musd = (year.operation_musd[stage] - planned.operation_musd).abs();
                prop_assert!(difference_musd <= 1e-4 * (1.0 + planned.operation_musd.abs()), "{:?} {:?}", year, planned);
            }
        }
    }
}
