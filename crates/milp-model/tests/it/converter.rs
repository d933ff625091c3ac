//! The converter polygon against equations (28)-(34) as they are written.
//!
//! Two convex sets are equal if every linear objective has the same least value on both.

use proptest::prelude::*;
use stormgrid_grid_model::{Bus, Candidate, Formulation, Grid, GridData, Hours, Step};
use stormgrid_milp_model::{Case, Network, Operation, Requirement, Rules, StageColumns, Window};
use stormgrid_solver::Program;

use crate::{FREE, assert_same, seeded, solve};

fn links() -> impl Strategy<Value = Grid> {
    let or_zero = |most: f64| prop_oneof![1 => Just(0.0), 4 => 0.0..most];
    let losses = (or_zero(40.0), or_zero(0.3), or_zero(1.5));
    (any::<bool>(), 20.0..900.0, losses, 1..7u32).prop_map(|(is_published, rating_mw, losses, blocks)| {
        let mut data = GridData::new("one link");
        data.formulation = if is_published { Formulation::Published } else { Formulation::Physical };
        let [west, east] = ["west", "east"].map(|name| data.add_bus(Bus::new(name, 0.0)));
        data.add_candidate(Candidate::dc("link", west, east, rating_mw).cost_musd(1.0));
        (data.hvdc.loss_constant_mw, data.hvdc.loss_linear) = (losses.0, losses.1);
        (data.hvdc.loss_quadratic_per_mw, data.hvdc.loss_blocks) = (losses.2 / rating_mw, blocks);
        data.hours = vec![Hours::new(vec![Step::new(1.0, 1.0, 0.0)])];
        data.validate().expect("the link is valid")
    })
}

/// The least that the power drawn at the two ends can cost, with the link standing to this degree.
fn by_segments(grid: &Grid, stands: f64, prices: [f64; 2]) -> f64 {
    let (hvdc, mut program, mut balance) = (&grid.hvdc, Program::new(), Vec::new());
    let width_mw = grid.candidates[0].limit_mw() / f64::from(hvdc.loss_blocks);
    let is_published = grid.formulation == Formulation::Published;
    let (gain, linear) = if is_published { (1.0 - hvdc.loss_linear, 0.0) } else { (1.0, hvdc.loss_linear) };
    for price in prices {
        let power = program.add_column("", FREE, price);
        let blocks: Vec<_> =
            (0..hvdc.loss_blocks).map(|_| program.add_column("", 0.0..=stands * width_mw, 0.0)).collect();
        for sign in [1.0, -1.0] {
            let terms = blocks.iter().map(|&block| (block, 1.0)).chain([(power, sign)]);
            program.add_row("", 0.0..=f64::INFINITY, terms);
        }
        let slope = |number: u32| linear + hvdc.loss_quadratic_per_mw * f64::from(2 * number - 1) * width_mw;
        balance.extend(blocks.into_iter().zip(1..).map(|(block, number)| (block, -slope(number))));
        balance.push((power, gain));
    }
    let constant_mw = 2.0 * hvdc.loss_constant_mw * stands;
    program.add_row("", constant_mw..=constant_mw, balance);
    solve(&program).objective
}

fn by_polygon(grid: &Grid, stands: f64, prices: [f64; 2]) -> f64 {
    let mut model = Program::new();
    let investments = StageColumns::add(&mut model, grid, 0);
    let build = investments.all().next().expect("there is one build");
    model.set_bounds(build, stands..=stands);
    model.set_integer(build, false);
    let mut rules = Rules::of(grid, Case::Intact);
    rules.reserve = false;
    let operation =
        Operation::add(&mut model, &Network::after(grid, &[]), &Window::horizon(grid, rules), &[investments]);

    // The same program, with a free source at each bus.
    let mut program = Program::new();
    for column in model.columns() {
        program.add_column("", model.bounds(column).0..=model.bounds(column).1, 0.0);
    }
    for row in model.rows() {
        let source = operation.soft_rows().iter().find_map(|soft| match soft.requirement {
            Requirement::Balance(bus) if soft.row == row => {
                Some((program.add_column("", FREE, prices[bus.index()]), 1.0))
            }
            _ => None,
        });
        program.add_row(
            "",
            model.sides(row).0..=model.sides(row).1,
            model.terms(row).iter().copied().chain(source),
        );
    }
    solve(&program).objective
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_polygon_equals_the_segment_equations(
        grid in links(),
        stands in prop::sample::select(&[1.0, 1.0, 0.4, 0.0][..]),
        directions in [0.0..std::f64::consts::TAU, 0.5..1.1, 0.5..1.1, 3.8..4.1],
    ) {
        // The corners crowd where both ends have about the same price, so most directions lie there.
        for prices in directions.map(|angle| [angle.cos(), angle.sin()]) {
            assert_same(by_polygon(&grid, stands, prices), by_segments(&grid, stands, prices));
        }
    }
}
