//! RAW files of older revisions, with short records, odd records and DC lines.

use approx::assert_relative_eq;
use stormgrid_study_io::import::Imported;

use super::psse::V33;
use super::{assert_refused, import_fault, import_file, noted};

pub const V30: &str = include_str!("data/v30.raw");
pub const BOTH_DC_KINDS: &str = include_str!("../../../../../testdata/faults/raw-both-dc-kinds/case.raw");

#[track_caller]
fn edited(text: &str, old: &str, new: &str) -> Imported {
    assert!(text.contains(old), "{old}");
    import_file("case.raw", &text.replacen(old, new, 1)).unwrap()
}

#[test]
fn revision_30_matches_the_figures_worked_by_hand() {
    let Imported { grid, notes, .. } = import_file("case.raw", V30).unwrap();
    let buses = grid.buses.iter().map(|bus| (bus.peak_load_mw, bus.shunt_mw));
    assert_eq!(Vec::from_iter(buses), [(0.0, 0.0), (80.0, 1.5), (0.0, 0.0)]);
    assert_eq!((grid.generators[0].min_mw, grid.generators[0].max_mw), (40.0, 250.0));
    assert_eq!((grid.lines[0].name.as_str(), grid.lines[0].rating_mw), ("l1-2", Some(120.0)));
    // 12 MW of loss on 200 MVA are 0.06 of the impedance's 0.10, which leaves 0.08.
    assert_relative_eq!(grid.lines[1].reactance_pu, 0.04, epsilon = 1e-12);
    assert_relative_eq!(grid.lines[1].tap_ratio, 1.05);
    assert_relative_eq!(grid.links[0].rating_mw, 50.4);
    assert_eq!(noted(&notes, "lengths"), ["l1-2"]);
    noted(&notes, "SWITCHED SHUNT section");
    assert_eq!(edited(V30, "PSS/E-30.3", "PSS(tm)E-29").grid, grid);
    let unstated = edited(V30, "PSS/E-30.3", "");
    assert_eq!(unstated.grid, grid);
    noted(&unstated.notes, "look like revision 30");
}

#[test]
fn a_section_that_is_left_out_shifts_no_other() {
    let without_shunts =
        edited(V33, "FIXED SHUNT DATA\n2,'1',1,1.5,30.0\n0 / END OF FIXED SHUNT DATA, BEGIN ", "");
    assert_eq!(without_shunts.grid, edited(V33, "1,1.5,30.0", "0,1.5,30.0").grid);
}

#[test]
fn short_records_take_the_defaults() {
    let grid = import_fault("psse-short-branch/case.raw").grid;
    assert_eq!(
        Vec::from_iter(grid.lines.iter().map(|line| (line.rating_mw, line.in_service))),
        [(Some(120.0), true); 2]
    );
}

#[test]
fn an_impedance_is_on_its_windings_voltage() {
    assert_relative_eq!(
        import_fault("psse-nomv/case.raw").grid.lines[0].reactance_pu,
        0.121,
        epsilon = 1e-12
    );
}

#[test]
fn a_ratio_of_zero_is_one() {
    assert_eq!(edited(V33, "1.05,0.0", "0,0.0").grid, edited(V33, "1.05,0.0", "1,0.0").grid);
}

#[test]
fn each_status_of_three_windings_opens_its_own() {
    for (status, expected) in
        [(0, [false; 3]), (2, [true, false, true]), (3, [true, true, false]), (4, [false, true, true])]
    {
        let grid = edited(V33, "'THREE',1", &format!("'THREE',{status}")).grid;
        assert_eq!(Vec::from_iter(grid.lines[3..].iter().map(|line| line.in_service)), expected);
    }
}

#[test]
fn a_vsc_link_is_the_same_at_any_schedule() {
    let link = &import_fault("psse-idle-vsc/case.raw").grid.links[0];
    assert_eq!(link, &import_fault("psse-idle-vsc/ten-mw.raw").grid.links[0]);
    // At 400 MW and 300 kV, 4/3 kA lose 8/3 MW in the converters and 16/9 MW in the line.
    let (losses, lost_mw) = (link.losses.unwrap(), 2.0 + 8.0 / 3.0 + 16.0 / 9.0);
    assert_eq!(link.rating_mw, 400.0);
    assert_relative_eq!(
        2.0 * losses.constant_mw + losses.linear * (800.0 - lost_mw),
        lost_mw,
        epsilon = 1e-9
    );
    assert_relative_eq!(2.0 * losses.constant_mw, 2.0, max_relative = 0.01);
}

#[test]
fn whole_cases_with_something_unusual_are_read() {
    let cases = [
        ("raw-ic-1", 0, "warning: IC = 1"),
        ("raw-both-dc-kinds", 2, "SUBSTATION section"),
        ("raw-dc-loss", 1, "warning: RDC, SETVL and VSCHD"),
    ];
    for (folder, links, words) in cases {
        let Imported { grid, notes, .. } = import_fault(&format!("{folder}/case.raw"));
        assert_eq!((grid.buses.len(), grid.lines.len(), grid.links.len()), (2, 1, links));
        noted(&notes, words);
    }
}

#[test]
fn one_odd_record_is_left_out_and_many_are_refused() {
    let cases = [
        ("1,2,'B'", "1,7,'B'", "row 20, BRANCH record: J: bus 7 is not in the bus data"),
        ("1,2,'B'", "1,1,'B'", "row 20, BRANCH record: both ends are at bus 1"),
        ("0.0,120.0", "0.0,-120.0", "row 19, BRANCH record: RATEA is -120, but must be 0 or more"),
        ("1.05,0.0", "-1,0.0", "row 22, TRANSFORMER record: WINDV1 is below 0"),
    ];
    for (old, new, words) in cases {
        let Imported { grid, notes, .. } = edited(V33, old, new);
        assert_eq!((grid.lines.len(), noted(&notes, "make no sense")), (5, &[words.to_owned()][..]));
    }
    assert_refused(
        import_file("case.raw", &V33.replacen("1,'NORTH", "8,'NORTH", 1)),
        "records make no sense",
    );
}
