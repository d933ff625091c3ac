//! Random grids under storms, against the whole model as one MILP.

use std::time::Duration;

use proptest::prelude::*;
use stormgrid_fragility::PatternRule;
use stormgrid_grid_model::strategies::grids;
use stormgrid_planner::Method;
use stormgrid_results::Outcome;
use stormgrid_study::{Hurricane, HurricaneMode, Study, StudyBuilder};

use super::checkpoints::recorded;
use super::fixtures::*;
use crate::optimum::seeded;

/// Grids whose every other branch is exposed, under various limits on shedding.
fn studies() -> impl Strategy<Value = StudyBuilder> {
    let limits = prop::sample::select(vec![(0.0, 0.0), (0.3, 0.3), (0.6, 0.05), (1.0, 0.1)]);
    (grids(), limits).prop_map(|(grid, (hourly, annual))| {
        let mut builder = StudyBuilder::from(grid);
        builder.contingencies.clear();
        (builder.resilience.max_hourly_shedding, builder.resilience.max_annual_shedding) = (hourly, annual);
        for line in builder.lines.iter_mut().step_by(2) {
            (line.hurricane_zone, line.length_km) = (true, line.length_km.or(Some(30.0)));
        }
        for line in builder.candidates.iter_mut().step_by(2) {
            (line.hurricane_zone, line.length_km) = (true, line.length_km.or(Some(30.0)));
        }
        builder
    })
}

fn under(mut builder: StudyBuilder, adjust: impl FnOnce(Hurricane) -> Hurricane) -> Study {
    builder.hurricane = Some(adjust(hurricane(storms(0.3).patterns(PatternRule::MostProbable(4)))));
    built(builder)
}

fn assert_same_optimum(found: &Outcome, expected: &Outcome) {
    assert_eq!(found.solution.status, expected.solution.status);
    let [found, expected] =
        [found, expected].map(|outcome| outcome.solution.total_cost_musd().unwrap_or(0.0));
    approx::assert_relative_eq!(found, expected, max_relative = 1e-5, epsilon = 1e-6);
}

fn monolithic(outcome: &Outcome) -> Outcome {
    exact().method(Method::Monolithic).plan(&outcome.grid.clone().into()).expect("planning succeeds")
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_pattern_fails_exactly_when_the_whole_model_says_so(builder in studies()) {
        let study = under(builder, |storms| storms.max_rounds(1));
        let outcome = plan(&study);
        let (Some(plan), report) = (outcome.plan(), resilience(&outcome)) else { return Ok(()) };
        for (outages, named) in kept_patterns(&study, plan).iter().zip(&report.hazard.patterns) {
            prop_assert_eq!(whole_model_survives(study.grid(), plan, outages), !report.unproven.contains(&named.outages));
        }
    }

    #[test]
    fn the_loop_ends_at_the_monolithic_optimum_on_any_threads(builder in studies()) {
        let study = under(builder, |storms| storms);
        let outcome = plan(&study);
        assert_same_optimum(&outcome, &monolithic(&outcome));
        if let Some(plan) = outcome.plan() {
            prop_assert!(kept_patterns(&study, plan).iter().all(|outages| whole_model_survives(study.grid(), plan, outages)));
        }
        let parallel = exact().threads(3).plan(&study).expect("planning succeeds");
        prop_assert_eq!((parallel.plan(), &parallel.resilience), (outcome.plan(), &outcome.resilience));
    }

    #[test]
    fn priced_plans_match_the_monolithic_optimum(mut builder in studies(), cvar_weight in prop::sample::select(vec![0.0, 0.5, 1.0])) {
        (builder.risk.cvar_weight, builder.risk.cvar_level) = (cvar_weight, 0.7);
        let outcome = plan(&under(builder, |storms| storms.mode(HurricaneMode::Priced)));
        assert_same_optimum(&outcome, &monolithic(&outcome));
    }

    #[test]
    fn a_checkpoint_resumes_to_the_same_optimum(builder in studies(), which in any::<prop::sample::Index>()) {
        let study = under(builder, |storms| storms);
        let (whole, checkpoints) = recorded(exact(), Duration::ZERO, &study);
        let resumed = exact().resume(which.get(&checkpoints).clone()).plan(&study).expect("resuming succeeds");
        assert_same_optimum(&resumed, &whole);
    }

    #[test]
    fn a_loose_gap_is_proven_in_the_last_round(builder in studies(), gap in 0.002..0.03) {
        let outcome = exact().gap(gap).plan(&under(builder, |storms| storms)).expect("planning succeeds");
        let optimum = monolithic(&outcome).solution;
        prop_assert_eq!(outcome.solution.status, optimum.status);
        prop_assert!(outcome.solution.gap().is_none_or(|reached| reached <= gap));
        prop_assert!(outcome.solution.lower_bound_musd <= optimum.total_cost_musd().map(|cost| cost + 1e-5 * cost.abs() + 1e-9) || optimum.best.is_none());
    }
}
