//! The strategies keep their promises.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use stormgrid_grid_model::{CandidateKind, Commitment, Formulation, Grid, strategies};

use crate::seeded;

type Feature = (&'static str, fn(&Grid) -> bool);

#[test]
fn grids_come_with_and_without_each_feature() {
    let features: [Feature; 16] = [
        ("published", |grid| grid.formulation == Formulation::Published),
        ("integer", |grid| grid.operation.commitment == Commitment::Integer),
        ("three stages", |grid| grid.horizon.stages == 3),
        ("two periods", |grid| grid.hours[0].periods().len() == 2),
        ("hours by stage", |grid| grid.hours.len() > 1),
        ("profiles", |grid| !grid.hours[0].profiles.is_empty()),
        ("contingency", |grid| !grid.contingencies.is_empty()),
        ("DC candidate", |grid| grid.candidates.iter().any(|line| line.kind == CandidateKind::Dc)),
        ("new bus", |grid| grid.candidates.iter().any(|line| line.new_corridor)),
        ("link", |grid| !grid.links.is_empty()),
        ("unrated line", |grid| grid.lines.iter().any(|line| line.rating_mw.is_none())),
        ("phase shift", |grid| grid.lines.iter().any(|line| line.phase_shift_deg != 0.0)),
        ("negative reactance", |grid| grid.lines.iter().any(|line| line.reactance_pu < 0.0)),
        ("negative load", |grid| grid.buses.iter().any(|bus| bus.peak_load_mw < 0.0)),
        ("unit that draws", |grid| grid.generators.iter().any(|unit| unit.min_mw < 0.0)),
        ("existing battery", |grid| grid.storage_sites.iter().any(|site| site.existing_mw > 0.0)),
    ];
    let mut runner = TestRunner::new(seeded(1));
    let grids: Vec<Grid> = (0..200)
        .map(|_| strategies::grids().new_tree(&mut runner).expect("none is rejected").current())
        .collect();
    for (name, has_feature) in features {
        let count = grids.iter().filter(|grid| has_feature(grid)).count();
        assert!((3..=170).contains(&count), "{count} of 200 grids have: {name}");
    }
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn grids_are_small_and_their_plans_only_grow(
        (plan, grid) in strategies::grids().prop_flat_map(|grid| (strategies::plans(&grid), Just(grid))),
    ) {
        prop_assert!((3..=5).contains(&grid.buses.len()) && grid.hours.iter().all(|hours| hours.steps.len() <= 6));
        prop_assert!(plan.fits(&grid));
        for investment in grid.investments() {
            prop_assert!(plan.stages.iter().map(|stage| stage.amount(investment)).is_sorted());
        }
    }
}
