use stormgrid::prelude::*;
use stormgrid::strategies::proptest::prelude::*;
use stormgrid::strategies::proptest::test_runner::RngSeed;
use stormgrid::strategies::{plans, studies};

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn generated_plans_fit_their_studies(
        (study, plan) in studies().prop_flat_map(|study| (Just(study.clone()), plans(study.grid())))
    ) {
        prop_assert!(plan.fits(study.grid()));
        prop_assert_eq!(study.exposed_elements(&plan).is_empty(), study.hurricane().is_none());
    }

    #[test]
    fn an_outcome_survives_json(study in studies()) {
        let outcome = Planner::new().plan(&study).unwrap();
        let json = serde_json::to_string(&outcome).unwrap();
        prop_assert_eq!(serde_json::from_str::<Outcome>(&json).unwrap(), outcome);
    }
}
