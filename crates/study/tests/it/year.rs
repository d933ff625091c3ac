use approx::assert_relative_eq;
use proptest::prelude::*;
use stormgrid_ctpc::Method;
use stormgrid_grid_model::{BusId, Hours, WindSite};
use stormgrid_study::{Profiles, Series, Study};

use crate::{two_towns, with_one_step};

const HOURS: usize = 14 * 24;

fn study_of(profiles: Profiles, target_share: f64) -> Study {
    let mut builder = two_towns();
    builder.wind.target_share = target_share;
    builder.add_wind_site(WindSite::new(BusId::from_index(0), 500.0));
    if profiles.named.contains_key("steel") {
        builder.buses[0].profile = Some("steel".into());
    }
    builder.profiles = Some(profiles);
    builder.build().unwrap()
}

fn waves() -> Profiles {
    let wave = |period: f64| (0..HOURS).map(move |hour| (hour as f64 / period).sin().powi(2));
    let wind_mw = Series::with_capacity(wave(17.0).map(|share| 80.0 * share).collect(), 80.0);
    Profiles::new(Vec::from_iter(wave(7.6).map(|share| 900.0 + 500.0 * share)))
        .wind(wind_mw)
        .days(4)
        .steps(24)
}

/// The most that the grid needs in any step, with this much wind standing.
fn peak_net_load_mw(study: &Study, hours: &Hours, wind_mw: f64) -> f64 {
    let grid = study.grid().edited(|data| data.hours = vec![hours.clone()]).unwrap();
    let net_mw = |step| grid.loads_mw(0, step).iter().sum::<f64>() - wind_mw * grid.wind_shares(0, step)[0];
    (0..hours.steps.len()).map(net_mw).fold(f64::MIN, f64::max)
}

fn assert_keeps_peaks_and_energy(study: &Study) {
    let (steps, year) = (study.grid().stage_hours(0), study.full_year().unwrap());
    for wind_mw in [0.0, study.grid().wind_target_mw(0)] {
        assert!(peak_net_load_mw(study, steps, wind_mw) >= peak_net_load_mw(study, year, wind_mw) - 1e-9);
    }
    let energy = |hours: &Hours| hours.steps.iter().map(|step| step.weight_h * step.load).sum::<f64>();
    assert_relative_eq!(energy(steps), energy(year), max_relative = 1e-9);
    assert_relative_eq!(steps.total_weight_h(), HOURS as f64, max_relative = 1e-9);
}

#[test]
fn the_full_year_has_one_period_for_each_day() {
    let study = study_of(waves(), 0.2);
    assert_eq!(
        study.full_year().unwrap().periods(),
        Vec::from_iter((0..14).map(|day| 24 * day..24 * day + 24))
    );
    let fit = study.clustering().unwrap();
    assert_eq!((fit.method.as_str(), fit.periods, fit.steps), ("typical-days", 4, 24));
    assert_eq!((fit.series[0].original_duration_curve[0], fit.series[0].kept_duration_curve[0]), (1.0, 1.0));
}

#[test]
fn only_typical_days_close_the_loop_by_default() {
    assert!(study_of(waves(), 0.0).close_loop());
    assert!(!study_of(waves().close_loop(false), 0.0).close_loop());
    assert!(!study_of(waves().method(Method::TwoLevel), 0.0).close_loop());
}

#[test]
fn whole_days_add_up_as_periods_of_their_own() {
    let study = study_of(waves(), 0.2).with_whole_days([9]).unwrap().with_whole_days([2, 9]).unwrap();
    assert_eq!(study.clustering().unwrap().whole_days, [2, 9]);
    let (steps, year) = (&study.grid().stage_hours(0).steps, &study.full_year().unwrap().steps);
    assert_eq!(steps.len(), 24 + 48);
    assert!(steps[48..].iter().zip(&year[9 * 24..]).all(|(step, hour)| step.load == hour.load));
    assert_keeps_peaks_and_energy(&study);
    assert!(study.with_whole_days([14]).is_err());
    assert!(with_one_step().build().unwrap().with_whole_days([0]).is_err());
}

#[test]
fn an_edited_wind_target_gives_the_study_built_with_it() {
    let edited = study_of(waves(), 0.0).edited(|data| data.wind.target_share = 0.9).unwrap();
    assert_eq!(edited.fingerprint(), study_of(waves(), 0.9).fingerprint());
    let by_hand = edited.edited(|data| data.hours[0].steps.truncate(1)).unwrap();
    assert!(by_hand.clustering().is_none() && !by_hand.close_loop() && by_hand.full_year().is_some());
}

#[test]
fn an_error_target_chooses_the_steps() {
    let mut profiles = waves().nrmse_target(0.15);
    (profiles.days, profiles.steps) = (None, None);
    let study = study_of(profiles, 0.2);
    let fit = study.clustering().unwrap();
    assert!(fit.steps < HOURS && fit.series.iter().all(|series| series.nrmse <= 0.15));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn typical_days_keep_the_peaks_that_brute_force_finds(
        [load, wind, steel] in prop::array::uniform3(prop::collection::vec(0.0..1.0_f64, HOURS)),
        target_share in 0.0..1.0,
    ) {
        let profiles = Profiles::new(load).wind(wind).named("steel", steel).days(4).steps(24);
        assert_keeps_peaks_and_energy(&study_of(profiles, target_share));
    }
}
