//! [`proptest`] strategies for valid networks, studies and plans. Failures shrink towards small, plain cases.

pub use proptest;
use proptest::strategy::Strategy;
pub use stormgrid_grid_model::strategies::{grids, networks, plain_grids, plans, real_grids};

use crate::prelude::{Grid, Hazard, Hurricane, Speeds, Study, StudyBuilder};

/// [`grids`] as studies, half of them with a hurricane over one or two lines. Some have no feasible plan.
pub fn studies() -> impl Strategy<Value = Study> {
    let storms = proptest::option::of((1..=2_usize, 31.0..45.0));
    (grids(), storms).prop_map(|(grid, storm)| match storm {
        Some((zone_lines, speed_mps)) => with_storm(grid, zone_lines, speed_mps),
        None => grid.into(),
    })
}

fn with_storm(grid: Grid, zone_lines: usize, speed_mps: f64) -> Study {
    let mut builder = StudyBuilder::from(grid);
    for line in builder.lines.iter_mut().take(zone_lines) {
        line.hurricane_zone = true;
        line.length_km.get_or_insert(50.0);
    }
    let hazard = Hazard::builder(Speeds::Table { mps: vec![speed_mps], probability: vec![1.0] }).build();
    builder.hurricane = Some(Hurricane::new(hazard.expect("one certain speed is a valid hazard")));
    builder.build().expect("every line in the zone has a length")
}
