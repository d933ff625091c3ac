use approx::assert_relative_eq;
use proptest::prelude::*;
use stormgrid_fragility::{Curve, Preset};

use crate::support::seeded;

fn chance(preset: Preset, speed_mps: f64) -> f64 {
    Curve::from(preset).failure_probability(speed_mps).expect("a valid speed")
}

#[test]
fn presets_pass_through_their_published_points() {
    let knots = |speed: f64| speed * 0.514_444_4;
    for (preset, median_mps) in [
        (Preset::Conductor, 45.0),
        (Preset::Tower, 82.0),
        (Preset::TowerHardened, 94.0),
        (Preset::Substation, 70.4),
        (Preset::Solar, 58.0),
        (Preset::Turbine, knots(140.0)),
        (Preset::TurbineYawing, knots(174.0)),
    ] {
        assert_relative_eq!(chance(preset, median_mps), 0.5, epsilon = 1e-5);
    }
    // 2e-7 * exp(8.34), at 100 mph.
    assert_relative_eq!(chance(Preset::Structure, 44.704), 8.376e-4, max_relative = 1e-3);
    assert_relative_eq!(chance(Preset::StructureHardened, 44.704), 8.376e-5, max_relative = 1e-3);
}

#[test]
fn presets_are_stored_under_their_names() {
    for (name, preset) in Preset::all() {
        assert_eq!(serde_json::json!(preset), name);
        assert_eq!(Preset::named(name), Some(preset));
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn no_preset_falls_as_the_wind_rises(speed_mps in 0.0..250.0, more_mps in 0.0..250.0) {
        for (_, preset) in Preset::all() {
            prop_assert!(chance(preset, 0.0) <= chance(preset, speed_mps));
            prop_assert!(chance(preset, speed_mps) <= chance(preset, speed_mps + more_mps));
        }
    }
}
