//! The files that a plan leaves behind.

use std::fs;

use serde_json::{Value, json};
use stormgrid_grid_model::{Dispatch, Hardening, LineId, Plan, Position, StepDispatch, Transfer};
use stormgrid_results::{OperatedPlan, Outcome, Solution, Status};
use stormgrid_study_io::{read_plan, read_result, write_results};

use super::Folder;

fn planned() -> Outcome {
    let folder = Folder::new()
        .with(
            "candidate_lines.csv",
            "line,kind,from,to,rating_mw,cost_musd,max_builds\n=x,dc,north,south,80,1,2\n",
        )
        .with("wind_sites.csv", "bus,max_mw\nsouth,50\n")
        .with("hours.csv", "weight_h,load,wind\n8760,1,0.5\n");
    let grid = folder.load().study.grid().clone();
    let (mut plan, mut step) = (Plan::empty(&grid), StepDispatch::idle(&grid));
    (plan.stages[0].builds[0], plan.stages[0].wind_mw[0]) = (1, 40.0);
    (step.generation_mw[0], step.curtailment_mw[0], step.line_flow_mw[0]) = (137.0, 5.0, 100.0);
    step.build_transfers[0] = Transfer { from_mw: 37.0, to_mw: -35.0 };
    let mut solution = Solution::new(Status::Optimal);
    solution.best = Some(OperatedPlan::new(plan, Dispatch::new(vec![vec![step]])));
    Outcome::new(grid, solution)
}

fn infeasible() -> Outcome {
    Outcome::new(planned().grid, Solution::new(Status::Infeasible))
}

#[test]
fn results_hold_the_plan_its_dispatch_and_its_flows() {
    let (outcome, folder) = (planned(), tempfile::tempdir().unwrap());
    write_results(&outcome, &folder, &[("report.html", "<p>")]).unwrap();
    let rows = |name| {
        Vec::from_iter(fs::read_to_string(folder.path().join(name)).unwrap().lines().map(String::from))
    };
    assert_eq!(read_result(&folder).unwrap(), outcome.report());
    assert_eq!(read_plan(folder.path().join("result.json"), &outcome.grid).ok().as_ref(), outcome.plan());
    assert_eq!(
        rows("dispatch.csv")[1..],
        [
            "1,1,1,1,8760,generator,hydro,north,137,0,0,,,,,",
            "1,1,1,1,8760,wind,south,south,15,,,5,,,,",
            "1,1,1,1,8760,load,south,south,-150,,,,0,,,",
        ]
    );
    assert_eq!(
        rows("flows.csv")[1..],
        ["1,1,coast,,ac,north,south,100,0,200", "1,1,'=x,1,dc,north,south,37,2,80"]
    );
    assert_eq!(rows("investments.csv")[1..], ["1,HVDC link,'=x#1,1,1,,1", "1,wind,south,40,40,MW,80"]);
    assert!(rows("summary.txt")[0].contains("optimal") && rows("report.html") == ["<p>"]);
}

#[test]
fn an_infeasible_result_leaves_no_stale_dispatch() {
    let folder = tempfile::tempdir().unwrap();
    write_results(&planned(), &folder, &[]).unwrap();
    write_results(&infeasible(), &folder, &[]).unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    assert!(read_plan(&folder, &planned().grid).unwrap_err().to_string().contains("holds no plan"));
}

#[test]
fn a_failed_write_leaves_the_earlier_results_intact() {
    let folder = tempfile::tempdir().unwrap();
    write_results(&planned(), &folder, &[]).unwrap();
    fs::create_dir(folder.path().join("report.html")).unwrap();
    let error = write_results(&infeasible(), &folder, &[("first.txt", ""), ("report.html", "")]).unwrap_err();
    assert!(error.to_string().contains("report.html"));
    assert_eq!(read_result(&folder).unwrap().status, Status::Optimal);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 6);
}

#[test]
fn damaged_and_newer_results_are_refused() {
    let error = |text| read_result(Folder::new().with("result.json", text).path()).unwrap_err().to_string();
    assert!(error(r#"{"format": 2, "status": "novel"}"#).contains("format 2 is newer"));
    assert!(error("{\n\"format\": 1,").contains("line 2"));
}

#[test]
fn a_placed_and_validated_plan_leaves_a_map_and_a_ranking_until_it_is_replaced() {
    let (mut outcome, folder) = (planned(), tempfile::tempdir().unwrap());
    let placed = outcome.grid.edited(|data| {
        data.buses[0].position = Some(Position::new(31.0, -96.0));
        data.buses[1].position = Some(Position::new(29.0, 265.0));
        data.hardenings.push(Hardening::new("steel", LineId::from_index(0)).cost_musd(8.0));
    });
    outcome.grid = placed.unwrap();
    outcome.solution.best.as_mut().unwrap().plan.stages[0].hardenings = vec![true];
    let validation = json!({
        "benefits": [{ "kind": "hardening", "name": "steel", "cost_musd": 4, "storm_musd": 10, "operation_musd": 0, "storms": 9 }],
        "buses": [{ "bus": "south", "gust_mps": 51 }],
        "tracks": [{ "storm": "IKE", "path": [Position::new(27.0, -92.0), Position::new(30.0, -95.0)] }],
    });
    outcome.validation = serde_json::from_value(validation).unwrap();
    write_results(&outcome, &folder, &[]).unwrap();

    let read = |name| fs::read_to_string(folder.path().join(name));
    assert_eq!(read("benefits.csv").unwrap().lines().nth(1), Some("1,hardening,steel,4,10,0,2.5,9"));
    let map: Value = serde_json::from_str(&read("plan.geojson").unwrap()).unwrap();
    let features = map["features"].as_array().unwrap();
    let layers =
        Vec::from_iter(features.iter().map(|feature| feature["properties"]["layer"].as_str().unwrap()));
    assert_eq!(layers, ["bus", "bus", "line", "build", "site", "hardening", "track"]);
    assert_eq!(
        features[5]["geometry"],
        json!({ "type": "LineString", "coordinates": [[-96.0, 31.0], [-95.0, 29.0]] })
    );
    for (feature, key, value) in [
        (1, "gust_mps", json!(51.0)),
        (2, "hardened", json!(true)),
        (4, "standing", json!(40.0)),
        (5, "benefit_over_cost", json!(2.5)),
    ] {
        assert_eq!(features[feature]["properties"][key], value);
    }
    write_results(&planned(), &folder, &[]).unwrap();
    assert!(read("benefits.csv").is_err() && read("plan.geojson").is_err());
}
