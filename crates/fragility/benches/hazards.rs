//! The operations whose cost grows with the grid or the number of samples.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use stormgrid_fragility::{Element, Fix, Hazard, PatternRule, Position, Speeds, Track};

const WEIBULL: Speeds = Speeds::Weibull { shape: 9.0, scale_mps: 35.0 };

/// Lines of 10 to 50 km, spread over an area the size of eastern Texas.
fn lines(count: u32) -> Vec<Element> {
    let line = |index: u32| {
        let from = Position::new(27.0 + 0.1 * f64::from(index / 60), -100.0 + 0.1 * f64::from(index % 60));
        let length_km = 10.0 + f64::from(index % 41);
        Element::new(length_km)
            .between(from, Position::new(from.latitude + length_km / 111.0, from.longitude))
    };
    (0..count).map(line).collect()
}

/// Two weeks of six-hourly fixes that cross those lines.
fn track() -> Track {
    let fix = |step: f64| Fix::new(6.0 * step, Position::new(15.0 + 0.35 * step, -60.0 - 0.9 * step), 50.0);
    Track::new("bench", "", (0..56).map(f64::from).map(fix).collect())
}

fn speeds(criterion: &mut Criterion) {
    criterion.bench_function("draw and reduce 100,000 samples", |bencher| {
        bencher.iter(|| Hazard::builder(WEIBULL).samples(100_000).build().expect("valid hazard"));
    });
    let hazard =
        Hazard::builder(WEIBULL).patterns(PatternRule::MostProbable(1_000)).build().expect("valid hazard");
    let exposure = hazard.expose(&lines(500)).expect("valid lines");
    criterion.bench_function("1,000 patterns of 500 lines", |bencher| bencher.iter(|| exposure.patterns()));

    let exposure = hazard.expose(&lines(3_000)).expect("valid lines");
    criterion.bench_function("sample a storm on 3,000 lines", |bencher| {
        bencher.iter(|| exposure.sample(1, black_box(0)));
    });
}

fn tracks(criterion: &mut Criterion) {
    let (hazard, lines) = (Hazard::builder(track()).build().expect("valid track"), lines(3_200));
    criterion.bench_function("a track over 3,200 lines", |bencher| {
        bencher.iter(|| hazard.expose(&lines).expect("valid lines"));
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10);
    targets = speeds, tracks
}
criterion_main!(benches);
