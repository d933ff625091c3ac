//! The studies under `testdata/faults` whose hourly files were once misread or refused.

use std::fs;

use approx::assert_relative_eq;
use stormgrid_grid_model::Step;

use super::Folder;
use crate::fixtures::{assert_mentions, fault};

fn copy(name: &str) -> Folder {
    let files = fs::read_dir(fault(name)).unwrap().map(Result::unwrap);
    files.fold(Folder(tempfile::tempdir().unwrap()), |folder, file| {
        folder.with(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap())
    })
}

/// The study with more keys in each of its series.
fn with_keys(name: &str, keys: &str) -> Folder {
    let settings = fs::read_to_string(fault(name).join("study.toml")).unwrap();
    copy(name).with("study.toml", settings.replace(" }", &format!(", {keys} }}")))
}

fn year(folder: &Folder) -> Vec<Step> {
    folder.load().study.full_year().unwrap().steps.clone()
}

fn refusal(folder: &Folder) -> String {
    stormgrid_study_io::check_study(folder.path()).unwrap_err().to_string()
}

#[test]
fn energy_per_quarter_hour_is_added_up() {
    assert!(year(&copy("quarter-hour-mwh")).iter().all(|step| (step.wind - 0.8).abs() < 1e-12));
    assert_relative_eq!(year(&with_keys("quarter-hour-mwh", "energy = false"))[0].wind, 0.2);
}

#[test]
fn a_day_in_each_row_makes_a_year() {
    let steps = year(&copy("day-per-row"));
    assert_eq!(steps.len(), 8760);
    assert_relative_eq!(steps[25].load / steps[0].load, 509.0 / 501.0);
}

#[test]
fn a_stamp_a_second_early_keeps_its_hour() {
    let steps = year(&copy("xlsx-early-seconds"));
    assert_eq!((steps.len(), steps.iter().position(|step| step.load == 1.0)), (240, Some(206)));
}

#[test]
fn hours_without_minutes_are_times() {
    let steps = year(&copy("am-pm-without-minutes"));
    assert_eq!(steps.len(), 14 * 24);
    assert!(steps.iter().all(|step| step.wind == 0.9));
}

#[test]
fn zones_in_rows_are_picked_or_summed() {
    let advice = r#"where = { "zone" = "east" } in this series, or add them up with sum_over = "zone""#;
    assert_mentions(&refusal(&copy("zones-in-rows")), advice);
    for (keys, first_mw) in [(r#"where = { "zone" = "west" }"#, 202.0), (r#"sum_over = "zone""#, 303.0)] {
        let steps = year(&with_keys("zones-in-rows", &format!("capacity = 1000, {keys}")));
        assert_relative_eq!(steps[0].load * 1000.0, first_mw);
    }
    assert_mentions(&refusal(&with_keys("zones-in-rows", "where.zone = 7")), r#"no row has "7""#);
}

#[test]
fn a_long_gap_has_a_remedy() {
    assert_mentions(&refusal(&copy("long-gap")), "max_gap_h = 12");
    assert_eq!(year(&with_keys("long-gap", "max_gap_h = 12")).len(), 8760);
}
