//! Results say when they are less than they seem.

use crate::sandbox::{Sandbox, assert_holds, numbers};

/// Ten parallel lines fail in so many ways that the likeliest pattern is rare.
fn thinly_covered(mode: &str) -> Sandbox {
    let sandbox = Sandbox::with_study("faults/long-stage-discount");
    let lines = String::from_iter((0..10).map(|line| format!("l{line},a,b,0.1,10,50,true\n")));
    sandbox.write(
        "study/lines.csv",
        &format!("line,from,to,reactance_pu,rating_mw,length_km,hurricane_zone\n{lines}"),
    );
    let speeds = r#"speeds = { distribution = "table", mps = [40], probability = [1] }"#;
    let toml =
        format!("format = 2\n[hurricane]\n{speeds}\nmode = \"{mode}\"\npatterns = {{ most_probable = 2 }}\n");
    sandbox.write("study/study.toml", &toml);
    sandbox
}

#[track_caller]
fn assert_opens_with_the_coverage(sandbox: &Sandbox, command: &str) -> String {
    let summary = sandbox.run(&format!("{command} study --out out"), 0).stdout;
    assert_holds(summary.lines().next().unwrap(), "% of damaging storms");
    let page = sandbox.read("out/report.html");
    let first_verdict = page.split("class=\"verdict").nth(1).unwrap();
    assert_holds(first_verdict, "The outage patterns cover only");
    assert!(!page.contains("Priced storm risk") && !summary.contains("Storm risk"), "{summary}");
    summary
}

#[test]
fn thin_coverage_opens_every_summary_and_page() {
    assert_opens_with_the_coverage(&thinly_covered("survive"), "plan");
    let sandbox = thinly_covered("priced");
    assert_holds(&assert_opens_with_the_coverage(&sandbox, "plan"), "That is NOT the storm risk");
    assert_opens_with_the_coverage(&sandbox, "compare");
    assert_opens_with_the_coverage(&sandbox, "sweep --lost-load 1000");
    assert!(numbers(&sandbox.read("out/sweep.csv"), "share_of_damaging_storms")[0] < 0.5);
}

#[test]
fn full_coverage_needs_no_caveat() {
    let sandbox = Sandbox::new();
    assert_holds(&sandbox.run("plan study --out out", 0).stdout, "optimal within the gap asked for\n");
    assert!(!sandbox.read("out/report.html").contains("cover only"));
}

#[test]
fn a_stress_test_knows_when_the_study_or_the_plan_has_moved_on() {
    let (sandbox, stress) = (Sandbox::new(), "stress study out --out out --samples 0");
    sandbox.run("plan study --out out", 0);
    assert!(!sandbox.run(stress, 0).stderr.contains("have changed"));

    sandbox.write("study/wind_sites.csv", "bus,max_mw\ncity,999\n");
    assert_holds(
        &sandbox.run(stress, 0).stderr,
        "have changed since this plan was made; changed: wind at bus city",
    );
    let tested = sandbox.read("out/stress.json");
    assert_holds(&tested, "have changed");

    sandbox.run("plan study --out out", 0);
    assert!(!sandbox.path("out/stress.json").exists() && !sandbox.path("out/stress.txt").exists());
    assert_eq!(sandbox.read("out/stress.outdated.json"), tested);
}
