use proptest::{collection::vec, prelude::*};
use serde_json::json;
use stormgrid_fragility::{
    Curve, Element, Error, Exposure, Fix, Hazard, HazardBuilder, PatternRule, Position, Speeds, Track,
};

use crate::support::{Given, WEIBULL, equally_likely, meridian_track, seeded};

fn expose(hazard: HazardBuilder, element: Element) -> Result<Exposure, Error> {
    hazard.build()?.expose(&[element])
}

#[test]
fn errors_give_the_value_and_its_range() {
    let table = |probability| Hazard::builder(Speeds::Table { mps: vec![30.0, 40.0], probability });
    let falling = Curve::Table { mps: vec![30.0, 20.0], probability: vec![0.0, 1.0] };
    let weibull = || Hazard::builder(WEIBULL);
    let track = || meridian_track(-95.0, [25.0, 29.0]);
    let mut backwards = track();
    backwards.fixes.reverse();
    for (hazard, message) in [
        (weibull().samples(5_000_000_000), "samples is 5000000000, but must be from 1 to 1000000"),
        (weibull().scenarios(0), "scenarios is 0, but must be from 1 to 1000"),
        (weibull().samples(1_000_000).scenarios(1_000), "samples times scenarios is 1000000000, but"),
        (
            weibull().patterns(PatternRule::MostProbable(0)),
            "most_probable is 0, but must be from 1 to 100000",
        ),
        (weibull().tower_spacing_km(f64::NAN), "tower_spacing_km is NaN, but must be from 0.001 to 1000"),
        (weibull().line_curve(falling), "line_curve: the next entry of mps is 20, but must be above 30"),
        (weibull().tower_curve(Curve::custom(|_| 1.5)), "element 0: the curve's failure probability is 1.5"),
        (table(vec![0.5]), "probability has 1 entries, but must have 2"),
        (table(vec![0.5, 0.25]), "the sum of probability is 0.75, but must be 1"),
        (Hazard::builder(Speeds::custom(|_| f64::NAN)), "a drawn speed is NaN"),
        (Given::hazard(&[vec![0.5; 2]]), "failure_probabilities has 2 entries, but must have 1"),
        (Given::hazard(&[]), "the sum of the scenarios' probabilities is"),
        (Hazard::builder(Vec::<Track>::new()), "the number of tracks is 0"),
        (Hazard::builder(track().with_weight(0.0)), "the sum of the weights is 0"),
        (
            Hazard::builder(backwards),
            "track T1: fix 2: time_h is 0, but must be at least the previous fix's 24",
        ),
        (Hazard::builder(track()), "element 0: a storm track needs the latitude and longitude of both ends"),
    ] {
        let error = expose(hazard, Element::new(10.0)).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn speeds_and_curves_read_their_documented_keys() {
    let speeds = serde_json::from_value::<Speeds>;
    assert_eq!(speeds(json!({"distribution": "weibull", "shape": 9, "scale_mps": 35.0})).unwrap(), WEIBULL);
    assert_eq!(
        speeds(json!({"distribution": "gumbel", "location_mps": 30, "scale_mps": 4})).unwrap(),
        Speeds::ExtremeValue { location_mps: 30.0, scale_mps: 4.0, shape: 0.0 }
    );
    assert!(speeds(json!({"distribution": "table", "mps": [30.5], "probability": [1], "typo": 1})).is_err());
    let line = json!({"curve": "linear", "critical_mps": 30, "collapse_mps": 60});
    assert_eq!(serde_json::from_value::<Curve>(line).unwrap(), Curve::DEFAULT_LINE);
}

#[test]
fn a_hazard_survives_serialisation_and_is_checked_on_reading() {
    for hazard in [Hazard::builder(WEIBULL).seed(4), Hazard::builder(meridian_track(-95.0, [25.0, 29.0]))] {
        let hazard = hazard.build().unwrap();
        let mut stored = serde_json::to_value(&hazard).unwrap();
        assert_eq!(serde_json::from_value::<Hazard>(stored.clone()).unwrap(), hazard);
        stored["settings"]["scenarios"] = json!(0);
        assert!(serde_json::from_value::<Hazard>(stored).is_err());
    }
}

#[test]
fn hazards_and_exposures_cross_threads() {
    let exposure = expose(equally_likely(&[45.0]), Element::new(50.0)).unwrap();
    let elsewhere = std::thread::scope(|scope| scope.spawn(|| exposure.sample(1, 2)).join().unwrap());
    assert_eq!(elsewhere, exposure.sample(1, 2));
}

fn awkward() -> impl Strategy<Value = f64> {
    let edges = vec![0.0, -0.0, 5e-324, 1e-300, 1.0, 90.0, -90.0, 180.0, 1e300, f64::INFINITY, f64::NAN];
    prop_oneof![proptest::sample::select(edges), 0.0..90.0, 0.0..2.0]
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn awkward_numbers_give_an_error_or_probabilities(numbers in vec(awkward(), 8), kind in 0..4) {
        let (from, to) = (Position::new(numbers[3], numbers[4]), Position::new(numbers[5], numbers[6]));
        let hazard = match kind {
            0 => Hazard::builder(Speeds::Weibull { shape: numbers[0], scale_mps: numbers[1] }),
            1 => Hazard::builder(Speeds::Lognormal { median_mps: numbers[0], log_std: numbers[1] }),
            2 => Hazard::builder(Speeds::ExtremeValue { location_mps: 30.0, scale_mps: numbers[0], shape: numbers[1] }),
            _ => Hazard::builder(Track::new("", "", vec![Fix::new(0.0, to, numbers[0]), Fix::new(numbers[1], from, numbers[2])])),
        };
        if let Ok(exposure) = expose(hazard.samples(20), Element::new(numbers[7]).between(from, to)) {
            let coverage = exposure.patterns().coverage;
            approx::assert_abs_diff_eq!(coverage.kept + coverage.no_outage + coverage.uncovered, 1.0, epsilon = 1e-9);
            prop_assert!(exposure.sample(0, u64::MAX)?.speed_mps.is_finite());
        }
    }
}
