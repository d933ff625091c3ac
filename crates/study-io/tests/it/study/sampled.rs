//! The keys and files of sampled mode.

use approx::assert_relative_eq;
use stormgrid_fragility::{Curve, Preset};
use stormgrid_grid_model::Plan;
use stormgrid_results::CatalogueReport;
use stormgrid_study::Sampling;
use stormgrid_study_io::{load_buses_and_storms, write_footprints};

use super::Folder;

const TRACKS: &str = "AL011990, ADA, 2,
19900901, 0000, , HU, 28.0N, 95.2W, 110, 950
19900901, 1200, , HU, 30.5N, 95.2W, 100, 955
AL011999, BEN, 2,
19990801, 0000, , HU, 28.0N, 94.6W, 80, 975
19990801, 1200, , HU, 30.5N, 94.6W, 70, 980
";
const WINDS: &str = r#"footprints = { file = "winds.csv" }"#;

fn coast(keys: &str) -> Folder {
    Folder::new()
        .with("study.toml", format!("format = 2\n[hurricane]\nmode = \"sampled\"\n{keys}\n"))
        .with("buses.csv", "bus,peak_load_mw,latitude,longitude\nnorth,0,29.93,-95\nsouth,150,29.9,-95\n")
        .with("tracks.txt", TRACKS)
}

fn report(folder: &Folder) -> CatalogueReport {
    let study = folder.load().study;
    study.hazard_report(&Plan::empty(study.grid())).unwrap().catalogue.unwrap()
}

#[test]
fn the_rate_comes_from_the_years_or_else_from_the_risk() {
    for (choice, per_year) in [
        ("", 0.2),
        (", years = [1990, 1994]", 0.2),
        (", years = [1992, 1999], copies = 0", 0.125),
        (", years = [1980, 2019]", 0.05),
        (r#", storms = ["Ben"]"#, 0.2),
        (r#", storms = ["Ben"], years = [1990, 1999]"#, 0.1),
    ] {
        let folder = coast(&format!(r#"tracks = {{ file = "tracks.txt"{choice} }}"#));
        assert_relative_eq!(report(&folder).storms_per_year, per_year);
    }
    coast(r#"tracks = { file = "tracks.txt", years = [1980, 2019] }"#)
        .assert_warnings(&["from 1990 to 1999 only"]);
}

#[test]
fn keys_and_presets_are_read() {
    let keys = "tracks = { file = \"tracks.txt\" }\nplanning_storms = 50\ntrip_repair_h = 24\nsolar_curve = false\n\
        turbine_curve = \"turbine-yawing\"\ntower_curve = \"tower\"\ncurves.buried = \"never\"\n\
        line_curve = { curve = \"linear\", critical_mps = 30, collapse_mps = 60 }";
    let loaded = coast(keys)
        .with("hardening.csv", "hardening,line,cost_musd,tower_curve\nh,coast,1,tower-hardened\n")
        .load();
    let hurricane = loaded.study.hurricane().unwrap();
    let sampling = Sampling::default().planning_storms(50).trip_repair_h(24.0);
    assert_eq!(hurricane.sampling, sampling.solar_curve(Preset::Never).turbine_curve(Preset::TurbineYawing));
    let settings = hurricane.hazard.settings();
    let curves = [&settings.line_curve, &settings.tower_curve, &hurricane.curves["buried"]];
    assert_eq!(
        curves.map(Curve::clone),
        [Preset::PaperConductor, Preset::Tower, Preset::Never].map(Curve::from)
    );
    assert!(loaded.warnings.is_empty(), "{}", loaded.warnings);
}

#[test]
fn bad_keys_are_named() {
    coast("tracks = { file = \"tracks.txt\", years = [2000, 1990] }\nplanning_storms = 0\ntower_curve = \"towr\"").assert_errors(&[
        "key hurricane.tracks.years: must be the first year and the last",
        "key hurricane.planning_storms: is 0",
        "did you mean \"tower\"",
    ]);
    coast(r#"tracks = { file = "tracks.txt", years = [1800, 1810] }"#)
        .assert_errors(&["its years are 1990 to 1999"]);
    let survive = |keys: &str| coast("").with("study.toml", format!("format = 2\n[hurricane]\n{keys}\n"));
    survive(r#"tracks = { file = "tracks.txt", copies = 2 }"#).assert_errors(&["set mode = \"sampled\""]);
    survive(WINDS)
        .with("winds.csv", "storm,bus,sustained_mps\na,north,40\n")
        .assert_errors(&["set mode = \"sampled\""]);
    survive("tracks = { file = \"tracks.txt\", years = [1990, 1995] }\ncut_out_h = 6")
        .assert_warnings(&["has no effect"]);
}

#[test]
fn a_preset_for_gusts_warns_where_it_reads_sustained_wind() {
    let keys = "tracks = { file = \"tracks.txt\" }\ntower_curve = \"tower\"";
    coast("").with("study.toml", format!("[hurricane]\n{keys}")).assert_warnings(&["presets made for gusts"]);
}

#[test]
fn footprints_of_buses_alone_read_back_as_the_same_catalogue() {
    let keys = r#"tracks = { file = "tracks.txt", copies = 5 }"#;
    let bare = coast(keys).without("lines.csv").without("generators.csv").without("hours.csv");
    let copy = coast(WINDS);
    let footprints = load_buses_and_storms(bare.path()).unwrap().study.footprints().unwrap();
    write_footprints(&footprints, &copy.path().join("winds.csv")).unwrap();
    assert_eq!([&footprints.storms[0].storm, &footprints.storms[1].storm], ["AL011990", "AL011990-1"]);

    copy.assert_warnings(&[]);
    let (original, read_back) = (report(&coast(keys)), report(&copy));
    assert_eq!(original.storms.len(), read_back.storms.len());
    assert_relative_eq!(original.storms_per_year, read_back.storms_per_year);
    assert_relative_eq!(
        original.lines[0].outages_per_year,
        read_back.lines[0].outages_per_year,
        max_relative = 1e-3
    );
    let day = copy.load().study.footprints().unwrap().storms[0].day_of_year.unwrap();
    assert!((day - 243.5).abs() < 1.0, "1 September is not day {day}");
}

#[test]
fn a_bad_row_of_footprints_costs_only_itself() {
    let good = "storm,bus,sustained_mps,gust_mps,storms_per_year\na,north,40,,0.5\na,south,40,55,\nb,north,30,,0.25\n";
    for (row, message) in [
        ("b,suoth,30,,", "row 5, column bus: there is no bus \"suoth\"; did you mean \"south\"?"),
        ("b,south,-1,,", "row 5, column sustained_mps: is -1"),
        ("b,south,30,20,", "row 5, column gust_mps: is 20, but must be from 30"),
        ("b,south,30,,0.3", "row 5, column storms_per_year: differs"),
        ("a,north,41,,", "row 5, column bus: \"a\" has a wind at this bus already"),
    ] {
        let folder = coast(WINDS).with("winds.csv", format!("{good}{row}\n"));
        folder.assert_warnings(&[message]);
        assert_eq!(report(&folder).storms_per_year, 0.75);
    }
    let with = |table: &str| coast(WINDS).with("winds.csv", table);
    with("storm,bus,sustained_mps\na,east,40\n").assert_errors(&["row 2, column bus", "1 of its 1 rows"]);
    with("storm,bus,wind\na,north,40\n").assert_errors(&["\"sustained_mps\" is missing"]);
    assert_eq!(report(&with("storm,bus,sustained_mps\na,north,40\nb,north,30\n")).storms[0].per_year, 0.1);
}
