//! Hardening, from a study's files to every result and back.

use approx::assert_relative_eq;
use serde_json::json;

use crate::sandbox::{Sandbox, assert_holds, column};

/// The port loses 10 MW in stage 1 and 100 MW in stage 2 with its only line, so steel pays only then.
fn shore() -> Sandbox {
    let sandbox = Sandbox::with_study("faults/long-stage-discount");
    for (file, text) in [
        ("study.toml", "format = 2\n[horizon]\nstages = 2\nload_growth = [-0.9, 0]\n"),
        ("generators.csv", "generator,bus,max_mw,cost_1_usd_per_mwh\ng,a,200,20\n"),
        ("lines.csv", "line,from,to,reactance_pu,rating_mw\nshore,a,b,0.1,200\n"),
        ("candidate_lines.csv", "line,kind,from,to,reactance_pu,rating_mw,cost_musd\n"),
        ("hardening.csv", "hardening,line,cost_musd\nsteel,shore,30\nburial,shore,300\n"),
        (
            "contingencies.csv",
            "contingency,probability,outages,averted_by\ngale,0.3,shore,steel burial\nmajor,0.1,shore,burial\n",
        ),
    ] {
        sandbox.write(&format!("study/{file}"), text);
    }
    sandbox.run("plan study --out out --gap 1e-7", 0);
    sandbox
}

#[test]
fn every_result_shows_what_is_hardened_and_when() {
    let sandbox = shore();
    assert_eq!(
        sandbox.json("out/result.json")["plan"]["hardening"],
        json!([{ "hardening": "steel", "stage": 2 }])
    );
    assert_holds(&sandbox.read("out/summary.txt"), "Hardening\n  Stage 2: steel\n");
    let table = sandbox.read("out/investments.csv");
    assert_eq!(
        ["stage", "kind", "id", "capital_musd"].map(|name| column(&table, name).concat()),
        ["2", "hardening", "steel", "30"]
    );
    for part in ["steel (on shore)", "Hardened line", "H · S2"] {
        assert_holds(&sandbox.read("out/report.html"), part);
    }
}

#[test]
fn stress_reads_the_hardening_back_and_finds_the_loss_that_was_charged() {
    let sandbox = shore();
    let printed = sandbox.run("stress study out --out out", 0);
    let priced = &sandbox.json("out/stress.json")["priced_outages"];
    for (stage, expected_mwh) in [0.4 * 10.0 * 72.0, 0.1 * 100.0 * 72.0].into_iter().enumerate() {
        assert_relative_eq!(
            priced["expected_unserved_mwh"][stage].as_f64().unwrap(),
            expected_mwh,
            max_relative = 1e-6
        );
    }
    assert_holds(&printed.stdout, "major: up to 7200.0 MWh, in 10% of storms");
    assert_holds(&sandbox.read("out/report.html"), "Priced outages: the storm risk is");
    assert!(!printed.stderr.contains("warning"), "{}", printed.stderr);
}
