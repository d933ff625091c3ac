//! Sampled storms and tracks.

use approx::assert_abs_diff_eq;
use stormgrid_fragility::{self as fragility, Fix, Track};
use stormgrid_grid_model::{
    Bus, Generator, Hours, Line, Link, Plan, Position, RiskPricing, Step, StorageSite,
};
use stormgrid_planner::StressSettings;
use stormgrid_results::StormStress;
use stormgrid_study::{HurricaneMode, Sampling, Study, StudyBuilder};

use super::{COAST, INLAND, coast, hurricane, stress_unplanned, waves, with_year};

/// Every line fails at this speed.
const FATAL_MPS: f64 = 70.0;

fn storms_of(study: &Study, settings: StressSettings) -> StormStress {
    stress_unplanned(study, &settings.full_year(false)).storms.expect("the study has a hurricane")
}

fn always_at_peak(mut study: StudyBuilder) -> Study {
    study.hours = vec![Hours::new(vec![Step::new(8760.0, 1.0, 0.0)])];
    study.build().expect("the study is valid")
}

fn fatal_storms(mut study: StudyBuilder) -> StormStress {
    study.hurricane = hurricane(&[FATAL_MPS]);
    storms_of(&always_at_peak(study), StressSettings::new().storms(10).repair_h(10.0))
}

#[test]
fn the_sampled_expectation_agrees_with_exact_enumeration() {
    // Reactances go with ratings, so the feeders that stand carry the sum of their ratings.
    let (ratings_mw, shares, repair_h) = ([30.0, 45.0, 50.0], waves(2), 9);
    let mut study = coast(&ratings_mw);
    study.hurricane = hurricane(&[26.0, 34.0, 41.0]);
    let study = with_year(study, shares.clone());

    let elements: Vec<_> =
        study.exposed_elements(&Plan::empty(study.grid())).into_iter().map(|pair| pair.1).collect();
    let exposure =
        study.hurricane().expect("it has one").hazard.expose(&elements).expect("the lines are valid");
    let mut outcomes = Vec::new();
    for pattern in exposure.all_patterns().expect("there are few") {
        let standing = (0..3).filter(|feeder| !pattern.failed.contains(feeder));
        let left_mw: f64 = standing.map(|feeder| ratings_mw[feeder]).sum();
        let chance = exposure.scenarios()[pattern.scenario].probability * pattern.probability / 48.0;
        for strike in 0..48 {
            let hours = shares.iter().cycle().skip(strike).take(repair_h);
            outcomes.push((chance, hours.map(|share| (100.0 * share - left_mw).max(0.0)).sum::<f64>()));
        }
    }
    let expected_mwh = RiskPricing::default().blended_loss(&outcomes);
    let cvar_mwh = RiskPricing::default().cvar_weight(1.0).blended_loss(&outcomes);
    let chance: f64 = outcomes.iter().filter(|outcome| outcome.1 > 1e-9).map(|outcome| outcome.0).sum();

    let storms = storms_of(&study, StressSettings::new().storms(16_000).repair_h(repair_h as f64));
    let [low_mwh, high_mwh] = storms.expected_unserved_interval_mwh;
    assert!(low_mwh < expected_mwh && expected_mwh < high_mwh, "{expected_mwh} MWh against {storms:?}");
    assert!(high_mwh - low_mwh < 0.1 * expected_mwh);
    let [low, high] = storms.shedding_probability_interval;
    assert!(low < chance && chance < high, "{chance} against {storms:?}");
    assert_abs_diff_eq!(storms.cvar_unserved_mwh, cvar_mwh, epsilon = 0.05 * cvar_mwh);
    let blamed_mwh: f64 = storms.critical_lines.iter().map(|line| line.blamed_unserved_mwh).sum();
    assert_abs_diff_eq!(blamed_mwh, storms.expected_unserved_mwh, epsilon = 1e-6);
}

#[test]
fn a_cut_off_town_lives_on_its_full_battery() {
    let mut study = coast(&[200.0]);
    study.add_storage_site(StorageSite::new(COAST, 0.0, 0.0).existing_mw(50.0).existing_mwh(200.0));
    assert_abs_diff_eq!(fatal_storms(study).expected_unserved_mwh, 1000.0 - 0.9 * 200.0, epsilon = 1e-6);
}

#[test]
fn a_must_run_unit_in_a_cut_off_island_trips() {
    let mut study = coast(&[200.0]);
    (study.generators[0].min_mw, study.generators[0].must_run) = (80.0, true);
    assert_abs_diff_eq!(fatal_storms(study).expected_unserved_mwh, 1000.0, epsilon = 1e-6);
}

#[test]
fn no_load_is_shed_to_feed_a_useless_link() {
    for local_mw in [0.0, 10.0, 60.0] {
        let mut study = coast(&[200.0]);
        let rock = study.add_bus(Bus::new("rock", 0.0));
        study.add_link(Link::new("cable", COAST, rock, 100.0));
        study.add_generator(Generator::new("diesel", COAST, local_mw, 200.0));
        assert_abs_diff_eq!(
            fatal_storms(study).expected_unserved_mwh,
            10.0 * (100.0 - local_mw),
            epsilon = 1e-6
        );
    }
}

#[test]
fn the_line_that_cuts_a_town_off_is_blamed_and_a_spare_one_is_not() {
    let mut study = coast(&[200.0]);
    let hill = study.add_bus(Bus::new("hill", 10.0));
    study.add_line(Line::new("buried", INLAND, hill, 0.1, 50.0));
    study.add_line(Line::new("spare", INLAND, hill, 0.1, 50.0).length_km(20.0).hurricane_zone(true));
    let storms = fatal_storms(study);
    let critical: Vec<_> = storms.critical_lines.iter().map(|line| line.line.as_str()).collect();
    assert_eq!((critical, storms.damaged_lines.len()), (vec!["feeder 1"], 2));
    assert_eq!((storms.critical_buses.len(), &*storms.critical_buses[0].bus), (1, "coast"));
}

#[test]
fn merged_hours_keep_the_energy_of_the_repair_period() {
    let mut study = coast(&[200.0]);
    study.hurricane = hurricane(&[FATAL_MPS]);
    let study = with_year(study, waves(2));
    for steps in [1, 5, 72] {
        let storms = storms_of(&study, StressSettings::new().storms(8).repair_steps(steps));
        assert_abs_diff_eq!(
            storms.expected_unserved_mwh,
            100.0 * waves(3).iter().sum::<f64>(),
            epsilon = 1e-6
        );
    }
}

#[test]
fn a_track_fells_the_line_that_it_crosses_and_spares_a_distant_one_and_a_transformer() {
    [HurricaneMode::Survive, HurricaneMode::Sampled].into_iter().for_each(replay_over_a_feeder);
}

fn replay_over_a_feeder(mode: HurricaneMode) {
    let mut study = coast(&[200.0]);
    let sturdy_yards = Sampling::default().substation_curve(fragility::Preset::Never);
    study.hurricane = hurricane(&[0.0]).map(|storms| storms.mode(mode).sampling(sturdy_yards));
    let desert = study.add_bus(Bus::new("desert", 10.0));
    let ranch = study.add_bus(Bus::new("ranch", 10.0));
    study.add_generator(Generator::new("solar", desert, 50.0, 0.0));
    study.add_line(Line::new("western", desert, ranch, 0.1, 50.0));
    let yard = study.add_bus(Bus::new("yard", 0.0));
    study.add_line(Line::new("transformer", COAST, yard, 0.1, 50.0).length_km(0.0));
    for (bus, (latitude, longitude)) in study.buses.iter_mut().zip([
        (29.8, -95.4),
        (29.3, -94.8),
        (31.8, -106.0),
        (31.9, -105.0),
        (29.3, -94.8),
    ]) {
        bus.position = Some(Position { latitude, longitude });
    }
    let fix = |time_h, latitude| Fix::new(time_h, fragility::Position::new(latitude, -95.2), 65.0);
    let settings = StressSettings::new().storms(0).tracks([Track::new(
        "X1",
        "TEST",
        vec![fix(0.0, 27.0), fix(24.0, 32.0)],
    )]);
    let report = stress_unplanned(&always_at_peak(study), &settings);
    let [replay] = &report.tracks[..] else { panic!("one track was given") };
    let [damaged] = &replay.storms.damaged_lines[..] else { panic!("{replay:?}") };
    assert_eq!((&*replay.id, replay.storms.samples, &*damaged.line), ("X1", 200, "feeder 1"));
    assert_eq!(damaged.ends.map(|ends| ends[1].latitude), Some(29.3));
    assert_abs_diff_eq!(
        replay.storms.expected_unserved_mwh,
        damaged.failure_probability * 7200.0,
        epsilon = 1e-6
    );
}
