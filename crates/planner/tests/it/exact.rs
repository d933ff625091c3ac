//! The reference studies, whose optima come from a separate implementation.

use stormgrid_planner::Method;

use crate::optimum::{assert_same_cost, optimum_musd, reference_grid};

macro_rules! cases {
    ($($test:ident: $name:literal),*) => {$(
        #[test]
        fn $test() {
            check($name, include_str!(concat!("../../../../testdata/exact/", $name, "/expected.json")));
        }
    )*};
}

cases!(
    case_1: "case-1", case_2: "case-2", case_3: "case-3", case_4: "case-4", case_5: "case-5",
    case_6: "case-6", case_7: "case-7", case_8: "case-8", case_9: "case-9", case_10: "case-10",
    case_11: "case-11", case_12: "case-12", case_13: "case-13", case_14: "case-14", case_15: "case-15",
    case_16: "case-16", case_17: "case-17"
);

fn check(name: &str, expected: &str) {
    let expected: serde_json::Value = serde_json::from_str(expected).expect("the expected result is JSON");
    let expected_musd = expected["total_cost_musd"].as_f64().unwrap_or(f64::INFINITY);
    assert_eq!(expected["status"] == "infeasible", expected_musd.is_infinite());
    assert_same_cost(optimum_musd(Method::Benders, &reference_grid(&format!("exact/{name}"))), expected_musd);
}
