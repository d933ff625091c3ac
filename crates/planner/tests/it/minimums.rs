//! The bound over on/off decisions.

use stormgrid_grid_model::{
    Bus, Candidate, Commitment, Discounting, Generator, Grid, GridData, Hours, Line, Step,
};
use stormgrid_planner::{Method, Planner};

use crate::optimum::{assert_same_cost, optimum_musd, solve};

/// A town that needs 10 MW more than its line brings, from a unit that gives at least 50.
fn town(line_musd: f64) -> Grid {
    let mut data = GridData::new("pocket");
    (data.horizon.years_per_stage, data.horizon.discounting) = (1, Discounting::None);
    data.operation.reserve_load_share = 0.0;
    let (plant, town) = (data.add_bus(Bus::new("plant", 0.0)), data.add_bus(Bus::new("town", 110.0)));
    data.add_generator(Generator::new("hydro", plant, 500.0, 0.0));
    data.add_generator(Generator::new("diesel", town, 200.0, 100.0).min_mw(50.0));
    data.add_line(Line::new("old", plant, town, 0.1, 100.0));
    data.add_candidate(Candidate::ac("new", plant, town, 0.1, 100.0).cost_musd(line_musd));
    data.hours = vec![Hours::new(vec![Step::new(1000.0, 1.0, 0.0)])];
    data.validate().expect("the grid is valid")
}

#[test]
fn the_first_bound_already_pays_for_a_unit_that_must_run() {
    let relaxed =
        town(9.0).edited(|data| data.operation.commitment = Commitment::Relaxed).expect("it stays valid");
    assert_same_cost(optimum_musd(Method::Benders, &relaxed), 1.0);
    // At this gap the search would be content with the relaxed bound.
    let solution = solve(&Planner::new().gap(0.9), &town(9.0));
    assert_same_cost(solution.lower_bound_musd.unwrap_or(0.0), 5.0);
    assert_same_cost(optimum_musd(Method::Benders, &town(3.0)), 3.0);
}
