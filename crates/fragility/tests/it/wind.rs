use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use stormgrid_fragility::{
    Curve, Element, Fix, Hazard, HollandProfile, Position, Track, WindField, WindSettings,
};

use crate::support::{meridian_track, seeded};

const KM_PER_DEGREE: f64 = 111.195;

fn peak_mps(track: &Track, latitude: f64, longitude: f64) -> f64 {
    let field = WindField::new(track, &WindSettings::default());
    field.and_then(|field| field.peak_mps(Position::new(latitude, longitude))).expect("valid track and place")
}

fn degrees_east(distance_km: f64, latitude: f64) -> f64 {
    distance_km / (KM_PER_DEGREE * latitude.to_radians().cos())
}

#[test]
fn holland_profile_gives_the_reference_speeds() {
    let profile = HollandProfile {
        max_wind_radius_km: 40.6655,
        peakedness: 1.48608,
        pressure_drop_mbar: 39.12,
        air_density_kg_per_m3: 1.15,
        coriolis_per_s: 3.5492e-5,
    };
    assert_abs_diff_eq!(profile.gradient_wind_mps(40.6655), 42.41, epsilon = 0.005);
    assert_abs_diff_eq!(profile.gradient_wind_mps(299.45), 11.28, epsilon = 0.005);
    assert_eq!(profile.gradient_wind_mps(0.0), 0.0);
}

#[test]
fn the_recorded_wind_blows_to_the_right_of_the_eye_and_less_to_the_left() {
    let track = meridian_track(-95.0, [25.0, 29.0]);
    let [left, right] =
        [-30.0, 30.0].map(|east_km| peak_mps(&track, 27.0, -95.0 + degrees_east(east_km, 27.0)));
    assert_abs_diff_eq!(right, 50.0, epsilon = 0.05);
    let forward_mps = 4.0 * KM_PER_DEGREE * 1_000.0 / 86_400.0;
    assert_abs_diff_eq!(right - left, forward_mps, epsilon = 0.05);
    assert_eq!(peak_mps(&track, 27.0, -110.0), 0.0);
}

#[test]
fn a_lone_fix_peaks_at_willoughbys_radius() {
    let track = Track::new("still", "", vec![Fix::new(0.0, Position::new(25.0, -90.0), 45.0)]);
    // 46.4 exp(-0.0155 * 50 + 0.0169 * 25) km.
    let at = |share: f64| peak_mps(&track, 25.0 + share * 32.616 / KM_PER_DEGREE, -90.0);
    assert_abs_diff_eq!(at(1.0), 45.0, epsilon = 1e-3);
    assert!(at(0.8) < 44.5 && at(1.25) < 44.5);
    assert_eq!(at(0.0), 0.0);
}

#[test]
fn the_gust_factor_scales_the_peak() {
    let track = meridian_track(-95.0, [25.0, 29.0]);
    let gusts = WindField::new(&track, &WindSettings::default().with_gust_factor(1.3)).unwrap();
    assert_relative_eq!(
        gusts.peak_mps(Position::new(27.0, -94.0)).unwrap(),
        1.3 * peak_mps(&track, 27.0, -94.0)
    );
}

#[test]
fn a_line_across_the_track_matches_a_tower_by_tower_product() {
    let track = meridian_track(-95.0, [25.0, 29.0]);
    let field = WindField::new(&track, &WindSettings::default().with_gust_factor(0.8)).unwrap();
    let at_tower =
        |tower| field.peak_mps(Position::new(27.0, -96.0 + (f64::from(tower) + 0.5) / 200.0)).unwrap();
    let speeds_mps: Vec<_> = (0..400).map(at_tower).collect();
    let highest_mps = speeds_mps.iter().copied().fold(0.0, f64::max);
    let stands = |curve: Curve, speed_mps| 1.0 - curve.failure_probability(speed_mps).unwrap();
    let towers_stand: f64 = speeds_mps.iter().map(|&speed| stands(Curve::DEFAULT_TOWER, speed)).product();

    let line = Element::new(200.0).between(Position::new(27.0, -96.0), Position::new(27.0, -94.0));
    let hazard = Hazard::builder(track).wind(WindSettings::default().with_gust_factor(0.8)).build().unwrap();
    let scenario = hazard.expose(&[line]).unwrap().scenarios()[0].clone();
    assert_abs_diff_eq!(scenario.element_speeds_mps[0], highest_mps, epsilon = 0.1);
    let expected = 1.0 - stands(Curve::DEFAULT_LINE, highest_mps) * towers_stand;
    assert_abs_diff_eq!(scenario.failure_probabilities[0], expected, epsilon = 0.005);
}

#[test]
fn tracks_share_the_probability_by_weight_and_spare_distant_lines() {
    let tracks =
        vec![meridian_track(-95.0, [25.0, 29.0]).with_weight(3.0), meridian_track(-80.0, [25.0, 29.0])];
    let near = |longitude| {
        Element::new(11.0).between(Position::new(27.0, longitude), Position::new(27.1, longitude))
    };
    let exposure = Hazard::builder(tracks).build().unwrap().expose(&[near(-94.7), near(-79.7)]).unwrap();
    let [first, second] = exposure.scenarios() else { panic!("one scenario for each track") };
    assert_eq!((first.label.as_str(), first.probability, second.probability), ("TEST (T1)", 0.75, 0.25));
    assert_eq!((&first.vulnerable, &second.vulnerable), (&vec![0], &vec![1]));
    for storm in (0..100).map(|index| exposure.sample(1, index).unwrap()) {
        assert!(storm.failed.iter().all(|&line| Some(line) == storm.scenario));
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_field_mirrors_at_the_equator_and_ignores_the_date_line(latitude in 22.0..32.0, east in -3.0..3.0) {
        let north = peak_mps(&meridian_track(-95.0, [25.0, 29.0]), latitude, -95.0 + east);
        let south = peak_mps(&meridian_track(180.0, [-25.0, -29.0]), -latitude, -180.0 + east);
        assert_abs_diff_eq!(north, south, epsilon = 1e-6);
    }
}
