use approx::assert_relative_eq;
use proptest::prelude::*;
use stormgrid_grid_model::Generator;
use stormgrid_study_io::import::Imported;

use super::{import_fault, import_file, noted, seeded};

fn one_unit(min_mw: f64, max_mw: f64, cost_row: &str) -> Imported {
    let case = format!(
        "mpc.baseMVA = 100;\nmpc.bus = [1 3 500 0 0 0 1 1 0 230 1 1.1 0.9];\nmpc.branch = [];\n\
         mpc.gen = [1 0 0 0 0 1 100 1 {max_mw} {min_mw}];\nmpc.gencost = [{cost_row}];\n"
    );
    import_file("unit.m", &case).expect("a valid case")
}

/// What the planner charges for an output.
fn usd_per_h(unit: &Generator, output_mw: f64) -> f64 {
    let mut left_mw = output_mw - unit.min_mw;
    let segments = unit.segments().map(|(width_mw, price)| {
        let taken_mw = width_mw.min(left_mw);
        left_mw -= taken_mw;
        taken_mw * price
    });
    unit.no_load_usd_per_h + unit.cost_usd_per_mwh[0] * unit.min_mw + segments.sum::<f64>()
}

#[test]
fn piecewise_costs_are_exact_when_clipped_or_extended() {
    let curve = "1 0 0 4 50 1000 100 2000 150 3500 200 5500";
    let wide = &one_unit(20.0, 220.0, curve).grid.generators[0];
    for (output_mw, cost) in [(20.0, 400.0), (100.0, 2000.0), (170.0, 4300.0), (220.0, 6300.0)] {
        assert_relative_eq!(usd_per_h(wide, output_mw), cost, epsilon = 1e-9);
    }
    let narrow = &one_unit(120.0, 160.0, curve).grid.generators[0];
    assert_eq!(narrow.segments().collect::<Vec<_>>(), [(30.0, 30.0), (10.0, 40.0)]);
    assert_relative_eq!(usd_per_h(narrow, 120.0), 2600.0);
}

#[test]
fn a_linear_cost_is_one_segment() {
    let unit = &one_unit(10.0, 90.0, "2 0 0 3 0 25 7").grid.generators[0];
    assert_eq!((&unit.cost_usd_per_mwh[..], unit.no_load_usd_per_h), (&[25.0][..], 7.0));
}

#[test]
fn a_fixed_output_costs_what_its_polynomial_says() {
    let unit = &one_unit(40.0, 40.0, "2 0 0 3 0.5 10 3").grid.generators[0];
    assert_relative_eq!(usd_per_h(unit, 40.0), 1203.0);
}

#[test]
fn a_concave_cost_becomes_its_chord() {
    let Imported { grid, notes, .. } = one_unit(0.0, 100.0, "1 0 0 3 0 0 50 1500 100 2000");
    assert_eq!(grid.generators[0].cost_usd_per_mwh, [20.0]);
    assert_eq!(noted(&notes, "not convex"), ["g1"]);
}

#[test]
fn a_cost_too_steep_for_its_chords_has_its_error_stated() {
    let Imported { grid, notes, .. } = import_fault("chord-cap/case.m");
    let stated = noted(&notes, "too few")[0].trim_start_matches("g1 is off by up to ").trim_end_matches('%');
    let error = usd_per_h(&grid.generators[0], 36.0) / 748.8 - 1.0;
    assert!((0.0..=stated.parse::<f64>().unwrap() / 100.0).contains(&error), "{error} against {stated}%");
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn segments_follow_the_polynomial(
        (quadratic, linear, constant) in (0.0..0.1, 10.0..60.0, 0.0..500.0),
        (min_mw, range_mw, share) in (0.0..100.0, 1.0..400.0, 0.2..=1.0),
    ) {
        let imported = one_unit(min_mw, min_mw + range_mw, &format!("2 0 0 3 {quadratic} {linear} {constant}"));
        let output_mw: f64 = min_mw + share * range_mw;
        let exact = quadratic * output_mw.powi(2) + linear * output_mw + constant;
        let error = usd_per_h(&imported.grid.generators[0], output_mw) / exact - 1.0;
        let is_noted = imported.notes.iter().any(|note| note.message.contains("too few"));
        prop_assert!((-1e-9..if is_noted { 2e-3 } else { 4e-4 }).contains(&error), "{error}");
    }
}
