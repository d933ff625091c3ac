//! The maps' geometry, read back from the pages.

use stormgrid_grid_model::{Bus, GridData, Hours, Position, Step};
use stormgrid_report::{plan_page, stress_page};
use stormgrid_results::{Outcome, Solution, Status};

use crate::grids::{at, lattice, mesh};
use crate::results::{pages, planned, stressed, validated};

/// The points of the first path of a class, control points included.
pub fn path_points(page: &str, class: &str) -> Vec<[f64; 2]> {
    let data =
        page.split_once(&format!("<path class=\"{class}\" d=\"")).unwrap().1.split_once('"').unwrap().0;
    let data = data.replace("h0", "");
    let numbers: Vec<f64> =
        data.split(['M', 'L', 'Q', 'Z', ' ']).filter_map(|text| text.parse().ok()).collect();
    numbers.chunks(2).map(|pair| [pair[0], pair[1]]).collect()
}

fn page(positions: &[Option<Position>]) -> String {
    plan_page(&planned(&mesh("town", positions)))
}

fn distance(first: [f64; 2], second: [f64; 2]) -> f64 {
    (first[0] - second[0]).hypot(first[1] - second[1])
}

#[test]
fn distances_match_the_great_circle_and_north_is_up_across_the_antimeridian() {
    let positions = [at(60.0, 179.5), at(60.0, -179.5), at(60.4, 179.5)];
    let buses = path_points(&page(&positions), "bus");
    assert!(buses[1][0] > buses[0][0] && buses[2][1] < buses[0][1]);
    let scale = |bus: usize| {
        distance(buses[0], buses[bus]) / positions[0].unwrap().distance_km(positions[bus].unwrap())
    };
    assert!((scale(1) / scale(2) - 1.0).abs() < 0.01);
}

#[test]
fn buses_keep_apart_whatever_their_positions() {
    let (mut crowded, mut partial) = (lattice(26), lattice(79));
    crowded[..6].fill(at(29.0, -97.0));
    partial.iter_mut().step_by(3).for_each(|position| *position = None);
    for positions in [vec![None; 5], vec![at(1.0, 1.0); 26], vec![None; 79], crowded, partial] {
        let buses = path_points(&page(&positions), "bus");
        assert_eq!(buses.len(), positions.len());
        for (index, &bus) in buses.iter().enumerate() {
            assert!(buses[..index].iter().all(|&other| distance(bus, other) > 18.0), "{buses:?}");
        }
    }
}

#[test]
fn an_automatic_layout_repeats_and_keeps_lines_even() {
    let (grid, drawn) = (mesh("town", &[None; 79]), page(&[None; 79]));
    assert_eq!(drawn, page(&[None; 79]));
    let buses = path_points(&drawn, "bus");
    let lengths = grid.lines.iter().map(|line| distance(buses[line.from.index()], buses[line.to.index()]));
    let (shortest, longest) =
        lengths.fold((f64::MAX, 0.0), |(low, high), length| (length.min(low), length.max(high)));
    assert!(longest < 3.0 * shortest, "{shortest} to {longest}");
}

#[test]
fn a_remote_bus_leaves_room_for_the_rest() {
    let mut positions = lattice(26);
    positions[25] = at(0.0, 0.0);
    let page = page(&positions);
    let buses = path_points(&page, "bus");
    assert!(distance(buses[0], buses[24]) > 400.0);
    assert!(page.contains("remote buses are drawn closer") && !page.contains(" km<"));
}

#[test]
fn parallel_lines_take_different_courses() {
    let page = page(&lattice(5));
    let control = path_points(&page, "ac")[1];
    assert!(path_points(&page, "line").iter().all(|&other| distance(control, other) > 5.0));
}

#[test]
fn pages_of_two_thousand_buses_stay_small() {
    for (kind, page) in pages(&mesh("town", &lattice(2000))) {
        assert!(page.len() < 700_000, "{kind}: {} bytes", page.len());
    }
}

#[test]
fn damage_in_a_corner_of_a_large_grid_gets_a_close_up() {
    let has_close_up = |buses: usize| {
        let grid = mesh("town", &lattice(buses));
        stress_page(&grid, &stressed(&grid)).contains("id=\"storms-close\"")
    };
    assert!(has_close_up(900) && !has_close_up(26));
}

#[test]
fn a_grid_of_one_bus_has_a_map() {
    let mut data = GridData::new("");
    data.add_bus(Bus::new("only", 0.0));
    data.hours = vec![Hours::new(vec![Step::new(8760.0, 1.0, 0.0)])];
    let page = plan_page(&Outcome::new(data.validate().unwrap(), Solution::new(Status::Limit)));
    assert_eq!(path_points(&page, "bus")[0][0], 480.0);
}

#[test]
fn huge_names_and_many_steps_leave_a_page_small() {
    let steps = (0..20_000).map(|step| Step::new(0.4, f64::from(step % 7) / 7.0, 0.5)).collect();
    let grid = mesh(&"long".repeat(50_000), &lattice(4))
        .edited(|data| data.hours = vec![Hours::new(steps)])
        .unwrap();
    let mut outcome = planned(&grid);
    let best = outcome.solution.best.as_mut().unwrap();
    best.dispatch.stages.iter_mut().for_each(|steps| steps.resize(20_000, steps[0].clone()));
    outcome.solution.history = outcome.solution.history.repeat(20_000);
    let size = plan_page(&outcome).len();
    assert!(size < 250_000, "{size} bytes");
}

#[test]
fn houston_lies_on_land_and_a_platform_in_the_gulf_does_not() {
    let page = page(&[at(29.76, -95.37), at(28.0, -94.0), at(30.27, -97.74)]);
    let data = page.split_once("<path class=\"land\" d=\"").unwrap().1.split_once('"').unwrap().0;
    let rings = data
        .split_terminator('Z')
        .map(|ring| path_points(&format!("<path class=\"land\" d=\"{ring}\""), "land"));
    let edges =
        Vec::from_iter(rings.flat_map(|ring| {
            (0..ring.len()).map(move |index| [ring[index], ring[(index + 1) % ring.len()]])
        }));
    let is_on_land = |[x, y]: [f64; 2]| {
        let crosses = |[from, to]: &&[[f64; 2]; 2]| {
            (from[1] > y) != (to[1] > y)
                && x < from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0])
        };
        edges.iter().filter(crosses).count() % 2 == 1
    };
    assert_eq!(Vec::from_iter(path_points(&page, "bus").into_iter().map(is_on_land)), [true, false, true]);
}

#[test]
fn wind_and_lost_load_stand_at_their_buses_and_areas_follow_the_loss() {
    let page = plan_page(&validated(&mesh("town", &lattice(5))));
    let buses = path_points(&page, "bus");
    assert_eq!(
        [path_points(&page, "gust gust-4"), path_points(&page, "gust gust-1")],
        [[buses[0]], [buses[1]]]
    );
    let [x, y] = buses[0];
    for (class, radius) in [("before", 26), ("after", 13)] {
        assert!(page.contains(&format!("<circle class=\"{class}\" cx=\"{x}\" cy=\"{y}\" r=\"{radius}\">")));
    }
}
