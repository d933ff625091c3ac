//! Facility location against trying every set of sites.

use proptest::collection::vec;
use proptest::prelude::*;
use stormgrid_benders::{Master, Part, Subproblem};
use stormgrid_solver::Program;

use crate::problem::Problem;
use crate::{assert_optimum, exact, seeded, solve};

/// By site, the cost of serving one customer; `None` where it is out of reach.
type Deliveries = Vec<Option<f64>>;

fn customer(deliveries: &Deliveries) -> Subproblem {
    let mut program = Program::new();
    let open: Vec<_> = deliveries.iter().map(|_| program.add_column("", 0.0..=1.0, 0.0)).collect();
    let routes = open.iter().zip(deliveries).filter_map(|(&open, &cost)| {
        let share = program.add_column("", 0.0..=1.0, cost?);
        program.add_row("", f64::NEG_INFINITY..=0.0, [(share, 1.0), (open, -1.0)]);
        Some((share, 1.0))
    });
    let routes: Vec<_> = routes.collect();
    program.add_row("", 1.0..=1.0, routes);
    Subproblem::new(program, open.len())
}

fn cost(opening: &[f64], customers: &[Deliveries], is_open: impl Fn(usize) -> bool) -> f64 {
    let sites = || (0..opening.len()).filter(|&site| is_open(site));
    let nearest = |costs: &Deliveries| sites().filter_map(|site| costs[site]).fold(f64::INFINITY, f64::min);
    sites().map(|site| opening[site]).chain(customers.iter().map(nearest)).sum()
}

fn instances() -> impl Strategy<Value = (Vec<f64>, Vec<Deliveries>)> {
    (1..10usize).prop_flat_map(|sites| {
        (vec(0.0..30.0, sites), vec(vec(prop::option::weighted(0.6, 0.0..25.0), sites), 1..9))
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn equals_brute_force((opening, customers) in instances()) {
        let mut program = Program::new();
        let open: Vec<_> = opening.iter().map(|&cost| program.add_integer("", 0.0..=1.0, cost)).collect();
        let part = |_| Part::new(open.clone()).priced([program.add_column("", 0.0..=f64::INFINITY, 1.0)]);
        let parts: Vec<_> = customers.iter().map(part).collect();
        let subproblems = customers.iter().map(customer).collect();
        let outcome = solve(&exact(), &Problem { master: Master::new(program, parts), subproblems });

        let costs = (0..1u32 << opening.len()).map(|set| cost(&opening, &customers, |site| set >> site & 1 == 1));
        assert_optimum(&outcome, costs.fold(f64::INFINITY, f64::min));
        if let Some(point) = &outcome.point {
            assert_optimum(&outcome, cost(&opening, &customers, |site| point[site] == 1.0));
        }
    }
}
