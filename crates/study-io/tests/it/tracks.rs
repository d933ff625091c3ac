//! IBTrACS, ATCF and STORM tracks.

use approx::assert_relative_eq;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use stormgrid_fragility::{Position, Track};
use stormgrid_study_io::diagnostic::Diagnostics;
use stormgrid_study_io::tracks::read_tracks;

use crate::fixtures::{Folder, assert_mentions};

const IBTRACS: &str =
    "SID,SEASON,NAME,ISO_TIME,LAT,LON,WMO_WIND,WMO_PRES,TRACK_TYPE,USA_ATCF_ID,USA_WIND,USA_RMW,TOKYO_WIND
 ,Year, , ,degrees_north,degrees_east,kts,mb, , ,kts,nmile,kts
2001001N10170,2001,ADA,2001-09-01 00:00:00,10.0,179.0,80,950,main,WP012001,90,20,80
2001001N10170,2001,ADA,2001-09-01 03:00:00,10.5,180.0, , ,main,WP012001, , ,
2001001N10170,2001,ADA,2001-09-01 06:00:00,11.0,181.0,88,945,main,WP012001, , ,88
2001001N10171,2001,ADA,2001-09-01 06:00:00,11.0,181.0,88,945,spur-other, , , ,88
";
const ATCF: &str = "\
SH, 05, 2001123118,   , BEST,   0, 150S, 1790E,  90,  950, TY,  34, NEQ, 90, 90, 90, 90, 1005, 200, 20, 0, 0, S, 0, , 0, 0, FIVE,
SH, 05, 2001123118,   , BEST,   0, 150S, 1790E,  90,  950, TY,  50, NEQ, 50, 50, 50, 50, 1005, 200, 20, 0, 0, S, 0, , 0, 0, FIVE,
SH, 05, 2001123118, 03, OFCL,  12, 170S, 1700E,  70,  970
SH, 05, 2002010100, 30, BEST,   0, 155S, 1790W, 100,    0, TY,  34, NEQ, 90, 90, 90, 90, 1005, 200,  0, 0, 0, S, 0, , 0, 0, ADA,
";
const STORM: &str = "\
3.0, 9.0, 0.0, 0.0, 1.0, 25.0, 270.0, 950.0, 44.0, 37.0, 2.0, 0.0, 400.0
3.0, 9.0, 0.0, 1.0, 1.0, 25.5, 269.5, 948.0, 45.0, 36.0, 2.0, 0.0, 380.0
4.0, 8.0, 0.0, 0.0, 1.0, 20.0, 280.0, 990.0, 22.0, 50.0, 0.0, 0.0, 100.0
";

fn read(text: &str, storms: &[&str]) -> (Option<Vec<Track>>, String) {
    let mut diagnostics = Diagnostics::new();
    (read_tracks(&Folder::new().file("tracks.txt", text), storms, &mut diagnostics), diagnostics.to_string())
}

fn clean(text: &str, storms: &[&str]) -> Vec<Track> {
    let (tracks, messages) = read(text, storms);
    assert_eq!(messages, "");
    tracks.unwrap()
}

#[test]
fn ibtracs_gives_one_minute_winds_without_spurs() {
    let tracks = clean(IBTRACS, &[]);
    let [first, last] = tracks[0].fixes[..] else { panic!("the fix without wind is left out") };
    assert_eq!(
        (tracks.len(), last.time_h - first.time_h, last.position),
        (1, 6.0, Position::new(11.0, -179.0))
    );
    assert_relative_eq!(first.sustained_wind_mps, 46.3, epsilon = 1e-9);
    assert_relative_eq!(last.sustained_wind_mps, 51.444, epsilon = 1e-3);
    assert_relative_eq!(first.max_wind_radius_km.unwrap(), 37.04);
    assert_eq!(clean(IBTRACS, &["Ada 2001", "wp012001"]), tracks);
}

#[test]
fn atcf_gives_each_time_once_and_crosses_the_new_year() {
    let tracks = clean(ATCF, &[]);
    let [first, last] = tracks[0].fixes[..] else { panic!("two times") };
    assert_eq!((tracks.len(), tracks[0].label().as_str()), (1, "ADA (SH052001)"));
    assert_eq!((last.time_h - first.time_h, last.position), (6.5, Position::new(-15.5, -179.0)));
    assert_eq!((first.central_pressure_mbar, last.central_pressure_mbar), (Some(950.0), None));
    assert_eq!((first.max_wind_radius_km.is_some(), last.max_wind_radius_km), (true, None));
}

#[test]
fn storm_gives_one_minute_winds_every_three_hours() {
    let tracks = clean(STORM, &[]);
    assert_eq!(Vec::from_iter(tracks.iter().map(|track| &track.id)), ["NA.0003.0", "NA.0004.0"]);
    let [first, last] = tracks[0].fixes[..] else { panic!("two steps") };
    assert_eq!((last.time_h - first.time_h, first.position), (3.0, Position::new(25.0, -90.0)));
    assert_relative_eq!(first.sustained_wind_mps, 50.0);
}

#[test]
fn one_bad_line_costs_only_itself() {
    for (text, good, bad, place) in [
        (IBTRACS, "10.0,179.0", "1O.0,179.0", "row 3, column LAT"),
        (IBTRACS, "2001-09-01 00", "2001-19-01 00", "row 3, column ISO_TIME"),
        (ATCF, "155S", "155", "row 4, column latitude"),
        (ATCF, "2002010100", "20020101", "row 4, column date"),
        (STORM, "44.0", "fast", "row 1, column wind"),
        (STORM, "3.0, 9.0, 0.0, 0.0", "x, 9.0, 0.0, 0.0", "row 1, column year"),
    ] {
        let (tracks, messages) = read(&text.replace(good, bad), &[]);
        assert_mentions(&messages, place);
        assert_eq!(tracks.unwrap()[0].fixes.len(), 1, "{place}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_file_gives_valid_tracks_or_a_message(
        text in prop::sample::select(vec![IBTRACS, ATCF, STORM]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..40_usize, "[-+,.9eé\n]{0,3}|NaN"), 1..5),
    ) {
        let mut letters = Vec::from_iter(text.chars());
        for (at, length, new) in edits {
            let start = at.index(letters.len());
            letters.splice(start..(start + length).min(letters.len()), new.chars());
        }
        match read(&String::from_iter(letters), &[]) {
            (Some(tracks), _) => prop_assert!(!tracks.is_empty() && tracks.iter().all(|track| track.validate().is_ok())),
            (None, messages) => prop_assert!(messages.contains("tracks.txt")),
        }
    }
}
