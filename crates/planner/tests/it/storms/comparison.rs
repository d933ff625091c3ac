//! The four schemes, against values worked out by hand.

use std::time::Duration;

use approx::assert_relative_eq;
use stormgrid_grid_model::{
    BusId, Candidate, Contingency, CostTerm, Investment, LineId, Outage, StorageSite,
};
use stormgrid_results::{Comparison, Status};
use stormgrid_study::StudyBuilder;

use super::fixtures::*;

/// The only line that is safe from storms is a DC link of 30 M$.
fn with_link() -> StudyBuilder {
    let mut builder = town(150.0);
    let [plant, town] = [0, 1].map(BusId::from_index);
    builder.candidates.pop();
    let link = builder.add_candidate(Candidate::dc("link", plant, town, 300.0).cost_musd(30.0));
    let site = builder.add_storage_site(StorageSite::new(town, 10.0, 40.0));
    builder.cost_terms.push(CostTerm::new(0, Investment::StorageMw(site), 1.0));
    builder.contingencies.push(Contingency::new("converter", [link.build(0)]));
    builder.add_candidate(Candidate::dc("spare", plant, town, 300.0).cost_musd(35.0));
    builder
}

fn statuses(comparison: &Comparison) -> Vec<(&str, Status)> {
    comparison.schemes.iter().map(|scheme| (scheme.name.as_str(), scheme.outcome.solution.status)).collect()
}

#[test]
fn an_infeasible_scheme_is_a_row_and_unprotected_plans_show_their_losses() {
    let comparison = exact().compare(&built(with_link())).expect("the comparison succeeds");
    let optimal = Status::Optimal;
    assert_eq!(
        statuses(&comparison),
        [("I", optimal), ("II", optimal), ("III", Status::Infeasible), ("IV", optimal)]
    );
    assert_relative_eq!(cost_musd(&comparison.schemes[0].outcome), 10.0, epsilon = 1e-6);
    assert_relative_eq!(cost_musd(&comparison.schemes[3].outcome), 35.0, epsilon = 1e-6);

    let shedding = comparison.schemes[0].shedding.clone().expect("scheme I is unprotected");
    let expected_mwh = 0.2 * 72.0 * (0.24 * 50.0 * 0.25 + 0.16 * 150.0 * MEAN_LOAD);
    assert_eq!((shedding.outages, shedding.shedding_outages, shedding.equally_likely), (4, 2, false));
    assert_relative_eq!(shedding.worst_mwh, 750_000.0, max_relative = 1e-6);
    assert_relative_eq!(shedding.expected_mwh, expected_mwh, max_relative = 1e-6);
    assert_relative_eq!(shedding.expected_cost_musd, expected_mwh * 0.01, max_relative = 1e-6);
    let text = comparison.to_string();
    assert!(text.contains("No plan: infeasible") && text.contains("spare#1 (stage 1)"), "{text}");
}

#[test]
fn listed_contingencies_count_as_equally_likely() {
    let mut builder = town(80.0);
    builder.hurricane = None;
    builder.contingencies = vec![
        Contingency::new("coast", [LineId::from_index(0)]),
        Contingency::new("none", Vec::<Outage>::new()),
    ];
    let comparison = exact().compare(&built(builder)).expect("the comparison succeeds");
    let shedding = comparison.schemes[1].shedding.clone().expect("scheme II is unprotected");
    assert!(shedding.equally_likely);
    assert_relative_eq!(shedding.expected_mwh, 0.5 * 0.2 * 72.0 * 80.0 * MEAN_LOAD, max_relative = 1e-6);
}

#[test]
fn without_time_every_scheme_is_a_limit() {
    let comparison =
        exact().time_limit(Duration::ZERO).compare(&built(with_link())).expect("a limit is no error");
    assert_eq!(statuses(&comparison), ["I", "II", "III", "IV"].map(|name| (name, Status::Limit)));
}
