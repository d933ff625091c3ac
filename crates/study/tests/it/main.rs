//! Studies built in code.
#![allow(clippy::unwrap_used, reason = "a fixture that fails is a failed test")]

mod building;
mod exposure;
mod sampler;
mod year;

use stormgrid_forecast::{History, Model};
use stormgrid_fragility::{Hazard, Speeds};
use stormgrid_grid_model::{Bus, Generator, Hours, Step};
use stormgrid_study::{Hurricane, LoadForecast, StudyBuilder};

/// Buses `north` and `south`, without hours.
fn two_towns() -> StudyBuilder {
    let mut builder = StudyBuilder::new("two towns");
    let north = builder.add_bus(Bus::new("north", 50.0));
    builder.add_bus(Bus::new("south", 150.0));
    builder.add_generator(Generator::new("hydro", north, 300.0, 10.0));
    builder
}

fn with_one_step() -> StudyBuilder {
    let mut builder = two_towns();
    builder.hours = vec![Hours::new(vec![Step::new(8760.0, 1.0, 0.0)])];
    builder
}

/// Rises by 1 a year, to 100.
fn drift() -> LoadForecast {
    let history = History::new((0..20).map(|age| (2001 + age, f64::from(81 + age))));
    LoadForecast::new(history.expect("the history is valid")).model(Model::Drift)
}

fn storm() -> Hurricane {
    let speeds = Speeds::Table { mps: vec![40.0], probability: vec![1.0] };
    Hurricane::new(Hazard::builder(speeds).build().expect("the speeds are valid"))
}
