use proptest::test_runner::{Config, RngSeed};
use stormgrid_fragility::{
    Element, Exposure, Fix, Hazard, HazardBuilder, ModelError, Position, Scenario, Source, Speeds,
    StormModel, Track,
};

pub const WEIBULL: Speeds = Speeds::Weibull { shape: 9.0, scale_mps: 35.0 };

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn equally_likely(mps: &[f64]) -> HazardBuilder {
    Hazard::builder(Speeds::Table { mps: mps.to_vec(), probability: vec![1.0 / mps.len() as f64; mps.len()] })
}

pub fn expose(hazard: HazardBuilder, lengths_km: &[f64]) -> Exposure {
    let elements: Vec<_> = lengths_km.iter().copied().map(Element::new).collect();
    hazard.build().and_then(|hazard| hazard.expose(&elements)).expect("valid hazard and elements")
}

/// Equally likely scenarios with the given failure probabilities.
pub struct Given(pub Vec<Vec<f64>>);

impl Given {
    pub fn hazard(scenarios: &[Vec<f64>]) -> HazardBuilder {
        Hazard::builder(Source::custom(Self(scenarios.to_vec())))
    }
}

impl StormModel for Given {
    fn scenarios(&self, _: &[Element]) -> Result<Vec<Scenario>, ModelError> {
        let probability = 1.0 / self.0.len() as f64;
        Ok(self
            .0
            .iter()
            .map(|failures| Scenario::new("given", probability, 40.0, failures.clone()))
            .collect())
    }
}

/// A 50 m/s storm with a 30 km radius that runs along a meridian for a day.
pub fn meridian_track(longitude: f64, latitudes: [f64; 2]) -> Track {
    let fix = |time_h, latitude| {
        Fix::new(time_h, Position::new(latitude, longitude), 50.0)
            .with_central_pressure_mbar(950.0)
            .with_max_wind_radius_km(30.0)
    };
    Track::new("T1", "TEST", vec![fix(0.0, latitudes[0]), fix(24.0, latitudes[1])])
}
