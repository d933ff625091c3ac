//! What follows from a grid's data, against hand values.

use approx::assert_relative_eq;
use stormgrid_grid_model::{
    Candidate, CandidateId, Hours, Line, LineId, Outage, Plan, Position, Step, Topology, WindSite,
};

use crate::{EAST, WEST, valid};

#[test]
fn loads_and_wind_follow_growth_profiles_and_shunts() {
    let grid = valid(|data| {
        (data.horizon.stages, data.horizon.load_growth, data.wind.target_share) = (2, vec![0.0, 0.5], 0.25);
        data.hours.push(Hours::new(vec![Step::new(8760.0, 1.0, 0.75)]));
        for hours in &mut data.hours {
            hours.profiles.insert("own".into(), vec![0.125]);
        }
        (data.buses[0].shunt_mw, data.buses[1].profile) = (2.0, Some("own".into()));
        data.wind_sites = vec![WindSite::new(WEST, 1.0), WindSite::new(EAST, 1.0).profile("own".into())];
    });
    assert_eq!([grid.loads_mw(0, 0), grid.loads_mw(1, 0)], [[22.0, 20.0], [62.0, 30.0]]);
    assert_eq!([grid.wind_shares(0, 0), grid.wind_shares(1, 0)], [[0.25, 0.125], [0.75, 0.125]]);
    assert_eq!([grid.wind_target_mw(0), grid.wind_target_mw(1)], [25.0, 75.0]);
}

#[test]
fn periods_are_runs_of_equal_numbers() {
    let steps = [7, 7, 2, 9, 9, 9].map(|period| Step::new(1.0, 1.0, 0.0).period(period));
    assert_eq!(Hours::new(steps.to_vec()).periods(), [0..2, 2..3, 3..6]);
}

#[test]
fn a_topology_holds_what_stands_and_survives() {
    let grid = valid(|data| {
        data.lines = ["up", "down", "off"].map(|name| Line::new(name, WEST, EAST, 0.1, None)).to_vec();
        data.lines[2].in_service = false;
        data.add_candidate(
            Candidate::ac("ac", WEST, EAST, 0.2, 50.0).circuits(2).max_builds(3).cost_musd(1.0),
        );
        data.add_candidate(Candidate::dc("dc", WEST, EAST, 50.0).max_builds(2).cost_musd(1.0));
    });
    let (ac, dc) = (CandidateId::from_index(0), CandidateId::from_index(1));
    assert_eq!(Topology::after(&grid, &[dc.into()]).builds, [true, true, true, false, false]);

    let mut plan = Plan::empty(&grid);
    plan.stages[0].builds = vec![2, 1];
    let outages: [Outage; 2] = [LineId::from_index(1).into(), ac.build(0).into()];
    assert_eq!(outages.map(|outage| grid.outage_name(outage)), ["down", "ac#1"]);
    let topology = Topology::after(&grid, &outages).under(&grid, &plan.stages[0]);
    assert_eq!(topology.lines, [true, false, false]);
    assert_eq!(topology.builds, [false, true, false, true, false]);
    let [(1, branch)] = topology.build_branches(&grid)[..] else { panic!("only the second AC build stands") };
    assert_eq!((branch.mw_per_rad, branch.limit_mw), (1000.0, 100.0));
}

#[test]
fn a_plan_fits_only_within_the_shape_of_its_grid() {
    let grid = valid(|data| {
        data.add_wind_site(WindSite::new(WEST, 10.0));
        data.add_candidate(Candidate::dc("dc", WEST, EAST, 50.0).cost_musd(1.0));
    });
    let changes: [fn(&mut Plan); 4] = [
        |plan| plan.stages.clear(),
        |plan| plan.stages[0].builds[0] = 2,
        |plan| plan.stages[0].wind_mw[0] = f64::NAN,
        |plan| plan.stages[0].storage_mw.push(0.0),
    ];
    for change in changes {
        let mut plan = Plan::empty(&grid);
        assert!(plan.fits(&grid));
        change(&mut plan);
        assert!(!plan.fits(&grid));
    }
}

#[test]
fn the_pole_is_a_quarter_of_the_mean_circumference_from_the_equator() {
    let equator = Position { latitude: 0.0, longitude: 30.0 };
    assert_relative_eq!(
        equator.distance_km(Position { latitude: 90.0, longitude: 0.0 }),
        10_007.557,
        epsilon = 1e-3
    );
}
