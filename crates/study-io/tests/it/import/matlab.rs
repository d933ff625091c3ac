//! The MATLAB code in case files, against the same case written out plainly.

use proptest::prelude::*;
use stormgrid_grid_model::GridData;

use super::{assert_refused, import_fault, import_file, noted, seeded};

const CASE: &str = "function mpc = two
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 0.9; 2 1 40 0 0 0 1 1 0 20 1 1.1 0.9];
mpc.gen = [1 0 0 9 -9 1 100 1 100 0];
mpc.branch = [1 2 0 0.5 0 0 0 0 0 0 1 -360 360];
";

/// Each takes the load from 40 to 10 MW, and changes nothing else that is read.
pub const EQUIVALENT_CODE: [&str; 16] = [
    "mpc.bus(2, 3) = 10;",
    "mpc.bus(:, [3 4]) = mpc.bus(:, 3:4) / 2 ^ 2;",
    "define_constants; mpc.bus(end, PD) = sqrt(100)",
    "[~, ~, ~, ~, ~, ~, active, ...\n reactive] = idx_bus; mpc.bus(:, active) = mpc.bus(:, active) .* [1 0.25]';",
    "mpc.bus(mpc.bus(:, 3) > 20, 3) = 1d1;",
    "k = find(mpc.bus(:, 1) == 2); mpc.bus(k, 3) = -2^2 + 14;",
    "mpc.bus(2, :) = []; mpc.bus(end + 1, :) = [2 1 (30 -20) 0 0 0 1 1 0 20 1 1.1 0.9];",
    "mpc.bus = [mpc.bus(1, :)\n 2, 1, 15 - 5, 0 -0 0 1 1 0 20 1 1.1 0.9 % it's ]\n];",
    "on = 1; if ~on, x = 1; elseif on && 2 > 1\n mpc.bus(2, 3) = 10; else, mpc.bus(2, 3) = 0; end",
    "if 0\n if 1, mpc = other(mpc); else, script, end\nelse mpc.bus(2, 3) = 10; end",
    "mpc.bus(2, 3) = 10;\n%{\n%{\n%}\nmpc.bus(2, 3) = 0;\n%}\n",
    "note = 'it''s % mpc.bus = 0'; mpc.bus(2, 3) = 10; fprintf('%d\\n', 1);",
    "for i = 1:3, names{i} = sprintf('%d', i); end\nmpc.bus(2, 3) = 10;",
    "mpc.bus(2, 3) = 5 * size(mpc.bus, 1); unused = mystery(3);",
    "mpc.bus(2, 3) = 10; return\nmpc.bus(2, 3) = 0;",
    "mpc.bus(2, 3) = 10;\nend\nfunction mpc = helper(mpc)\nmpc.bus(2, 3) = 0;\nend",
];

pub fn with_code(code: &str) -> String {
    format!("{CASE}{code}\n")
}

#[track_caller]
fn grid(text: &str) -> GridData {
    import_file("two.m", text).unwrap_or_else(|message| panic!("{text}{message}")).grid
}

#[test]
fn code_gives_the_grid_that_it_stands_for() {
    let expected = grid(&CASE.replace("2 1 40", "2 1 10"));
    for code in EQUIVALENT_CODE {
        assert_eq!(grid(&with_code(code)), expected, "{code}");
    }
}

#[test]
fn the_structure_may_have_any_name_or_none() {
    assert_eq!(grid(&CASE.replace("mpc", "grid")), grid(CASE));
    assert_eq!(grid(&CASE.replace("mpc.", "").replace("mpc", "[baseMVA, bus, gen, branch]")), grid(CASE));
}

#[test]
fn kilowatts_and_ohms_are_converted() {
    let code = "[F_BUS, T_BUS, BR_R, BR_X] = idx_brch;
                Vbase = mpc.bus(1, 10) * 1e3; Sbase = mpc.baseMVA * 1e6;
                mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / Sbase);
                mpc.bus(:, [3, 4]) = mpc.bus(:, [3, 4]) / 1e3;";
    let grid = grid(&with_code(code));
    assert_eq!((grid.lines[0].reactance_pu, grid.buses[1].peak_load_mw), (0.125, 0.04));
}

#[test]
fn code_that_may_change_the_grid_is_refused() {
    let cases = [
        (
            "for i = 1:2, mpc.bus(i, 3) = 0; end",
            "row 6: mpc.bus cannot be worked out: it is assigned in a loop",
        ),
        ("if mystery, mpc.gen(1, 9) = 0; end", "row 6: mpc.gen cannot"),
        ("if mystery, return, end\nmpc.gen(1, 9) = 0;", "row 7: mpc.gen cannot"),
        ("mpc = scale_load(2, mpc);", "row 6: mpc.bus cannot be worked out: \"scale_load\" is not known"),
        ("k = mystery;\nmpc.bus(2, 3) = k;", "row 6: mpc.bus cannot"),
        ("mpc.bus(:, 3) *= 2;", "row 6: mpc.bus cannot"),
        ("adjust_loads", "row 6: \"adjust_loads\" is not run"),
        ("eval('mpc.bus(2, 3) = 0');", "is not run"),
        ("mpc.bus(3e8, 3) = 0;", "too many values"),
        ("if 1", "row 6: this block has no end"),
        ("3 1 40 0 0 0 1 1 0 20 1 1.1 0.9;", "row 6: \"3\" is not understood"),
    ];
    for (code, words) in cases {
        assert_refused(import_file("two.m", &with_code(code)), words);
    }
    let nested = format!("mpc.baseMVA = {}1{};", "(".repeat(9999), ")".repeat(9999));
    assert_refused(import_file("two.m", &with_code(&nested)), "nested too deeply");
    let notes = import_file("two.m", &with_code("mpc.extra = mystery;")).unwrap().notes;
    assert_eq!(noted(&notes, "not read"), ["mpc.extra"]);
}

#[test]
fn comments_and_dead_code_are_not_data() {
    let grid = import_fault("matpower-block-comment/case.m").grid;
    assert_eq!(Vec::from_iter(grid.lines.iter().map(|line| line.rating_mw)), [Some(40.0)]);
    assert_eq!(Vec::from_iter(grid.generators.iter().map(|unit| unit.cost_usd_per_mwh[0])), [10.0, 50.0]);
    let grid = import_fault("matpower-dead-code/case.m").grid;
    assert_eq!((grid.buses.len(), grid.generators[0].max_mw), (2, 100.0));
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn arithmetic_in_a_matrix_agrees_with_rust(numbers in prop::array::uniform4(1.0..9.0_f64)) {
        let [one, two, three, four] = numbers;
        let spelled = format!("2 1 -{one}^2/{two}/{three} - {four}*-{one}+({two} -{three})");
        let expected_mw = -one.powf(2.0) / two / three - four * -one + (two - three);
        prop_assert!((grid(&CASE.replace("2 1 40", &spelled)).buses[1].peak_load_mw - expected_mw).abs() < 1e-12);
    }
}
