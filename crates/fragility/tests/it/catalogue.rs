//! Shifted copies, and winds over land and sea.

use approx::assert_relative_eq;
use proptest::prelude::*;
use stormgrid_fragility::sampling::{Layout, Winds};
use stormgrid_fragility::{
    Catalogue, Fix, Footprints, Hazard, Position, Source, Track, WindField, WindSettings,
};

use crate::support::{meridian_track, seeded};

fn copies(tracks: Vec<Track>, count: usize, seed: u64) -> Vec<Track> {
    let catalogue = Catalogue::new(tracks).copies(count);
    catalogue.tracks_with_copies(seed).expect("a valid catalogue").map(|track| track.into_owned()).collect()
}

fn footprints(
    source: impl Into<Source>,
    places: &[Position],
    change: impl FnOnce(&mut Layout),
) -> Footprints {
    let mut layout = Layout::new(places.iter().map(|&at| (format!("{at:?}"), Some(at))).collect());
    change(&mut layout);
    let hazard = Hazard::builder(source).build().expect("a valid hazard");
    Winds::new(&hazard, layout).expect("a valid layout").footprints(0.2)
}

#[test]
fn a_copy_depends_only_on_its_track_its_number_and_the_seed() {
    let (own, mut other) = (meridian_track(-50.0, [20.0, 25.0]), meridian_track(-40.0, [20.0, 25.0]));
    other.id = "T2".into();
    let alone = copies(vec![own.clone()], 2, 1);
    assert_eq!(alone[..], copies(vec![other, own.clone()], 3, 1)[4..7]);
    assert_eq!((&alone[0], alone[2].id.as_str()), (&own, "T1-2"));
    assert_ne!(alone[1], copies(vec![own], 2, 2)[1]);
}

#[test]
fn copies_at_sea_scatter_around_their_track_at_its_strength() {
    let all = copies(vec![meridian_track(-50.0, [20.0, 25.0])], 500, 1);
    let (mut north, mut east) = (0.0, 0.0);
    for Track { fixes, .. } in &all[1..] {
        let (first, last) = (fixes[0].position, fixes[fixes.len() - 1].position);
        assert!((first.latitude - 20.0).abs() <= 0.75 && (first.longitude + 50.0).abs() <= 0.75);
        assert!((first.distance_km(last) / 556.0 - 1.0).abs() <= 0.3);
        assert!(fixes.iter().all(|fix| fix.sustained_wind_mps == 50.0));
        (north, east) = (north + last.latitude / 500.0, east + last.longitude / 500.0);
    }
    assert!(Position::new(north, east).distance_km(Position::new(25.0, -50.0)) < 12.0);
}

#[test]
fn a_copy_decays_over_land_as_kaplan_and_demaria_say() {
    for Track { fixes, .. } in &copies(vec![meridian_track(-92.5, [27.0, 35.0])], 5, 1)[1..] {
        let hours = fixes.iter().filter(|fix| fix.position.is_on_land()).count() as f64;
        let knots = 26.7 + (0.9 * 50.0 / 0.514_444 - 26.7) * (-0.095 * hours).exp();
        assert!(hours > 8.0);
        assert_relative_eq!(
            fixes[fixes.len() - 1].sustained_wind_mps,
            knots * 0.514_444,
            max_relative = 1e-4
        );
    }
}

#[test]
fn land_slows_the_wind_and_sharpens_its_gusts() {
    let wind = |longitude: f64| {
        let beside = Position::new(35.0, longitude + 0.4);
        footprints(meridian_track(longitude, [32.0, 38.0]), &[beside], |_| {}).storms[0].winds[0]
    };
    let (at_sea, inland) = (wind(-50.0), wind(-100.0));
    assert_relative_eq!(inland.sustained_mps / at_sea.sustained_mps, 0.8, max_relative = 1e-5);
    assert_relative_eq!(at_sea.gust_mps.unwrap_or(0.0) / at_sea.sustained_mps, 1.11, max_relative = 1e-5);
    assert_relative_eq!(inland.gust_mps.unwrap_or(0.0) / inland.sustained_mps, 1.49, max_relative = 1e-5);
}

#[test]
fn a_track_shares_its_rate_with_its_copies_and_far_ones_are_dropped() {
    let (near, mut far) = (meridian_track(-50.0, [20.0, 25.0]), meridian_track(150.0, [20.0, 25.0]));
    far.id = "T2".into();
    let catalogue = Catalogue::new(vec![near, far]).copies(3);
    let rates = |catalogue: Catalogue| {
        let storms = footprints(catalogue, &[Position::new(22.0, -50.0)], |_| {}).storms;
        Vec::from_iter(storms.iter().filter_map(|storm| storm.storms_per_year))
    };
    assert_eq!(rates(catalogue.clone().years(2001, 2010)), [0.1 / 4.0; 4]);
    assert_eq!(rates(catalogue), [0.2 / 8.0; 4]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn without_terrain_the_winds_are_those_of_the_exhaustive_field(
        longitude in -180.0..180.0,
        latitude in prop_oneof![-40.0..-5.0, 5.0..40.0],
        winds_mps in prop::array::uniform3(20.0..75.0),
        offsets in prop::collection::vec((-3.0..3.0, -3.0..3.0), 30),
    ) {
        let fixes = (0_u8..).zip(winds_mps).map(|(fix, wind_mps)| {
            let step = f64::from(fix) - 1.0;
            Fix::new(24.0 * (step + 1.0), Position::new(latitude + 3.0 * step, longitude - 2.0 * step), wind_mps)
        });
        let track = Track::new("T", "", fixes.collect());
        let places = Vec::from_iter(offsets.iter().map(|(north, east)| Position::new(latitude + north, longitude + east)));
        let field = WindField::new(&track, &WindSettings::default())?;
        let found = footprints(track, &places, |layout| (layout.terrain, layout.calm_mps) = (false, 15.0));
        for (place, &at) in places.iter().enumerate() {
            let winds = found.storms.iter().flat_map(|storm| &storm.winds);
            let own_mps = winds.filter(|wind| wind.place == place).map(|wind| wind.sustained_mps).fold(15.0, f64::max);
            let exact_mps = field.peak_mps(at)?.max(15.0);
prop_assert!((own_mps / exact_mps - 1.0).abs() < 0.01, "{own_mps} is not {exact_mps}");
        }
    }

    #[test]
    fn copies_of_any_track_are_valid(
        fixes in prop::collection::vec((0.0..30.0, -90.0..=90.0, -360.0..360.0, 0.0..150.0), 1..6),
    ) {
        let mut time_h = 0.0;
        let fixes = fixes.into_iter().map(|(hours, latitude, longitude, wind_mps): (f64, _, _, _)| {
            time_h += hours.floor();
            Fix::new(time_h, Position::new(latitude, longitude), wind_mps).with_central_pressure_mbar(900.0)
        });
        for copy in copies(vec![Track::new("T", "", fixes.collect())], 3, 1) {
            copy.validate()?;
        }
    }
}
