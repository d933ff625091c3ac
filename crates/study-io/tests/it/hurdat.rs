//! HURDAT2 tracks.

use approx::assert_relative_eq;
use stormgrid_fragility::{Position, Track};
use stormgrid_study_io::diagnostic::Diagnostics;
use stormgrid_study_io::hurdat::read_hurdat;

use crate::fixtures::{Folder, HURDAT, assert_mentions};

fn read(text: &str, storms: &[&str]) -> Result<Vec<Track>, String> {
    let mut diagnostics = Diagnostics::new();
    read_hurdat(&Folder::new().file("hurdat2.txt", text), storms, &mut diagnostics)
        .ok_or(diagnostics.to_string())
}

#[test]
fn both_layouts_are_read_in_metric_units() {
    let tracks = read(HURDAT, &[]).unwrap();
    let [first, last] = tracks[0].fixes[..] else { panic!("the fix without wind is left out") };
    assert_eq!(last.time_h - first.time_h, 12.5);
    assert_eq!(last.position, Position::new(26.0, -91.0));
    assert_relative_eq!(last.sustained_wind_mps, 51.444, epsilon = 1e-3);
    assert_eq!((first.central_pressure_mbar, last.central_pressure_mbar), (None, Some(950.0)));
    assert_eq!(last.max_wind_radius_km, None);
    assert_eq!(tracks[1].fixes[0].position, Position::new(-10.0, 170.0));
    assert_relative_eq!(tracks[1].fixes[0].max_wind_radius_km.unwrap(), 37.04);
    assert_eq!(tracks[2].fixes[0].position.longitude, 1.0);
}

#[test]
fn storms_are_selected_by_id_name_or_name_and_year() {
    let tracks = read(HURDAT, &["bert", "Anna 2001", "al022022", "AL032022"]).unwrap();
    assert_eq!(
        tracks.iter().map(|track| &track.id).collect::<Vec<_>>(),
        ["AL032022", "AL012001", "AL022022"]
    );
    assert_mentions(&read(HURDAT, &["Anna"]).unwrap_err(), "AL022022, AL012001");
    assert_mentions(&read(HURDAT, &["Bret"]).unwrap_err(), "did you mean \"BERT\"?");
}

const DAMAGE: [(&str, &str, &str); 3] = [
    ("26.0N", "96.0N", "row 4, column latitude"),
    ("20010801", "20010231", "row 2, column date"),
    ("      3,", "4,", "announces 4 fixes but has 3"),
];

#[test]
fn damage_in_a_storm_that_was_asked_for_is_an_error() {
    for (from, to, message) in DAMAGE {
        assert_mentions(&read(&HURDAT.replace(from, to), &["AL012001"]).unwrap_err(), message);
    }
    assert_mentions(&read("year,peak\n2001,5\n", &[]).unwrap_err(), "is not HURDAT2");
}

#[test]
fn damage_elsewhere_is_a_warning_and_changes_no_other_storm() {
    let whole = read(HURDAT, &[]).unwrap();
    let headings = [("AL012001", "storm", "row 1: a storm starts"), ("AL022022", "AL0220", "a storm starts")];
    for (from, to, message) in DAMAGE.into_iter().chain(headings) {
        for storms in [&[][..], &["Bert"]] {
            let (folder, mut diagnostics) = (Folder::new(), Diagnostics::new());
            let tracks =
                read_hurdat(&folder.file("hurdat2.txt", HURDAT.replace(from, to)), storms, &mut diagnostics);
            assert_eq!(tracks.unwrap().last(), whole.last());
            assert_mentions(&diagnostics.to_string(), message);
        }
    }
    assert_eq!(read(&HURDAT.replace("AL022022", "AL0220"), &["AL012001"]).unwrap(), whole[..1]);
}
