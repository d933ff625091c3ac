use approx::assert_relative_eq;

use crate::sandbox::{Sandbox, assert_holds};

#[test]
fn a_plan_matches_the_separate_implementation() {
    let sandbox = Sandbox::with_study("exact/case-1");
    let printed = sandbox.run("plan study --out out --gap 1e-6", 0);
    let expected_musd = sandbox.json("study/expected.json")["total_cost_musd"].as_f64().unwrap();
    assert_relative_eq!(sandbox.cost_musd("out"), expected_musd, max_relative = 1e-5);
    assert!(printed.stdout.starts_with(&sandbox.read("out/summary.txt")));
    assert!(!printed.stderr.contains('\r'), "a log gets no updating line");
}

#[test]
fn the_three_methods_agree() {
    let sandbox = Sandbox::new();
    for method in ["benders", "classic", "monolithic"] {
        sandbox.run(&format!("plan study --out {method} --method {method} --gap 1e-6"), 0);
        assert_relative_eq!(sandbox.cost_musd(method), sandbox.cost_musd("benders"), max_relative = 2e-6);
    }
}

#[test]
fn one_thread_and_two_give_the_same_plan() {
    let sandbox = Sandbox::new();
    let plans = [1, 2].map(|threads| {
        sandbox.run(&format!("plan study --out out --threads {threads}"), 0);
        sandbox.json("out/result.json")["plan"].take()
    });
    assert!(plans[0].is_object());
    assert_eq!(plans[0], plans[1]);
}

#[test]
fn the_commitment_flag_overrides_the_study() {
    let sandbox = Sandbox::new();
    let printed = sandbox.run("plan study --out out --commitment relaxed --quiet", 0);
    assert_eq!(sandbox.json("out/result.json")["commitment"], "relaxed");
    assert!(printed.stderr.lines().all(|line| line.starts_with("warning: ")));
}

#[test]
fn scip_agrees_with_highs_or_says_that_it_is_missing() {
    let sandbox = Sandbox::new();
    let arguments = "plan study --out scip --gap 1e-6 --solver scip";
    if stormgrid::planner::Backend::Scip.is_available() {
        sandbox.run(arguments, 0);
        sandbox.run("plan study --out highs --gap 1e-6", 0);
        assert_relative_eq!(sandbox.cost_musd("scip"), sandbox.cost_musd("highs"), max_relative = 1e-5);
    } else {
        assert_holds(&sandbox.run(arguments, 2).stderr, "`scip` feature");
    }
}

#[test]
fn an_infeasible_study_exits_with_3_and_is_explained() {
    let sandbox = Sandbox::new();
    sandbox.replace("study/study.toml", "target_share = 0.1", "target_share = 0.9");
    let printed = sandbox.run("plan study --out out", 3);
    assert_holds(&printed.stdout, "wind target");
    let result = sandbox.json("out/result.json");
    assert_eq!(result["status"], "infeasible");
    assert!(result["plan"].is_null());
}

#[test]
fn the_time_limit_exits_with_4() {
    let sandbox = Sandbox::new();
    sandbox.run("plan study --out out --time-limit 0", 4);
    assert_eq!(sandbox.json("out/result.json")["status"], "limit");
}

#[test]
fn an_exported_model_names_its_rows_and_follows_the_commitment_flag() {
    let sandbox = Sandbox::new();
    let models = ["integer", "relaxed"].map(|commitment| {
        let printed = sandbox.run(&format!("export study --out model.mps --commitment {commitment}"), 0);
        assert_holds(&printed.stderr, "only planning finds");
        sandbox.read("model.mps")
    });
    assert_holds(&models[0], "balance[port,");
    assert!(models[0].ends_with("ENDATA\n") && models[0] != models[1]);
}
