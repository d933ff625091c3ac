use serde_json::json;
use stormgrid_grid_model::{Dispatch, Plan};
use stormgrid_results::{OperatedPlan, Outcome, PlanMismatch, PlanReport, Solution, StageSummary, Status};

use crate::grid;

#[test]
fn the_fixed_fields_of_format_1_suffice_and_unknown_ones_are_ignored() {
    let document = json!({
        "format": 1, "status": "optimal", "total_cost_musd": 10.0, "lower_bound_musd": 9.9, "gap": 0.01,
        "plan": {
            "lines": [{ "line": "a", "build": 1, "stage": 2 }],
            "wind": [{ "bus": "6", "mw": [97.2, 200.0] }],
            "storage": [{ "bus": "20", "mw": [0, 4.2], "mwh": [0, 12.7] }]
        },
        "novelty": true
    });
    let last =
        serde_json::from_value::<PlanReport>(document).unwrap().to_plan(&grid()).unwrap().stages.remove(1);
    assert_eq!((last.builds, last.wind_mw, last.storage_mwh), (vec![1, 0], vec![200.0, 0.0], vec![12.7]));
}

#[test]
fn without_a_plan_its_fields_are_null() {
    let report = PlanReport::new(&grid(), &Solution::new(Status::Infeasible));
    let document = serde_json::to_value(&report).unwrap();
    assert_eq!((&document["format"], &document["status"]), (&json!(1), &json!("infeasible")));
    for field in ["plan", "total_cost_musd", "gap"] {
        assert_eq!(document.get(field), Some(&json!(null)));
    }
    assert_eq!(report.to_plan(&grid()), Err(PlanMismatch::NoPlan));
}

#[test]
fn a_newer_format_is_refused() {
    let error =
        serde_json::from_value::<PlanReport>(json!({ "format": 2, "status": "optimal" })).unwrap_err();
    assert!(error.to_string().contains("format 2 is newer"));
}

#[test]
fn the_summary_shows_costs_builds_and_the_audits_waste() {
    let mut best = OperatedPlan::new(Plan::empty(&grid()), Dispatch::default());
    (best.plan.stages[1].builds[0], best.plan.stages[1].wind_mw[1]) = (2, 97.25);
    (best.costs.investment.wind_musd, best.costs.operation.generation_musd) = (60.0, 40.0);
    best.stages = vec![StageSummary::default(); 2];
    (best.stages[0].operation_usd_per_h, best.stages[1].curtailment_mwh) = (500.0, 7.0);
    best.audit.wasted_converter_loss_mwh = vec![1.0, -1e-9];
    best.audit.simultaneous_charging_mwh = vec![2.0, 0.0];
    best.audit.energy_created_by_weights_mwh = vec![3.0, 0.0];
    let mut solution = Solution::new(Status::Optimal);
    (solution.best, solution.lower_bound_musd) = (Some(best), Some(99.0));
    let outcome = Outcome::new(grid(), solution);

    assert_eq!(
        (outcome.report().operation_usd_per_h, outcome.report().curtailment_mwh),
        (Some(500.0), Some(14.0))
    );
    let summary = Vec::from_iter(outcome.to_string().split_whitespace()).join(" ");
    for part in [
        "Total cost, M$ 100.00",
        "Gap, % 1.000",
        "Wind farms 60.00",
        "Stage 2: a, a#2",
        "Wind at bus 6, MW 0.0 97.2",
        "Wasted converter losses 1.0 0.0",
        "Simultaneous charging 2.0",
        "Energy created by step weights 3.0",
    ] {
        assert!(summary.contains(part), "{part} is not in\n{outcome}");
    }
}

#[test]
fn the_summary_of_a_validated_plan_leads_with_its_loss_beside_doing_nothing() {
    let mut report = PlanReport::new(&grid(), &Solution::new(Status::Optimal));
    let validation = json!({
        "storms": 100, "catalogue": "the record", "unserved_mwh_per_year": 30, "interval": [20, 40],
        "return_periods": [[50, 700]], "planning": { "storms": 8 }, "avoided_interval": [55, 65],
        "doing_nothing": { "unserved_mwh_per_year": 90, "interval": [80, 99], "return_periods": [[50, 900]] },
        "benefits": [{ "kind": "wind", "name": "6", "cost_musd": 4, "storm_musd": 5, "operation_musd": 1, "storms": 9 }],
    });
    (report.validation, report.total_cost_musd) = (serde_json::from_value(validation).unwrap(), Some(7.0));
    let summary = Vec::from_iter(report.to_string().split_whitespace()).join(" ");
    let places = [
        "Validated on 100 fresh storms",
        "MWh a year 30.0 90.0 60.0 95% interval 20.0 to 40.0 80.0 to 99.0 55.0 to 65.0",
        "Once in 50 years, MWh 700 900 200",
        "the record",
        "hold for the 8 planning storms",
        "Total cost, M$ 7.00",
        "wind at bus 6 4.00 5.00 1.00 1.50",
    ]
    .map(|part| summary.find(part));
    assert!(places[0].is_some() && places.is_sorted(), "{report}");
}
