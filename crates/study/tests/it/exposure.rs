use approx::assert_relative_eq;
use stormgrid_fragility::{self as fragility, Fix, Hazard, Track};
use stormgrid_grid_model::{Bus, BusId, Candidate, Line, Link, Plan, Position, Subject};
use stormgrid_study::{Hurricane, Study, StudyBuilder};

use crate::{storm, with_one_step};

/// The two towns lie one degree apart, and a third has no position.
fn mapped() -> StudyBuilder {
    let mut builder = with_one_step();
    builder.horizon.stages = 2;
    builder.buses[0].position = Some(Position { latitude: 30.0, longitude: -95.0 });
    builder.buses[1].position = Some(Position { latitude: 29.0, longitude: -95.0 });
    let (north, south) = (BusId::from_index(0), BusId::from_index(1));
    let unmapped = builder.add_bus(Bus::new("unmapped", 0.0));
    builder.add_line(Line::new("coast", north, south, 0.1, 100.0).hurricane_zone(true));
    builder.add_line(Line::new("retired", north, south, 0.1, 100.0).hurricane_zone(true).in_service(false));
    builder.add_line(Line::new("inland", north, south, 0.1, 100.0));
    builder.add_line(Line::new("spur", north, unmapped, 0.1, 100.0));
    builder.add_link(Link::new("cable", north, south, 100.0).length_km(140.0).hurricane_zone(true));
    builder.add_candidate(
        Candidate::dc("new", north, south, 100.0).length_km(9.0).max_builds(3).hurricane_zone(true),
    );
    builder
}

fn exposed_names(study: &Study, builds: u32) -> Vec<String> {
    let mut plan = Plan::empty(study.grid());
    plan.stages[1].builds[0] = builds;
    study.exposed_elements(&plan).into_iter().map(|(outage, _)| study.grid().outage_name(outage)).collect()
}

#[test]
fn speeds_reach_the_zone_and_its_builds_in_the_last_stage() {
    let study = mapped().build().unwrap();
    assert!(exposed_names(&study, 2).is_empty());
    let study = study.with_hurricane(storm()).unwrap();
    assert_eq!(exposed_names(&study, 2), ["coast", "cable", "new#1", "new#2"]);
    let exposed = study.exposed_elements(&Plan::empty(study.grid()));
    assert_relative_eq!(exposed[0].1.length_km, 40_030.2 / 360.0, epsilon = 1e-3);
    assert_eq!(exposed[1].1.length_km, 140.0);
}

#[test]
fn tracks_reach_every_branch_with_positions() {
    let track = Track::new("one", "", vec![Fix::new(0.0, fragility::Position::new(29.0, -95.0), 50.0)]);
    let study = mapped().build().unwrap();
    let study = study.with_hurricane(Hurricane::new(Hazard::builder(track).build().unwrap())).unwrap();
    assert_eq!(exposed_names(&study, 1), ["coast", "inland", "cable", "new#1"]);
    assert_eq!(
        study.edited(|data| data.lines[3].hurricane_zone = true).unwrap_err()[0].field,
        "hurricane_zone"
    );
}

#[test]
fn an_exposed_line_needs_a_length_and_known_curves() {
    let mut builder = mapped();
    builder.lines[3].hurricane_zone = true;
    builder.links[0].tower_curve = Some("steel".into());
    builder.hurricane = Some(storm());
    let problems = builder.problems();
    let places =
        Vec::from_iter(problems.iter().map(|problem| (problem.subject.clone(), problem.field.as_str())));
    assert_eq!(places, [(Subject::Line(3), "length_km"), (Subject::Link(0), "tower_curve")]);
}
