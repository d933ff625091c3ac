//! The big-M rows against models that need none: each set of builds, turned into existing lines.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use stormgrid_grid_model::strategies::{networks, plain_grids};
use stormgrid_grid_model::{BusId, Candidate, Contingency, Generator, Grid, Line, LineId, Outage};
use stormgrid_milp_model::WholeModel;
use stormgrid_solver::Column;

use crate::{assert_same, seeded, solve};

/// Networks with islands and odd lines, in which any plan has a cost because all load may be shed.
fn expandable() -> impl Strategy<Value = Grid> {
    let rating = prop::option::weighted(0.85, 20.0..400.0);
    let reactance_pu =
        prop_oneof![2 => 0.02..0.6, 1 => (-8.0..4.0).prop_map(|exponent| 10_f64.powf(exponent))];
    let candidates = vec((any::<[Index; 2]>(), reactance_pu, rating), 1..5);
    (networks(), candidates, vec(any::<Index>(), 0..8), any::<Index>()).prop_map(
        |(grid, candidates, out, unit)| {
            let (buses, lines) = (grid.buses.len(), grid.lines.len());
            let edited = grid.edited(|data| {
                for (number, ([from, offset], reactance_pu, rating_mw)) in candidates.into_iter().enumerate()
                {
                    let ends =
                        [0, 1 + offset.index(buses - 1)].map(|offset| (from.index(buses) + offset) % buses);
                    let [from, to] = ends.map(BusId::from_index);
                    data.add_candidate(
                        Candidate::ac(format!("c{number}"), from, to, reactance_pu, rating_mw).cost_musd(0.0),
                    );
                }
                data.add_generator(Generator::new("dear", BusId::from_index(unit.index(buses)), 150.0, 90.0));
                (data.operation.max_hourly_shedding, data.operation.max_annual_shedding) = (1.0, 1.0);
                let failed = out.iter().map(|line| Outage::from(LineId::from_index(line.index(lines))));
                let storm = Contingency::new("storm", failed.collect::<std::collections::BTreeSet<_>>());
                data.priced_outages.push(stormgrid_grid_model::PricedOutage::new(storm, 0.5));
            });
            edited.expect("the additions are valid")
        },
    )
}

fn with_fixed_topology(grid: &Grid, stands: impl Fn(usize) -> bool) -> Grid {
    let edited = grid.edited(|data| {
        let built =
            std::mem::take(&mut data.candidates).into_iter().enumerate().filter(|(index, _)| stands(*index));
        data.lines.extend(built.map(|(_, line)| {
            Line::new(line.name, line.from, line.to, line.reactance_pu.expect("it is AC"), line.rating_mw)
        }));
    });
    edited.expect("candidates make valid lines")
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_set_of_builds_costs_what_its_fixed_topology_does(grid in expandable()) {
        let mut program = WholeModel::new(&grid).program().clone();
        let (optimum_musd, mut least_musd) = (solve(&program).objective, f64::INFINITY);
        for set in 0..1u32 << grid.builds().len() {
            let stands = |build: usize| set >> build & 1 == 1;
            for build in 0..grid.builds().len() {
                let (column, value) = (Column::from_index(build), f64::from(stands(build)));
                program.set_bounds(column, value..=value);
                program.set_integer(column, false);
            }
            let expected_musd = solve(WholeModel::new(&with_fixed_topology(&grid, stands)).program()).objective;
            assert_same(solve(&program).objective, expected_musd);
            least_musd = least_musd.min(expected_musd);
        }
        assert_same(optimum_musd, least_musd);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    /// No plan of these grids has use for 5,000 MW, and a limit of that size is written down as it is.
    #[test]
    fn a_placeholder_limit_costs_what_an_ample_one_does(grid in plain_grids(), bus: Index, is_on_unit: bool) {
        let [ample_musd, placeholder_musd] = [5e3, 1e9].map(|limit| {
            let edited = grid.edited(|data| {
                if is_on_unit {
                    let mut unit = Generator::new("market", BusId::from_index(bus.index(grid.buses.len())), limit, 45.0);
                    unit.min_mw = 20.0;
                    data.add_generator(unit);
                } else {
                    data.storage_sites.iter_mut().for_each(|site| (site.max_mw, site.max_mwh) = (limit, limit));
                }
            });
            solve(WholeModel::new(&edited.expect("the limits are valid")).program()).objective
        });
        assert_same(placeholder_musd, ample_musd);
    }
}
