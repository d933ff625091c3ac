//! The model as a file for other solvers.

use crate::sandbox::{Sandbox, assert_holds};

/// GLPK adds the objective's right-hand side to the cost, and most other readers subtract it.
#[test]
fn a_constant_cost_is_written_so_that_every_reader_takes_it_alike() {
    let sandbox = Sandbox::with_study("faults/mps-constant-glpk");
    sandbox.run("import study/case.m --out imported", 0);
    sandbox.run("export imported --out model.mps", 0);
    let model = sandbox.read("model.mps");
    assert!(!model.contains("RHS COST"));
    assert_holds(&model, " FX BND CONSTANT 1.0\n");
    let constant_musd = model.lines().find_map(|line| line.trim().strip_prefix("CONSTANT COST "));
    sandbox.run("plan imported --out out", 0);
    // Of the case's 4,400 $/h, 1,000 are a no-load cost.
    let share = constant_musd.unwrap().parse::<f64>().unwrap() / sandbox.cost_musd("out");
    approx::assert_relative_eq!(share, 1000.0 / 4400.0, max_relative = 1e-9);
}
