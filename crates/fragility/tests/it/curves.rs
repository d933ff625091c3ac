use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use stormgrid_fragility::{Curve, Element};

use crate::support::{equally_likely, seeded};

fn constant(probability: f64) -> Curve {
    Curve::custom(move |_| probability)
}

#[test]
fn default_curves_give_the_reference_failure_probabilities() {
    for (speed_mps, length_km, expected) in
        [(26.0, 25.7, 0.01011839), (33.5, 107.8, 0.15901027), (45.0, 50.0, 0.78975806)]
    {
        assert_abs_diff_eq!(
            Element::new(length_km).failure_probability(speed_mps).unwrap(),
            expected,
            epsilon = 5e-9
        );
    }
}

#[test]
fn tiny_probabilities_on_thousands_of_towers_match_the_first_order_sum() {
    let line = Element::new(2_500.0).with_line_curve(constant(1e-19)).with_tower_curve(constant(1e-20));
    assert_relative_eq!(
        line.failure_probability(30.0).unwrap(),
        5.01e-17,
        max_relative = 1e-12,
        epsilon = 0.0
    );
}

#[test]
fn lognormal_tail_matches_the_normal_table() {
    let eight_deviations_below = 81.7 * (-8.0 * 0.25_f64).exp();
    let probability = Curve::DEFAULT_TOWER.failure_probability(eight_deviations_below).unwrap();
    assert_relative_eq!(probability, 6.220_960_574e-16, max_relative = 1e-8, epsilon = 0.0);
    assert_eq!(Curve::DEFAULT_TOWER.failure_probability(0.0), Ok(0.0));
}

#[test]
fn a_table_interpolates_and_is_flat_outside() {
    let curve = Curve::Table { mps: vec![20.0, 40.0, 50.0], probability: vec![0.1, 0.5, 0.9] };
    for (speed_mps, expected) in [(0.0, 0.1), (20.0, 0.1), (30.0, 0.3), (45.0, 0.7), (50.0, 0.9), (99.0, 0.9)]
    {
        assert_relative_eq!(curve.failure_probability(speed_mps).unwrap(), expected, epsilon = 1e-15);
    }
}

#[test]
fn an_element_overrides_the_hazards_curves_and_spacing() {
    let hazard =
        equally_likely(&[40.0]).line_curve(constant(0.0)).tower_curve(constant(0.5)).tower_spacing_km(1.0);
    let elements = [
        Element::new(2.0),
        Element::new(2.0).with_tower_spacing_km(0.5),
        Element::new(2.0).with_line_curve(constant(0.5)),
        Element::new(2.0).with_tower_curve(constant(1.0)),
        Element::new(0.0).with_tower_curve(constant(1.0)),
    ];
    let exposure = hazard.build().unwrap().expose(&elements).unwrap();
    let found = &exposure.scenarios()[0].failure_probabilities;
    assert_relative_eq!(found[..], [0.75, 0.9375, 0.875, 1.0, 0.0], epsilon = 1e-15);
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn failure_matches_the_plain_product(speed_mps in 0.0..120.0, length_km in 0.0..900.0_f64) {
        let line = Curve::DEFAULT_LINE.failure_probability(speed_mps)?;
        let tower = Curve::DEFAULT_TOWER.failure_probability(speed_mps)?;
        let expected = 1.0 - (1.0 - line) * (1.0 - tower).powf(length_km / 0.5);
        assert_abs_diff_eq!(Element::new(length_km).failure_probability(speed_mps)?, expected, epsilon = 1e-12);
    }
}
