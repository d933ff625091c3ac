//! The files that a plan leaves behind.

use std::fs;

use stormgrid_grid_model::{Dispatch, Plan, StepDispatch, Transfer};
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
