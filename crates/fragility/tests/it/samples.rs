use std::collections::HashMap;

use statrs::distribution::{ContinuousCDF, Gumbel, LogNormal, Weibull};
use stormgrid_fragility::{
    Element, Exposure, Hazard, ModelError, Scenario, Source, Speeds, StormModel, StormSample,
};

use crate::support::{WEIBULL, equally_likely, expose};

const DRAWS: u64 = 20_000;

fn draw(exposure: &Exposure) -> Vec<StormSample> {
    (0..DRAWS).map(|index| exposure.sample(5, index).expect("valid hazard")).collect()
}

/// Kolmogorov and Smirnov's test at the 0.1% level.
fn assert_follows(mut values: Vec<f64>, share_below: impl Fn(f64) -> f64) {
    values.sort_by(f64::total_cmp);
    let count = values.len() as f64;
    for (rank, &value) in values.iter().enumerate() {
        assert!((share_below(value) - rank as f64 / count).abs() < 1.95 / count.sqrt(), "at {value}");
    }
}

fn speeds_mps(source: impl Into<Source>) -> Vec<f64> {
    draw(&expose(Hazard::builder(source), &[1.0])).iter().map(|storm| storm.speed_mps).collect()
}

#[test]
fn unreduced_speeds_follow_their_distribution_functions() {
    assert_follows(speeds_mps(WEIBULL), |speed| Weibull::new(9.0, 35.0).unwrap().cdf(speed));
    let lognormal = Speeds::Lognormal { median_mps: 33.0, log_std: 0.2 };
    assert_follows(speeds_mps(lognormal), |speed| LogNormal::new(33.0_f64.ln(), 0.2).unwrap().cdf(speed));
    let extreme = |shape| speeds_mps(Speeds::ExtremeValue { location_mps: 30.0, scale_mps: 4.0, shape });
    assert_follows(extreme(0.0), |speed| Gumbel::new(30.0, 4.0).unwrap().cdf(speed));
    for shape in [-0.2, 0.2] {
        assert_follows(extreme(shape), |speed| {
            (-(1.0 + shape * (speed - 30.0) / 4.0).powf(-1.0 / shape)).exp()
        });
    }
}

#[test]
fn a_long_table_is_sampled_unreduced() {
    let storms = draw(&expose(equally_likely(&[20.0, 30.0, 40.0, 50.0]).scenarios(1), &[1.0]));
    let strongest = storms.iter().filter(|storm| storm.speed_mps == 50.0).count();
    approx::assert_abs_diff_eq!(strongest as f64 / DRAWS as f64, 0.25, epsilon = 0.012);
    assert_follows(storms.iter().map(|storm| storm.timing).collect(), |timing| timing);
}

#[test]
fn sampled_frequencies_match_exact_enumeration() {
    let speeds = Speeds::Table { mps: vec![10.0, 36.0, 45.0], probability: vec![0.2, 0.5, 0.3] };
    let exposure = expose(Hazard::builder(speeds), &[20.0, 50.0, 100.0]);
    let mut counts = HashMap::new();
    for storm in draw(&exposure) {
        *counts.entry((storm.scenario, storm.failed)).or_insert(0.0) += 1.0;
    }
    for pattern in exposure.all_patterns().unwrap() {
        let expected =
            DRAWS as f64 * exposure.scenarios()[pattern.scenario].probability * pattern.probability;
        let found = counts.remove(&(Some(pattern.scenario), pattern.failed)).unwrap_or(0.0);
        assert!((found - expected).abs() < 4.0 * expected.sqrt(), "{found} against {expected}");
    }
    assert!(counts.is_empty(), "impossible patterns were drawn: {counts:?}");
}

#[test]
fn appending_a_line_leaves_the_damage_to_the_others() {
    let [before, after] = [2, 3].map(|lines| expose(Hazard::builder(WEIBULL), &[90.0; 3][..lines]));
    for index in (0..500).rev() {
        let mut storm = after.sample(9, index).unwrap();
        storm.failed.retain(|&element| element < 2);
        assert_eq!(before.sample(9, index).unwrap(), storm);
    }
    assert_ne!(before.sample(9, 0), before.sample(10, 0));
}

/// Plans against one speed, but blows anywhere from 20 to 60 m/s.
struct Gusty;

impl StormModel for Gusty {
    fn scenarios(&self, elements: &[Element]) -> Result<Vec<Scenario>, ModelError> {
        Ok(self.draw(elements, &mut || 0.5)?.into_iter().collect())
    }

    fn draw(
        &self,
        elements: &[Element],
        uniform: &mut dyn FnMut() -> f64,
    ) -> Result<Option<Scenario>, ModelError> {
        let speed_mps = 20.0 + 40.0 * uniform();
        let failures =
            elements.iter().map(|line| line.failure_probability(speed_mps)).collect::<Result<_, _>>()?;
        Ok(Some(Scenario::new("gusty", 1.0, speed_mps, failures)))
    }
}

#[test]
fn a_users_model_draws_its_own_storms_with_the_hazards_curves() {
    assert_follows(speeds_mps(Source::custom(Gusty)), |speed| (speed - 20.0) / 40.0);
    let [own, built_in] = [Hazard::builder(Source::custom(Gusty)), equally_likely(&[40.0])]
        .map(|hazard| expose(hazard.tower_spacing_km(0.2), &[80.0]).patterns());
    assert_eq!(own, built_in);
}
