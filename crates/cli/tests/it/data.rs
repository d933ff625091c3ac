//! The commands that prepare a study.

use approx::assert_relative_eq;

use crate::sandbox::{Sandbox, assert_holds, column, numbers};

/// Three buses in a row. Line 1-2 lets through 50 MW at 10 $/MWh; the other 30 MW cost 40 $/MWh.
const CASE: &str = "function mpc = row
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 2 60 0 0 0 1 1 0 230 1 1.1 0.9; 3 1 20 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 200 0];
mpc.branch = [1 2 0 0.1 0 50 0 0 0 0 1 -360 360; 2 3 0 0.1 0 90 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 40 0];
";

fn with_case() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("row.m", CASE);
    sandbox
}

#[test]
fn check_counts_the_elements_and_warns_on_stderr() {
    let sandbox = Sandbox::new();
    sandbox.write("study/wind_sites.csv", "bus,max_mw,owner\ncity,100,coop\n");
    let printed = sandbox.run("check study", 0);
    assert_holds(&printed.stdout, "Candidate lines");
    assert_holds(&printed.stderr, "owner");
}

#[test]
fn cluster_writes_a_year_that_keeps_the_peak() {
    let sandbox = Sandbox::with_study("rts24-pipeline");
    sandbox.run("cluster study --out out", 0);
    let hours = sandbox.read("out/hours.csv");
    assert_eq!(hours.lines().count(), 1 + 96);
    assert_relative_eq!(numbers(&hours, "weight_h").iter().sum::<f64>(), 8784.0, epsilon = 1e-6);
    assert!(numbers(&hours, "load").contains(&1.0));
}

#[test]
fn forecast_prints_only_csv_and_drift_continues_a_straight_line() {
    let sandbox = Sandbox::new();
    let rows = String::from_iter((0..14).map(|age| format!("{},{}\n", 2010 + age, 100 + 10 * age)));
    sandbox.write("peaks.csv", &format!("year,peak\n{rows}"));
    let printed = sandbox.run("forecast peaks.csv --column peak --years 2 --model mlp", 0);
    assert!(printed.stdout.starts_with("year,forecast,"));
    assert_eq!(numbers(&printed.stdout, "year"), [2024.0, 2025.0]);
    assert_eq!(numbers(&printed.stdout, "baseline"), [240.0, 250.0]);
    assert_eq!(numbers(&printed.stdout, "baseline_mape_percent"), [0.0, 0.0]);
    assert_holds(&printed.stderr, "drift baseline");
}

#[test]
fn an_import_plans_at_the_cost_worked_by_hand() {
    let sandbox = with_case();
    sandbox.run("import row.m --out row", 0);
    sandbox.run("plan row --out out", 0);
    let cost = sandbox.json("out/result.json")["operation_usd_per_h"].as_f64().unwrap();
    assert_relative_eq!(cost, 50.0 * 10.0 + 30.0 * 40.0, max_relative = 1e-6);
}

#[test]
fn an_import_replaces_a_study_only_when_told_to() {
    let sandbox = with_case();
    assert_holds(&sandbox.run("import row.m --out study", 2).stderr, "--overwrite");
    assert_holds(&sandbox.read("study/buses.csv"), "inland");
    sandbox.run("import row.m --out study --overwrite", 0);
    assert_eq!(column(&sandbox.read("study/buses.csv"), "bus"), ["1", "2", "3"]);
}

#[test]
fn parallel_candidates_go_beside_congested_and_exposed_lines() {
    let sandbox = with_case();
    sandbox.write("places.csv", "bus,latitude,longitude\n1,31,-96\n2,30,-96\n3,29,-95\n");
    let import = "import row.m --out row --overwrite --positions places.csv --parallel-candidates";
    sandbox.run(import, 0);
    assert_eq!(column(&sandbox.read("row/candidate_lines.csv"), "to"), ["2"]);
    sandbox.run(&format!("{import} --zone 28,-95.5,29.5,-94"), 0);
    assert_eq!(column(&sandbox.read("row/candidate_lines.csv"), "to"), ["2", "3"]);
    assert_holds(&sandbox.run(&format!("{import} --zone -29.5,94,-28,95.5"), 2).stderr, "no line has an end");
}
