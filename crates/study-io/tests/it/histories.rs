//! Yearly histories and bus positions.

use stormgrid_study_io::diagnostic::Diagnostics;
use stormgrid_study_io::series::{BusPosition, read_history, read_positions};

use crate::fixtures::{Folder, assert_mentions};

fn history(text: &str) -> Result<Vec<(i32, f64)>, String> {
    let mut diagnostics = Diagnostics::new();
    read_history(&Folder::new().file("peaks.csv", text), "peak", &mut diagnostics)
        .ok_or(diagnostics.to_string())
}

fn positions(text: &str) -> Result<Vec<BusPosition>, String> {
    let mut diagnostics = Diagnostics::new();
    read_positions(&Folder::new().file("places.csv", text), &mut diagnostics).ok_or(diagnostics.to_string())
}

#[test]
fn the_year_column_is_found_and_sorted() {
    for text in [
        "year,peak\n2000,10\n2001,11.5",
        "# newest first\nland,capacity,Year,Peak\nX,1990,2002,\nX,1950,2001,11.5\nX,1900,2000,10\nSource: us,,,",
        "Peak, by year\nperiod,peak\nFY2000,10\n2001/02,11.5",
        "peak;date\n10;31.12.2000\n11,5;31.12.2001",
    ] {
        assert_eq!(history(text), Ok(vec![(2000, 10.0), (2001, 11.5)]), "{text}");
    }
}

#[test]
fn bad_histories_name_the_cause() {
    assert_mentions(
        &history("year,peak\n2000,1\n2000,2").unwrap_err(),
        "row 3, column year: the year 2000 is also in row 2",
    );
    assert_mentions(&history("year,peak\n2000,1\n20001,2").unwrap_err(), "\"20001\" is not a year");
    assert_mentions(&history("peak\n1\n2").unwrap_err(), "no column of years");
}

#[test]
fn positions_take_short_headings_and_are_checked() {
    let found = positions("Lon;Lat;Bus ID\n262,5;30,25;007").unwrap();
    assert_eq!((found[0].bus.as_str(), found[0].latitude, found[0].longitude), ("007", 30.25, -97.5));
    let messages = positions("bus,latitude,longitude\na,-97,30\nb,1,1\nb,2,2").unwrap_err();
    assert_mentions(&messages, "row 2, column latitude: -97 is outside -90 to 90");
    assert_mentions(&messages, "row 4, column bus: the bus \"b\" is also in row 3");
}
