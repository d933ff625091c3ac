//! Gaps in M$, and what a wide gap may not hide.

use stormgrid_grid_model::{Bus, Candidate, Discounting, Generator, Grid, GridData, Hours, Line, Step};
use stormgrid_planner::{Method, PlanError, Planner};
use stormgrid_results::Status;

use crate::optimum::{assert_same_cost, optimum_musd, reference_grid, solve};

/// A city that costs a hundred times more than anything at stake in its five towns. Each town's line is full, and a
/// second one saves 3.5 M$ of diesel: for 1 M$ in the even towns, and for 6 M$ in the odd ones.
fn city_and_towns() -> Grid {
    let mut data = GridData::format_2("towns");
    (data.horizon.years_per_stage, data.horizon.discounting) = (1, Discounting::None);
    (data.operation.reserve_load_share, data.operation.reserve_wind_share) = (0.0, 0.0);
    data.hours = vec![Hours::new(vec![Step::new(8760.0, 1.0, 0.0)])];
    let city = data.add_bus(Bus::new("city", 9000.0));
    data.add_generator(Generator::new("plant", city, 20_000.0, 30.0));
    for number in 0..5 {
        let town = data.add_bus(Bus::new(format!("town{number}"), 55.0));
        data.add_generator(Generator::new(format!("diesel{number}"), town, 20.0, 110.0));
        data.add_line(Line::new(format!("old{number}"), city, town, 0.1, 50.0));
        let cost_musd = if number % 2 == 0 { 1.0 } else { 6.0 };
        data.add_candidate(Candidate::ac(format!("new{number}"), city, town, 0.1, 50.0).cost_musd(cost_musd));
    }
    data.validate().expect("the grid is valid")
}

#[test]
fn a_wide_gap_leaves_no_line_unbuilt_that_plainly_pays_and_builds_none_that_does_not() {
    let best = solve(&Planner::new().gap(0.05), &city_and_towns()).best.expect("there is a plan");
    assert_eq!(best.plan.stages[0].builds, [1, 0, 1, 0, 1]);
}

#[test]
fn a_gap_in_musd_replaces_the_default_share() {
    let grid = city_and_towns();
    for method in [Method::Benders, Method::Monolithic, Method::Classic] {
        let solution = solve(&Planner::new().method(method).gap_musd(0.01), &grid);
        assert_eq!(solution.status, Status::Optimal);
        assert!(solution.gap_musd().is_some_and(|gap_musd| gap_musd <= 0.01), "{method:?}");
        assert_same_cost(
            solution.total_cost_musd().unwrap_or(f64::NAN),
            optimum_musd(Method::Monolithic, &grid),
        );
    }
}

#[test]
fn either_gap_is_enough() {
    let grid = reference_grid("rts24-small");
    let solution = solve(&Planner::new().gap(1e-7).gap_musd(60.0), &grid);
    assert_eq!(solution.status, Status::Optimal);
    assert!(
        solution.gap_musd().is_some_and(|gap_musd| (1e-3..=60.0).contains(&gap_musd)),
        "{:?}",
        solution.gap_musd()
    );
}

#[test]
fn a_gap_in_musd_must_be_an_amount() {
    for gap_musd in [-1.0, f64::NAN, f64::INFINITY] {
        let refused = Planner::new().gap_musd(gap_musd).plan(&city_and_towns().into());
        assert!(matches!(refused, Err(PlanError::BadInput(_))));
    }
}
