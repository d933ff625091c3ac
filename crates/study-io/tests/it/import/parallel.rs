use approx::assert_relative_eq;
use stormgrid_grid_model::{Bus, GridData, Hours, Line, Step};
use stormgrid_study_io::import::propose_parallel_lines;

use super::noted;

#[test]
fn congested_and_exposed_lines_get_one_valid_twin() {
    let mut grid = GridData::new("corridor");
    grid.hours = vec![Hours::new(vec![Step::new(8760.0, 1.0, 0.0)])];
    let [west, east] = ["west", "east"].map(|name| grid.add_bus(Bus::new(name, 0.0)));
    let line = |name| Line::new(name, west, east, 0.1, 100.0);
    grid.lines = vec![
        line("full").length_km(80.0),
        line("slack").circuits(2),
        line("coast").hurricane_zone(true),
        line("transformer").length_km(0.0).tap_ratio(1.1),
        line("retired").hurricane_zone(true).in_service(false),
        line("shifter").phase_shift_deg(5.0),
        Line::new("unrated", west, east, 0.1, None),
    ];
    let flows_mw = [-100.0, 150.0, 0.0, 99.5, 0.0, 100.0, 1e6];
    let proposal = propose_parallel_lines(&grid, &flows_mw);
    let twins =
        proposal.candidates.iter().map(|twin| (twin.name.as_str(), twin.cost_musd, twin.hurricane_zone));
    let expected = [
        ("full-new", None, false),
        ("coast-new", Some(50.0 * 1.034), true),
        ("transformer-new", Some(3.358), false),
    ];
    assert_eq!(twins.collect::<Vec<_>>(), expected);
    assert_relative_eq!(proposal.candidates[2].reactance_pu.unwrap(), 0.11);
    assert_eq!(noted(&proposal.notes, "priced as 50 km"), ["coast-new"]);
    assert_eq!(noted(&proposal.notes, "phase shifters"), ["shifter-new"]);

    grid.candidates.extend(proposal.candidates);
    assert_eq!(grid.problems().len(), 0);
    assert_eq!(propose_parallel_lines(&grid, &flows_mw).candidates, []);
}
