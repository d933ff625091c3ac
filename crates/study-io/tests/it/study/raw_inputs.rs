//! The sections that replace ready-made inputs.

use approx::assert_relative_eq;
use stormgrid_fragility::{Curve, PatternRule};
use stormgrid_grid_model::Plan;
use stormgrid_study::HurricaneMode;
use stormgrid_study_io::load_study;

use super::Folder;

const LOAD: &str = r#"load = { file = "year.csv", column = "mw" }"#;

fn with_year(profiles: &str) -> Folder {
    let rows = (0..8760).map(|hour| format!("{},{},{}\n", 50 + hour % 24, hour % 101, 5 + hour % 7));
    Folder::new()
        .without("hours.csv")
        .with("year.csv", format!("mw,farm,steel\n{}", String::from_iter(rows)))
        .with("study.toml", format!("[profiles]\n{LOAD}\n{profiles}\n"))
}

#[test]
fn profiles_are_scaled_and_clustered() {
    let keys = r#"wind = { file = "year.csv", column = "farm", capacity = 98 }
                  named.steel = { file = "year.csv", column = "steel" }
                  days = 2
                  steps = 12
                  close_loop = false"#;
    let folder = with_year(keys);
    folder.assert_warnings(&["line 3, key profiles.wind: lies just outside 0 to 98"]);
    let study = folder.load().study;
    let year = study.full_year().unwrap();
    assert_eq!((year.steps[23].load, year.steps[49].wind, year.profiles["steel"][6]), (1.0, 0.5, 1.0));
    assert_eq!(study.grid().stage_hours(0).profiles["steel"].len(), 12);
    assert!(!study.close_loop());
}

#[test]
fn bad_profiles_are_located() {
    with_year("days = 400").assert_errors(&["line 3, key profiles.days: days is 400"]);
    with_year("method = \"typical_days\"").assert_errors(&[r#"did you mean "typical-days"?"#]);
    with_year(r#"wind = { file = "year.csv", column = "farm" }"#).assert_errors(&["set its capacity"]);
    with_year(r#"wind = { file = "gone.csv", column = "farm" }"#).assert_errors(&["gone.csv: no such file"]);
    with_year("")
        .with("wind_sites.csv", "bus,max_mw\nsouth,5\n")
        .assert_errors(&["profiles.wind: is needed"]);
}

#[test]
fn a_forecast_is_trained_by_loading_and_not_by_checking() {
    let peaks = String::from_iter((0..20).map(|age| format!("{},{}\n", 2001 + age, 81 + age)));
    let toml = "[forecast]\nhistory = { file = \"peaks.csv\", column = \"mw\" }\nmodel = \"drift\"\n";
    let folder = Folder::new().with("study.toml", toml).with("peaks.csv", format!("year,mw\n{peaks}"));
    assert_eq!(folder.load().study.grid().growth_factor(0), 1.0);
    assert_relative_eq!(load_study(folder.path()).unwrap().study.grid().growth_factor(0), 1.02);

    folder
        .with("peaks.csv", "year,mw\n2001,5\n")
        .assert_errors(&["peaks.csv, column mw: the history is too short"]);
}

#[test]
fn a_hurricane_takes_curves_a_pattern_rule_and_a_mode() {
    let toml = r#"[hurricane]
        speeds = { distribution = "table", mps = [30.5, 36], probability = [0.7, 0.3] }
        patterns = { most_probable = 7 }
        mode = "priced"
        curves.steel = { curve = "lognormal", median_mps = 100, beta = 0.2 }
        [risk]
        storms_per_year = 0.5"#;
    let lines = "line,from,to,reactance_pu,rating_mw,length_km,hurricane_zone,tower_curve\na,north,south,0.1,200,80,yes,steel\n";
    let folder = Folder::new().with("study.toml", toml).with("lines.csv", lines);
    let study = folder.load().study;
    let hurricane = study.hurricane().unwrap();
    assert_eq!((hurricane.mode, study.grid().risk.storms_per_year), (HurricaneMode::Priced, 0.5));
    assert_eq!(hurricane.hazard.settings().patterns, PatternRule::MostProbable(7));
    let (_, element) = study.exposed_elements(&Plan::empty(study.grid())).remove(0);
    assert_eq!(element.tower_curve, Some(Curve::Lognormal { median_mps: 100.0, log_std: 0.2 }));

    let toml = toml.replace("0.3]", "0.9]").replace("mode =", "samples = 0\ntower_spacing_km = -1\nmode =");
    folder
        .with("study.toml", toml)
        .with("lines.csv", lines.replace("80,yes,steel", ",yes,stel"))
        .assert_errors(&[
            "line 2, key hurricane.speeds: the sum of probability",
            "line 4, key hurricane.samples",
            "line 5, key hurricane.tower_spacing_km",
            "row 2, column length_km: is needed in the hurricane zone",
            r#"row 2, column tower_curve: the hurricane has no curve named `stel`; did you mean "steel"?"#,
        ]);
}

#[test]
fn tracks_reach_every_line_with_positions() {
    let fix = |time, place| format!("20300901, {time},  , HU, {place}, 100,  950{},\n", ", -999".repeat(12));
    let track = format!("AL012030, ADA, 2,\n{}{}", fix("0000", "28.0N, 94.0W"), fix("0600", "30.0N, 95.0W"));
    let folder = Folder::new()
        .with("study.toml", "[hurricane]\ntracks = { file = \"storms.txt\", storms = [\"Ada\"] }\n")
        .with("storms.txt", track);
    folder.assert_errors(&["hurricane.tracks: need buses with a latitude and longitude"]);

    let buses = "bus,peak_load_mw,latitude,longitude\nnorth,0,30,-95\nsouth,150,29,-95\n";
    let study = folder.with("buses.csv", buses).load().study;
    let exposed = study.exposed_elements(&Plan::empty(study.grid()));
    assert_relative_eq!(exposed[0].1.length_km, 111.195, epsilon = 1e-3);
}
