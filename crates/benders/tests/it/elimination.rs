//! Subproblems with columns substituted out, against the same ones whole.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::collection::vec;
use proptest::prelude::*;
use stormgrid_benders::{Elimination, Subproblem};
use stormgrid_solver::{Column, Program, Row};

use crate::problem::{Blueprint, Recourse};
use crate::{assert_optimum, exact, seeded, solve};

/// A town's load, the limit of the line that leads to it, and the price of its own plant.
type Town = (f64, f64, f64);

/// Towns in a row, fed from the first over lines of susceptance 1. The links are the sizes of their plants.
fn feeder(towns: &[Town], may_shed: bool, inverse_error: f64, uses: &Arc<AtomicUsize>) -> Subproblem {
    let mut program = Program::new();
    let sizes: Vec<Column> = towns.iter().map(|_| program.add_column("", 0.0..=9.0, 0.0)).collect();
    let free = |town: usize| if town == 0 { 0.0..=0.0 } else { f64::NEG_INFINITY..=f64::INFINITY };
    let angles: Vec<Column> = (0..towns.len()).map(|town| program.add_column("", free(town), 0.0)).collect();
    let (mut outputs, mut sheds) = (Vec::new(), Vec::new());
    for (town, &(load, _, price)) in towns.iter().enumerate() {
        outputs.push(program.add_column("", 0.0..=f64::INFINITY, price));
        sheds.push(program.add_column("", 0.0..=if may_shed { load } else { 0.0 }, 20.0));
        let neighbours = [town.wrapping_sub(1), town + 1].into_iter().filter(|&other| other < towns.len());
        let inflows = neighbours.flat_map(|other| [(angles[other], 1.0), (angles[town], -1.0)]);
        program.add_row("", load..=load, inflows.chain([(outputs[town], 1.0), (sheds[town], 1.0)]));
    }
    let mut limits = Vec::new();
    for (town, &(_, limit, _)) in towns.iter().enumerate() {
        program.add_row("", f64::NEG_INFINITY..=1.0, [(outputs[town], 1.0), (sizes[town], -2.0)]);
        limits.extend(
            (town > 0).then(|| {
                program.add_row("", -limit..=limit, [(angles[town - 1], 1.0), (angles[town], -1.0)])
            }),
        );
    }
    let uses = uses.clone();
    // Each line carries what all towns behind it need.
    let inverse = move |needs: &[f64]| {
        uses.fetch_add(1, Ordering::Relaxed);
        let behind = |town: usize| needs[town..].iter().sum::<f64>() * (1.0 + inverse_error);
        (0..needs.len()).map(|town| -(1..=town).map(behind).sum::<f64>()).collect()
    };
    let is_defined = (0..towns.len()).map(|town| town > 0).collect();
    let elimination = Elimination::new(is_defined, inverse).blocks([(Row::from_index(0), angles[0])]);
    Subproblem::new(program, sizes.len()).lazy_rows(limits).lazy_columns(sheds).eliminating(elimination)
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn equals_the_extensive_form(towns in vec((0.5..6.0, 0.2..5.0, 1.0..9.0), 2..7), may_shed: bool) {
        let (mut first_stage, uses) = (Program::new(), Arc::default());
        let links: Vec<Column> = towns.iter().map(|_| first_stage.add_integer("", 0.0..=2.0, 7.0)).collect();
        let values = vec![first_stage.add_column("", 0.0..=f64::INFINITY, 1.0)];
        let recourses = vec![Recourse { links, values, is_lazy: false, subproblem: feeder(&towns, may_shed, 0.0, &uses) }];
        let blueprint = Blueprint { groups: vec![0; towns.len() + 1], first_stage, recourses };
        assert_optimum(&solve(&exact(), &blueprint.problem()), blueprint.optimum());
        prop_assert!(uses.load(Ordering::Relaxed) > 0);
    }

    #[test]
    fn a_wrong_inverse_costs_only_time(towns in vec((0.5..6.0, 0.2..5.0, 1.0..9.0), 2..7)) {
        let effort = stormgrid_benders::Effort::exact(Default::default(), &());
        let [right, wrong] = [0.0, 0.3].map(|error| {
            let completed = feeder(&towns, true, error, &Arc::default()).complete(&vec![1.0; towns.len()], &effort, &mut Default::default());
            completed.expect("the solve ends").expect("load may be shed").cost
        });
        prop_assert!((right - wrong).abs() <= 1e-6 * right, "{right} is not {wrong}");
    }
}
