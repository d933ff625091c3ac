//! A storm's loss is the same wherever it is worked out, and equals that of a program over bus angles.

use proptest::prelude::*;
use stormgrid_grid_model::strategies::{plans, stormy_grids};
use stormgrid_grid_model::{Grid, StagePlan};
use stormgrid_milp_model::{Case, Network, Objective, Operation, Rules, Span, StageColumns, Window};
use stormgrid_planner::{Backend, Method, Planner, StressSettings};
use stormgrid_results::PricedOutageStress;
use stormgrid_solver::{Options, Program};

use crate::optimum::seeded;

fn stressed(grid: &Grid, plan: &stormgrid_grid_model::Plan) -> PricedOutageStress {
    let report = Planner::new().stress(&grid.clone().into(), plan, &StressSettings::new().full_year(false));
    report.expect("any plan can be tested").priced_outages.expect("the grid has priced outages")
}

fn unserved_over_angles_mwh(grid: &Grid, outage: usize, stage: usize, standing: &StagePlan) -> f64 {
    let (case, mut program) = (Case::Priced(outage), Program::new());
    let columns = StageColumns::add(&mut program, grid, stage);
    for (offer, column) in grid.offers().iter().zip(columns.all()) {
        program.set_bounds(column, standing.amount(offer.investment)..=standing.amount(offer.investment));
        program.set_integer(column, false);
    }
    let mut rules = Rules::of(grid, case);
    rules.objective =
        Objective::Shedding(grid.risk.outage_duration_h / grid.stage_hours(stage).total_weight_h());
    let window = Window::new(vec![Span::whole(grid, stage)], rules);
    Operation::add(&mut program, &Network::of(grid, case), &window, &[columns]);
    let solved = Backend::Highs.load(&program).and_then(|mut solver| solver.solve(&Options::new()));
    solved.expect("the solver ends").objective
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn shift_factors_and_bus_angles_shed_the_same(
        (grid, plan) in stormy_grids().prop_flat_map(|grid| (Just(grid.clone()), plans(&grid))),
    ) {
        for (stage, found_mwh) in stressed(&grid, &plan).expected_unserved_mwh.into_iter().enumerate() {
            let outages = grid.priced_outages.iter().enumerate();
            let expected_mwh: f64 = outages
                .map(|(index, outage)| outage.probability * unserved_over_angles_mwh(&grid, index, stage, &plan.stages[stage]))
                .sum();
            prop_assert!((found_mwh - expected_mwh).abs() <= 1e-4 + 1e-6 * expected_mwh, "{found_mwh} is not {expected_mwh}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_plan_is_charged_the_loss_that_stress_finds(
        grid in stormy_grids(), method in prop_oneof![Just(Method::Benders), Just(Method::Monolithic)],
    ) {
        // A wide gap leaves a solver's own dispatches furthest from the least shedding.
        let solution = Planner::new().method(method).gap(0.2).plan(&grid.clone().into())?.solution;
        prop_assume!(solution.best.is_some());
        let best = solution.best.expect("it was assumed");
        let (charged_musd, found_musd) = (best.costs.storm_risk_musd, stressed(&grid, &best.plan).storm_risk_musd);
        prop_assert!((charged_musd - found_musd).abs() <= 1e-6 * (1.0 + found_musd), "{charged_musd} is not {found_musd}");
    }
}
