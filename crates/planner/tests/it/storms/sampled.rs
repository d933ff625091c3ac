//! Sampled storms, against a town whose every outcome can be listed by hand.

use approx::assert_relative_eq;
use proptest::prelude::*;
use proptest::sample::Index;
use stormgrid_fragility::{Curve, Hazard, Speeds};
use stormgrid_grid_model::strategies::stormy_grids;
use stormgrid_grid_model::{Grid, Hardening, Hours, LineId, Phase, Plan, WindSiteId};
use stormgrid_planner::{Method, Planner, StressSettings};
use stormgrid_results::{Outcome, Status, Validation};
use stormgrid_study::{HurricaneMode, StudyBuilder};

use super::fixtures::*;
use crate::optimum::{assert_equals_monolithic, seeded};
use crate::variants::edited;

/// At the two speeds, the chances that a line trips, and that the one tower of the 80 km falls.
const CHANCES: [(f64, f64, f64); 2] = [(0.75, 0.2, 0.0), (0.25, 0.6, 0.3)];
/// Steel lowers them by these factors.
const STEEL: (f64, f64) = (0.5, 0.1);
const TRIPS_H: f64 = 72.0;
const COLLAPSES_H: f64 = 336.0;

fn table(mild: f64, severe: f64) -> Curve {
    Curve::Table { mps: vec![40.0, 60.0], probability: vec![mild, severe] }
}

/// What the town of 80 MW expects to lose in a year behind lines that each fail independently, by these factors.
fn exact_mwh(lines: &[(f64, f64)]) -> f64 {
    let storm_h = CHANCES.iter().map(|&(share, trip, fall)| {
        let out: f64 = lines.iter().map(|by| 1.0 - (1.0 - by.0 * trip) * (1.0 - by.1 * fall)).product();
        let fallen: f64 = lines.iter().map(|by| by.1 * fall).product();
        share * (out * TRIPS_H + fallen * (COLLAPSES_H - TRIPS_H))
    });
    0.2 * 80.0 * MEAN_LOAD * storm_h.sum::<f64>()
}

/// Steel costs 4 M$, and a MWh 0.05 M$.
fn sampled_town(planning_storms: usize, validation_storms: usize, seed: u64) -> StudyBuilder {
    let mut builder = town(80.0);
    builder.risk.lost_load_usd_per_mwh = 5e4;
    builder.add_hardening(
        Hardening::new("steel", LineId::from_index(0))
            .cost_musd(4.0)
            .line_curve("wire".to_owned())
            .tower_curve("pole".to_owned()),
    );
    let [mild, severe] = CHANCES;
    let speeds = Speeds::Table { mps: vec![40.0, 60.0], probability: vec![mild.0, severe.0] };
    let hazard = Hazard::builder(speeds).seed(seed).tower_spacing_km(80.0);
    let mut storms =
        hurricane(hazard.line_curve(table(mild.1, severe.1)).tower_curve(table(mild.2, severe.2)))
            .mode(HurricaneMode::Sampled)
            .curve("wire", table(STEEL.0 * mild.1, STEEL.0 * severe.1))
            .curve("pole", table(STEEL.1 * mild.2, STEEL.1 * severe.2));
    (storms.sampling.planning_storms, storms.sampling.validation_storms) =
        (planning_storms, validation_storms);
    builder.hurricane = Some(storms);
    builder
}

fn validation(outcome: &Outcome) -> &Validation {
    outcome.validation.as_ref().expect("the plan is validated")
}

#[test]
#[allow(clippy::print_stdout, reason = "the docs quote its figures")]
fn the_sampled_optimum_approaches_the_exact_one() {
    let (bare, musd) = ((1.0, 1.0), |lines: &[(f64, f64)]| 0.05 * exact_mwh(lines));
    let plans_musd =
        [musd(&[bare]), 4.0 + musd(&[STEEL]), 10.0 + musd(&[bare, bare]), 14.0 + musd(&[STEEL, bare]), 50.0];
    let exact_musd = plans_musd.into_iter().fold(f64::INFINITY, f64::min);
    assert_eq!(exact_musd, plans_musd[1]);
    let mean_error = |storms: usize| {
        let error =
            |seed| (cost_musd(&plan(&built(sampled_town(storms, 50, seed)))) / exact_musd - 1.0).abs();
        (1..=6).map(error).sum::<f64>() / 6.0
    };
    let errors = [50, 800, 12_800].map(mean_error);
    println!("mean errors: {errors:?}");
    assert!(errors[0] > errors[1] && errors[1] > errors[2] && errors[2] < 0.02, "{errors:?}");
}

#[test]
#[allow(clippy::print_stdout, reason = "the docs quote its figures")]
fn the_interval_covers_the_truth_in_about_95_percent_of_seeds() {
    let (study, truth_mwh) = (built(sampled_town(10, 10, 1)), exact_mwh(&[(1.0, 1.0)]));
    let covers = |&seed: &u64| {
        let settings = StressSettings::new().full_year(false).storms(1000).seed(seed);
        let report =
            Planner::new().stress(&study, &Plan::empty(study.grid()), &settings).expect("the test runs");
        let [least, most] = report.validation.expect("storms are drawn").plan.interval;
        (least..=most).contains(&truth_mwh)
    };
    let covered = (0..300).filter(covers).count();
    println!("{covered} of 300 intervals cover the truth");
    assert!((274..=294).contains(&covered), "{covered} of 300");
}

#[test]
fn a_plan_is_validated_beside_doing_nothing_and_its_investments_are_ranked() {
    let outcome = plan(&built(sampled_town(2000, 40_000, 1)));
    let (found, [hardened_mwh, bare_mwh]) =
        (validation(&outcome), [STEEL, (1.0, 1.0)].map(|by| exact_mwh(&[by])));
    assert_eq!((outcome.solution.status, found.storms, found.partial), (Status::Optimal, 40_000, false));
    assert_relative_eq!(found.plan.unserved_mwh_per_year, hardened_mwh, max_relative = 0.05);
    assert_relative_eq!(found.doing_nothing.unserved_mwh_per_year, bare_mwh, max_relative = 0.03);
    assert_relative_eq!(found.avoided_musd(), 0.05 * (bare_mwh - hardened_mwh), max_relative = 0.05);
    let [steel] = &found.benefits[..] else { panic!("{:?}", found.benefits) };
    assert_eq!((steel.name.as_str(), steel.cost_musd, found.spent_musd), ("steel", 4.0, 4.0));
    assert_relative_eq!(steel.storm_musd, found.avoided_musd(), max_relative = 0.1);
    // The tower falls every 67 years, and any failure comes every 15.
    let [decade, fifty, century] = found.doing_nothing.return_periods[..] else { panic!("there are three") };
    assert!(decade.1 == 0.0 && fifty.1 > 0.0 && fifty.1 <= 80.0 * TRIPS_H && century.1 >= 40.0 * COLLAPSES_H);
}

#[test]
fn a_sample_that_misleads_is_enlarged() {
    let outcomes = (1..=12).map(|seed| plan(&built(sampled_town(2, 2000, seed))));
    let grown = Vec::from_iter(outcomes.filter(|outcome| outcome.rounds.len() > 1));
    assert!(!grown.is_empty());
    for outcome in &grown {
        let sample = validation(outcome).planning.as_ref().expect("it was planned");
        assert_eq!(sample.storms, 1 << outcome.rounds.len());
    }
}

#[test]
fn a_cap_on_unserved_energy_buys_what_a_price_of_nothing_would_not() {
    let capped = |most_mwh: f64, max_builds: u32| {
        let mut builder = sampled_town(4000, 200, 1);
        (builder.risk.lost_load_usd_per_mwh, builder.risk.max_unserved_mwh_per_year) = (0.0, Some(most_mwh));
        builder.candidates[1].max_builds = max_builds;
        plan(&built(builder))
    };
    let [bare_mwh, hardened_mwh] = [(1.0, 1.0), STEEL].map(|by| exact_mwh(&[by]));
    assert_relative_eq!(cost_musd(&capped(1.5 * bare_mwh, 1)), 0.0);
    assert_relative_eq!(cost_musd(&capped(1.3 * hardened_mwh, 1)), 4.0);
    assert_relative_eq!(cost_musd(&capped(0.0, 1)), 50.0);
    assert!(capped(0.0, 0).solution.shortfalls[0].remedies[0].contains("max_unserved_mwh_per_year"));
}

#[test]
fn threads_and_a_checkpoint_change_nothing() {
    let (study, stored) =
        (built(sampled_town(300, 600, 3)), std::sync::Arc::new(std::sync::Mutex::new(None)));
    let store = stored.clone();
    let keep = move |checkpoint: &_| {
        store.lock().map(|mut last| *last = Some(Clone::clone(checkpoint))).map_err(|_| "poisoned")
    };
    let first = exact().on_checkpoint(std::time::Duration::ZERO, keep).plan(&study).expect("it plans");
    let checkpoint = stored.lock().ok().and_then(|mut last| last.take()).expect("one was stored");
    for planner in [exact().threads(3), exact().resume(checkpoint)] {
        let again = planner.plan(&study).expect("it plans");
        assert_eq!((again.plan(), &again.validation), (first.plan(), &first.validation));
    }
}

/// Each priced outage gets hours of its own, and the second follows the first.
fn in_phases(grid: &Grid, picks: [Index; 2], cap_mwh: Option<f64>) -> Grid {
    edited(grid, |data| {
        let (own, first_probability) = (data.hours[0].clone(), data.priced_outages[0].probability);
        let has_wind = !data.wind_sites.is_empty();
        for (index, outage) in data.priced_outages.iter_mut().enumerate() {
            let steps = picks.map(|pick| (pick.index(own.steps.len()) + index) % own.steps.len());
            let mut hours =
                Hours::new(steps.map(|step| own.steps[step].clone().period(1_u32).duration_h(20.0)).into());
            hours.steps.iter_mut().for_each(|step| step.weight_h = 20.0);
            hours.profiles.extend(
                own.profiles
                    .iter()
                    .map(|(name, values)| (name.clone(), steps.map(|step| values[step]).into())),
            );
            let phase = outage.phase.insert(Phase::new(vec![hours]));
            phase.idle_sites.extend(has_wind.then_some((WindSiteId::from_index(0), 1)));
            if index == 1 {
                (phase.follows, outage.probability) = (true, first_probability);
            }
        }
        data.risk.max_unserved_mwh_per_year = cap_mwh;
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn benders_equals_the_one_milp_on_phases(grid in stormy_grids(), picks: [Index; 2], cap_mwh in prop::option::weighted(0.4, 0.0..400.0)) {
        assert_equals_monolithic(Method::Benders, &in_phases(&grid, picks, cap_mwh));
    }
}
