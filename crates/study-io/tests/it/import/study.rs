//! From an imported grid to a study with storms and a year of load.
#![allow(clippy::unwrap_used, reason = "a fixture that fails is a failed test")]

use std::fs;
use std::path::Path;

use stormgrid_grid_model::{Bus, Generator, GridData, Hours, Line, Position, Step, WindSite};
use stormgrid_study_io::import::{PreparedStudy, StudyInputs, prepare_study};
use stormgrid_study_io::{ExistingStudy, check_study};

use super::noted;

/// A hurricane of 2008 passes the port between two fixes, each over 150 km away. A weak storm of 1999 passes the hills.
const TRACKS: &str = "AL011999, WEAK, 1,
19990801, 0000, , TS, 33.0N, 98.0W, 50, 990
AL092008, STRONG, 2,
20080913, 0000, , HU, 29.0N, 93.0W, 95, 950
20080913, 0600, , HU, 29.0N, 97.0W, 95, 950
";

fn grid() -> GridData {
    let mut grid = GridData::format_2("coast");
    grid.hours = vec![Hours::new(vec![Step::new(8760.0, 1.0, 1.0)])];
    let [port, town, hills] =
        [("port", 29.3, -95.0), ("town", 31.0, -96.0), ("hills", 33.0, -98.0)].map(|(name, north, east)| {
            let mut bus = Bus::new(name, 50.0);
            bus.position = Some(Position::new(north, east));
            grid.add_bus(bus)
        });
    let line = |name, from, to, length_km| Line::new(name, from, to, 0.1, 100.0).length_km(length_km);
    grid.lines = vec![
        line("shore", port, town, 200.0),
        line("inland", town, hills, 290.0),
        line("yard", port, town, 0.2),
        line("transformer", port, town, 5.0).tap_ratio(1.05),
        line("retired", port, town, 200.0).in_service(false),
    ];
    grid.add_generator(Generator::new("gas", hills, 200.0, 30.0).must_run(true));
    let mut farm = WindSite::new(town, 0.0);
    farm.existing_mw = 40.0;
    grid.add_wind_site(farm);
    grid
}

fn with_tracks(folder: &Path, years: [i32; 2]) -> StudyInputs {
    fs::write(folder.join("tracks.txt"), TRACKS).unwrap();
    let mut inputs = StudyInputs::default();
    (inputs.tracks, inputs.years) = (Some(folder.join("tracks.txt")), Some(years));
    inputs
}

/// Twenty days of three columns, of which the second is the largest and peaks at 1,230.
fn with_load(file: &Path, headings: &str) -> StudyInputs {
    let row = |hour: u32| {
        format!("2019-01-{:02} {:02}:00,400,{},900\n", 1 + hour / 24, hour % 24, 1000 + 10 * (hour % 24))
    };
    fs::write(file, format!("Time,{headings}\n{}", String::from_iter((0..480).map(row)))).unwrap();
    let mut inputs = StudyInputs::default();
    inputs.load = Some(file.into());
    inputs
}

fn hardened(study: &PreparedStudy) -> Vec<(&str, Option<f64>)> {
    study.grid.hardenings.iter().map(|hardening| (hardening.name.as_str(), hardening.musd_per_km)).collect()
}

#[test]
fn lines_that_a_hurricane_of_the_years_reaches_may_be_hardened() {
    let folder = tempfile::tempdir().unwrap();
    let prepared = |years| prepare_study(grid(), &with_tracks(folder.path(), years));
    let study = prepared([1900, 2024]).unwrap();
    assert_eq!(hardened(&study), [("shore-hardened", Some(0.8))]);
    assert_eq!(noted(&study.notes, "assumed 0.8 M$ per km"), ["shore"]);
    study.save(folder.path().join("new/study"), ExistingStudy::Refuse).unwrap();
    let config: toml::Table =
        fs::read_to_string(folder.path().join("new/study/study.toml")).unwrap().parse().unwrap();
    let expected =
        "mode = 'sampled'\ntracks = { file = '../../tracks.txt', years = [1900, 2024], copies = 12 }";
    assert_eq!(
        (config["format"].as_integer(), config["hurricane"].as_table()),
        (Some(2), Some(&expected.parse().unwrap()))
    );

    assert!(noted(&prepared([1999, 2007]).unwrap().notes, "no hardening is proposed").is_empty());
    assert!(prepared([2009, 2024]).unwrap_err().to_string().contains("no storm from 2009 to 2024"));
}

#[test]
fn a_zone_gives_hardenings_only_with_a_price() {
    let (mut grid, mut inputs) = (grid(), StudyInputs::default());
    grid.lines[1].hurricane_zone = true;
    assert_eq!(prepare_study(grid.clone(), &inputs).unwrap().grid, grid);
    inputs.hardening_musd_per_km = Some(2.0);
    assert_eq!(hardened(&prepare_study(grid, &inputs).unwrap()), [("inland-hardened", Some(2.0))]);
}

#[test]
fn a_study_with_a_load_file_opens_with_its_shape_and_a_steady_wind() {
    let folder = tempfile::tempdir().unwrap();
    let study =
        prepare_study(grid(), &with_load(&folder.path().join("zones.csv"), "COAST,ALL,WEST")).unwrap();
    study.save(folder.path().join("study"), ExistingStudy::Refuse).unwrap();
    let loaded = check_study(folder.path().join("study")).unwrap();
    let grid = loaded.study.grid();
    assert!(!grid.generators[0].must_run && !loaded.warnings.to_string().contains("hours.csv"));
    let steps = &grid.hours[0].steps;
    assert!(steps.iter().all(|step| step.wind == 1.0 && (1000.0 / 1230.0..=1.0).contains(&step.load)));
    assert!(steps.iter().any(|step| step.load < 0.9));
}

#[test]
fn the_load_column_is_the_one_called_load_and_no_forecast_or_else_the_total() {
    let folder = tempfile::tempdir().unwrap();
    for (headings, chosen) in
        [("COAST,ALL,WEST", "ALL"), ("Actual load,Load forecast,Solar", "Actual load"), ("a,Year,b", "b")]
    {
        let study = prepare_study(grid(), &with_load(&folder.path().join("load.csv"), headings)).unwrap();
        study.save(folder.path(), ExistingStudy::Replace).unwrap();
        let config = fs::read_to_string(folder.path().join("study.toml")).unwrap();
        assert!(
            config.contains(&format!("load = {{ file = \"load.csv\", column = \"{chosen}\" }}")),
            "{config}"
        );
    }
}

#[test]
fn inputs_that_cannot_serve_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let mut unplaced = grid();
    unplaced.buses.iter_mut().for_each(|bus| bus.position = None);
    let error = prepare_study(unplaced, &with_tracks(folder.path(), [1900, 2024])).unwrap_err();
    assert!(error.to_string().contains("give a table of positions"));

    let mut inputs = with_load(&folder.path().join("hours.csv"), "COAST,ALL,WEST");
    let saved = prepare_study(grid(), &inputs).unwrap().save(folder.path(), ExistingStudy::Replace);
    assert!(saved.unwrap_err().to_string().contains("would replace that file"));
    inputs.load_column = Some("COSAT".into());
    assert!(prepare_study(grid(), &inputs).unwrap_err().to_string().contains("is missing from the header"));
}
