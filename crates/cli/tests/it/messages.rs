//! Studies that once got a misleading result or message.

use approx::assert_relative_eq;
use serde_json::json;

use crate::sandbox::{Sandbox, assert_holds};

const PLAN: &str = "plan study --out out --gap 1e-7 --time-limit 60";

fn fault(name: &str) -> Sandbox {
    Sandbox::with_study(&format!("faults/{name}"))
}

/// Plans the study in format 1, which must warn of `key` and keep its cost, and moves it to format 2.
fn upgraded(name: &str, key: &str, format_1_musd: f64) -> Sandbox {
    let sandbox = fault(name);
    for command in ["check study", PLAN] {
        assert_holds(&sandbox.run(command, 0).stderr, &format!("key {key}: "));
    }
    assert_relative_eq!(sandbox.cost_musd("out"), format_1_musd, max_relative = 1e-4);
    sandbox.replace("study/study.toml", "format=1", "format=2");
    sandbox
}

fn lines_built_without_warning(sandbox: &Sandbox) -> usize {
    let printed = sandbox.run(PLAN, 0);
    assert!(!printed.stderr.contains("warning"), "{}", printed.stderr);
    sandbox.json("out/result.json")["plan"]["lines"].as_array().unwrap().len()
}

#[test]
fn a_line_that_pays_is_built_whatever_the_length_of_a_stage() {
    let unbuilt_musd = 10.0 * 26.28 * (1.07_f64.powi(-10) + 1.07_f64.powi(-20));
    let sandbox = upgraded("long-stage-discount", "horizon.discounting", unbuilt_musd);
    sandbox.replace("study/study.toml", "discounting=\"annuity\"", "");
    let toml = sandbox.read("study/study.toml");
    for years in [1, 10, 25] {
        sandbox.write("study/study.toml", &toml.replace("stage=10", &format!("stage={years}")));
        assert_eq!(lines_built_without_warning(&sandbox), 1);
        let yearly_musd = 17.52 + 80.0 * 0.07 / (1.0 - 1.07_f64.powi(-50));
        let present_musd: f64 = (1..=2 * years).map(|year| yearly_musd * 1.07_f64.powi(-year)).sum();
        assert_relative_eq!(sandbox.cost_musd("out"), present_musd, max_relative = 1e-6);
    }
}

#[test]
fn a_link_that_a_storm_leaves_dead_is_built() {
    let sandbox = upgraded("hvdc-cannot-switch-off", "hvdc.switchable", 175.2);
    assert_eq!(lines_built_without_warning(&sandbox), 1);
    assert_relative_eq!(sandbox.cost_musd("out"), 15.9, epsilon = 0.05);
}

#[test]
fn no_link_is_built_to_burn_wind() {
    let sandbox = upgraded("hvdc-as-dump-load", "operation.curtailment_usd_per_mwh", 50.36);
    assert_eq!(lines_built_without_warning(&sandbox), 0);
}

#[test]
fn typing_errors_in_other_storms_do_not_cost_the_one_asked_for() {
    let printed = fault("hurdat-one-bad-line").run("hazard study", 0);
    assert_holds(&printed.stdout, "IKE");
    assert_holds(&printed.stderr, "hurdat2.txt, row 3, column latitude");
    assert_holds(&printed.stderr, "1 more are in storms that were not asked for");
}

#[test]
fn weights_that_create_energy_are_warned_of() {
    for command in ["check study", PLAN] {
        assert_holds(&fault("weights-create-energy").run(command, 0).stderr, "a battery can create energy");
    }
}

#[test]
fn each_table_that_is_not_read_is_warned_of() {
    let sandbox = fault("unknown-tables-silent");
    let warnings = sandbox.run(PLAN, 0).stderr;
    assert_holds(&warnings, "candidate_generators.csv: is not read");
    assert_holds(&warnings, "solar_sites.csv: is not read");
    assert_eq!(sandbox.json("out/result.json")["plan"]["lines"], json!([]));
}

#[test]
fn stages_in_quotes_are_one_error() {
    let errors = fault("quoted-stages").run("check study", 2).stderr;
    assert_holds(&errors, "key horizon.stages");
    assert_eq!(errors.lines().count(), 1, "{errors}");
}

#[test]
fn an_old_workbook_gets_advice_on_saving_it() {
    assert_holds(&fault("xls-advice").run("check study", 2).stderr, "save it as .xlsx or .csv");
}
