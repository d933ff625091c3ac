//! Threads, progress, limits and bad settings.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use stormgrid_fragility::{Fix, Position, Track};
use stormgrid_grid_model::{Plan, StorageSite};
use stormgrid_planner::{Observer, PlanError, Planner, StressSettings};
use stormgrid_results::StressReport;
use stormgrid_study::Study;

use super::{COAST, coast, hurricane, waves, with_year};

pub(super) fn stormy() -> Study {
    let mut study = coast(&[30.0, 45.0, 50.0]);
    study.horizon.stages = 2;
    study.add_storage_site(StorageSite::new(COAST, 0.0, 0.0).existing_mw(20.0).existing_mwh(60.0));
    study.hurricane = hurricane(&[34.0, 41.0]);
    with_year(study, waves(3))
}

/// Without its time, which differs from run to run.
pub(super) fn report(planner: &Planner) -> StressReport {
    let (study, settings) = (stormy(), StressSettings::new().storms(400).repair_h(8.0));
    let mut report =
        planner.stress(&study, &Plan::empty(study.grid()), &settings).expect("the settings are valid");
    report.total_s = 0.0;
    report
}

/// Asks to stop after so many storms.
pub(super) struct Impatient {
    pub after_storms: usize,
    pub storms: AtomicUsize,
}

impl Observer for Impatient {
    fn on_progress(&self, task: &str, done: usize, _total: usize) {
        if task == "Storms" {
            self.storms.store(done, Ordering::Relaxed);
        }
    }

    fn should_stop(&self) -> bool {
        self.storms.load(Ordering::Relaxed) > self.after_storms
    }
}

#[test]
fn any_number_of_threads_gives_the_same_report_and_counts_every_storm() {
    let observer = Arc::new(Impatient { after_storms: 400, storms: 0.into() });
    let single = report(&Planner::new().threads(1).observer(Arc::clone(&observer)));
    assert_eq!(single, report(&Planner::new().threads(3)));
    assert_eq!((single.partial, observer.storms.load(Ordering::Relaxed)), (false, 400));
}

#[test]
fn a_cancelled_test_reports_the_first_storms() {
    let cancelled =
        report(&Planner::new().threads(1).observer(Impatient { after_storms: 200, storms: 0.into() }));
    assert!(cancelled.partial && cancelled.to_string().contains("partial"));
    assert_eq!(cancelled.storms.map(|storms| storms.samples), Some(200));
}

#[test]
fn no_time_at_all_gives_an_empty_partial_report() {
    let report = report(&Planner::new().time_limit(Duration::ZERO));
    assert!(report.partial && report.storms.is_none());
    assert_eq!(report.full_year.map(|year| year.hours), Some(vec![0.0; 2]));
}

#[test]
fn bad_settings_and_plans_are_refused_with_their_cause() {
    let (study, settings) = (stormy(), StressSettings::new);
    let refusal = |plan: &Plan, settings: StressSettings| match Planner::new().stress(&study, plan, &settings)
    {
        Err(error @ (PlanError::BadInput(_) | PlanError::Study(_))) => error.to_string(),
        other => panic!("{other:?}"),
    };
    let mut plan = Plan::empty(study.grid());
    let track = Track::new("X1", "", vec![Fix::new(0.0, Position::new(29.0, -95.0), 50.0)]);
    for (settings, cause) in [
        (settings().stage(0), "from 1 to 2"),
        (settings().stage(3), "the stage is 3"),
        (settings().storms(usize::MAX), "number of storms"),
        (settings().track_samples(1), "track samples is 1"),
        (settings().repair_h(f64::NAN), "repair time is NaN"),
        (settings().repair_steps(0), "repair steps"),
        (settings().tracks([Track::new("X0", "", Vec::new())]), "fixes"),
        (settings().tracks([track]), "latitude"),
    ] {
        assert!(refusal(&plan, settings).contains(cause), "{cause}");
    }
    plan.stages.pop();
    assert!(refusal(&plan, settings()).contains("does not fit"));
}
