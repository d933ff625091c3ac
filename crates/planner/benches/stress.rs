//! The full year and sampled storms on the 24-bus study, and a track across a lattice of 2,025 buses.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use stormgrid_fragility::{self as fragility, Fix, Track};
use stormgrid_grid_model::{Bus, BusId, Generator, Hours, Line, Plan, Position, Step};
use stormgrid_planner::{Planner, StressSettings};
use stormgrid_study::{Study, StudyBuilder};
use stormgrid_study_io::load_study;

const SIDE: usize = 45;

/// One build of every candidate, and half of what each site allows.
fn halfway(study: &Study) -> Plan {
    let (grid, mut plan) = (study.grid(), Plan::empty(study.grid()));
    for stage in &mut plan.stages {
        stage.builds.fill(1);
        stage.wind_mw = grid.wind_sites.iter().map(|site| site.max_mw / 2.0).collect();
        stage.storage_mw = grid.storage_sites.iter().map(|site| site.max_mw / 2.0).collect();
        stage.storage_mwh = grid.storage_sites.iter().map(|site| site.max_mwh / 2.0).collect();
    }
    plan
}

fn lattice() -> Study {
    let mut study = StudyBuilder::new("lattice");
    for index in 0..SIDE * SIDE {
        let (row, column) = (index / SIDE, index % SIDE);
        let position =
            Position { latitude: 28.0 + 0.15 * row as f64, longitude: -100.0 + 0.15 * column as f64 };
        let bus = study.add_bus(Bus::new(index.to_string(), 30.0).position(position));
        if row % 3 == 1 && column % 3 == 1 {
            study.add_generator(Generator::new(index.to_string(), bus, 350.0, 20.0));
        }
        for (has_neighbour, step) in [(column > 0, 1), (row > 0, SIDE)] {
            if has_neighbour {
                study.add_line(Line::new(
                    format!("{index}-{step}"),
                    BusId::from_index(index - step),
                    bus,
                    0.05,
                    150.0,
                ));
            }
        }
    }
    study.hours = vec![Hours::new(vec![Step::new(8760.0, 1.0, 0.0)])];
    study.build().expect("the lattice is valid")
}

fn stress(criterion: &mut Criterion) {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/rts24-pipeline");
    let (pipeline, lattice) = (load_study(folder).expect("the study is valid").study, lattice());
    let fix = |time_h, latitude| Fix::new(time_h, fragility::Position::new(latitude, -95.0), 48.0);
    let track = Track::new("landfall", "", vec![fix(0.0, 26.0), fix(18.0, 30.0)]);
    let storms_only = StressSettings::new().full_year(false);

    let mut group = criterion.benchmark_group("stress");
    group.sample_size(10);
    for (name, study, settings) in [
        ("full year", &pipeline, StressSettings::new().storms(0)),
        ("1,000 storms", &pipeline, storms_only.clone().storms(1000)),
        ("64 samples of a track", &lattice, storms_only.tracks([track]).track_samples(64)),
    ] {
        let plan = halfway(study);
        group.bench_function(name, |bencher| {
            bencher.iter(|| Planner::new().stress(study, &plan, &settings).expect("the plan fits"));
        });
    }
    group.finish();
}

criterion_group!(benches, stress);
criterion_main!(benches);
