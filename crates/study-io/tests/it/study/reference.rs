//! The studies in `testdata`.

use std::fs;
use std::path::PathBuf;

use stormgrid_study_io::{ExistingStudy, check_study, save_study};

use super::testdata;

fn all_studies() -> Vec<PathBuf> {
    let entries = ["", "exact"].into_iter().flat_map(|folder| fs::read_dir(testdata(folder)).unwrap());
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.join("study.toml").exists()).collect()
}

#[test]
fn every_study_loads_without_slips_and_survives_saving() {
    let studies = all_studies();
    assert!(studies.len() >= 23);
    for path in studies {
        let loaded = check_study(&path).unwrap_or_else(|problems| panic!("{problems}"));
        // They keep the settings of format 1, and the weights, that their known optima were found with.
        let is_known =
            |cause: &str| cause.contains("the default of format 2") || cause.contains("can create energy");
        assert!(loaded.warnings.iter().all(|warning| is_known(&warning.cause)), "{}", loaded.warnings);
        let copy = tempfile::tempdir().unwrap();
        save_study(loaded.study.grid(), &copy, ExistingStudy::Refuse).unwrap();
        assert_eq!(check_study(&copy).unwrap().study.grid(), loaded.study.grid());
    }
}

#[test]
fn rts24_has_the_sizes_of_its_description() {
    let study = check_study(testdata("rts24/study.toml")).unwrap().study;
    let grid = study.grid();
    let sizes = [grid.buses.len(), grid.candidates.len(), grid.wind_sites.len(), grid.contingencies.len()];
    assert_eq!(sizes, [26, 21, 5, 16]);
    assert_eq!((grid.horizon.stages, grid.hours[0].steps.len(), grid.hours[0].periods().len()), (4, 96, 12));
}

#[test]
fn the_pipeline_keeps_its_peak_and_exposes_its_ten_zone_lines() {
    let study = check_study(testdata("rts24-pipeline")).unwrap().study;
    let hours = study.grid().stage_hours(0);
    assert_eq!((hours.steps.len(), hours.periods().len()), (96, 12));
    assert_eq!(hours.steps.iter().map(|step| step.load).fold(0.0, f64::max), 1.0);
    assert_eq!(study.full_year().unwrap().steps.len(), 8784);
    assert_eq!(study.exposed_elements(&stormgrid_grid_model::Plan::empty(study.grid())).len(), 10);
    assert!(study.close_loop() && study.forecast().is_none());
}
