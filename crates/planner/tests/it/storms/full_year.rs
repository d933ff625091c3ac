//! Closing the loop over the full year.

use approx::assert_relative_eq;
use stormgrid_grid_model::{BusId, Generator};
use stormgrid_results::Status;
use stormgrid_study::{Profiles, StudyBuilder};

use super::fixtures::*;

/// Twenty days. The town needs 120 MW for one hour of day 12, while the grid's peak is elsewhere, on day 3.
pub fn hidden_peak() -> StudyBuilder {
    let mut builder = town(120.0);
    (builder.hours, builder.hurricane) = (Vec::new(), None);
    builder.buses[0].peak_load_mw = 300.0;
    builder.buses[1].profile = Some("town".into());
    builder.add_generator(Generator::new("gas", BusId::from_index(0), 100.0, 0.0));
    let with_peak =
        |peak_hour| (0..480).map(|hour| if hour == peak_hour { 1.0 } else { 0.5 }).collect::<Vec<f64>>();
    builder.profiles =
        Some(Profiles::new(with_peak(3 * 24 + 18)).named("town", with_peak(12 * 24 + 9)).days(2).steps(4));
    builder
}

#[test]
fn a_day_that_the_clustering_hides_is_added_and_planned_for() {
    let mut builder = hidden_peak();
    let closed = plan(&built(builder.clone()));
    let check = closed.year_check.clone().expect("typical days close the loop");
    assert_eq!(
        (closed.solution.status, check.holds, check.added_days),
        (Status::Optimal, Some(true), vec![12])
    );
    assert_eq!(closed.clustering.as_ref().map(|fit| &fit.whole_days[..]), Some(&[12][..]));
    assert_relative_eq!(cost_musd(&closed), 10.0, epsilon = 1e-6);
    assert!(closed.to_string().contains("Days added hour by hour: 13"), "{closed}");

    builder.profiles = builder.profiles.map(|profiles| profiles.close_loop(false));
    let open = plan(&built(builder));
    assert_eq!((cost_musd(&open), open.year_check), (0.0, None));
}

#[test]
fn storms_are_checked_again_after_days_are_added() {
    let mut builder = hidden_peak();
    builder.candidates[1].rating_mw = Some(80.0);
    (builder.candidates[1].max_builds, builder.candidates[1].reactance_pu) = (2, Some(1.0));
    builder.hurricane = Some(hurricane(storms(0.4)));
    let outcome = plan(&built(builder));
    assert_eq!(outcome.solution.status, Status::Optimal, "{outcome}");
    assert_eq!(outcome.year_check.as_ref().map(|check| &check.added_days[..]), Some(&[12][..]));
    assert_relative_eq!(cost_musd(&outcome), 100.0, epsilon = 1e-6);
}
