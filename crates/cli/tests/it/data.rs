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

/// The case as the study `row`, in which a hurricane crosses the only line to bus 3 once in ten years.
pub fn with_imported_storms() -> Sandbox {
    let sandbox = with_case();
    sandbox.write("places.csv", "bus,latitude,longitude\n1,33,-98\n2,30.5,-96\n3,29.5,-95.2\n");
    let fixes = "20080913, 0000, , HU, 28.5N, 96.0W, 75, 975\n20080913, 1200, , HU, 30.5N, 95.5W, 75, 975\n";
    sandbox.write("tracks.txt", &format!("AL092008, STRONG, 2,\n{fixes}"));
    sandbox.write("load.csv", &("load\n".to_owned() + &"60\n80\n".repeat(24 * 365 / 2)));
    let inputs = "--positions places.csv --tracks tracks.txt --years 2000-2009 --load load.csv";
    sandbox.run(&format!("import row.m --out row {inputs} --hardening-musd-per-km 0.01"), 0);
    sandbox.write(
        "row/study.toml",
        &(sandbox.read("row/study.toml") + "planning_storms = 60\nvalidation_storms = 400\n"),
    );
    sandbox
}

#[test]
fn two_commands_lead_from_a_case_to_a_validated_hardening() {
    let sandbox = with_imported_storms();
    assert_holds(&sandbox.run("plan row --out out --gap 1e-5", 0).stdout, "Validated on 400 fresh storms");
    assert!(column(&sandbox.read("out/benefits.csv"), "id").contains(&"l2-3-hardened".to_owned()));
    sandbox.run("stress row out --out out --no-full-year --tracks tracks.txt", 0);
    for file in ["out/result.json", "out/stress.json"] {
        assert!(sandbox.json(file)["validation"]["avoided_interval"][0].as_f64().unwrap() > 0.0, "{file}");
    }
    sandbox.run("stress row --empty-plan --out bare --no-full-year --tracks tracks.txt", 0);
    let [hardened, bare] = ["out", "bare"].map(|out| {
        sandbox.json(&format!("{out}/stress.json"))["tracks"][0]["storms"]["mean_failed_lines"]
            .as_f64()
            .unwrap()
    });
    assert!(hardened < 0.5 * bare, "{hardened} lines fail, against {bare}");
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
