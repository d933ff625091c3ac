//! The forms that a study's files may take.

use stormgrid_grid_model::{CandidateId, LineId, Outage};

use super::Folder;

#[test]
fn study_toml_may_be_utf16_with_whole_numbers_for_decimals() {
    let text = "\u{feff}name = \"Île\"\r\nbase_mva = 50\r\n[storage]\r\nmin_hours = 2\r\n";
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let study = Folder::new().with("study.toml", bytes).load().study;
    assert_eq!((study.grid().name.as_str(), study.grid().base_mva), ("Île", 50.0));
    assert_eq!(study.grid().storage.min_hours, 2.0);
}

#[test]
fn rows_may_have_fewer_prices_and_no_rating() {
    let units = "generator,bus,max_mw,cost_1_usd_per_mwh,cost_2_usd_per_mwh,segment_1_mw,segment_2_mw\n\
                 a,north,100,10,20,30,70\nb,south,100,15,,,\n";
    let lines =
        "line,from,to,reactance_pu,rating_mw\na,north,south,0.1,unlimited\nb,north,south,0.1,Unlimited\n";
    let study = Folder::new().with("generators.csv", units).with("lines.csv", lines).load().study;
    let segments = |unit: usize| Vec::from_iter(study.grid().generators[unit].segments());
    assert_eq!((segments(0), segments(1)), (vec![(30.0, 10.0), (70.0, 20.0)], vec![(100.0, 15.0)]));
    assert!(study.grid().lines.iter().all(|line| line.rating_mw.is_none()));
}

#[test]
fn hours_may_have_text_periods_stages_and_profiles() {
    let hours = "stage,period,weight_h,load,wind,Steel Works\n\
                 2,summer,8760,0.7,0,0.3\n1,winter,4380,1,0,0.1\n1,summer,4380,0.5,0,0.2\n";
    let folder = Folder::new()
        .with("study.toml", "[horizon]\nstages = 2\n")
        .with("buses.csv", "bus,peak_load_mw,profile\nnorth,10,steel works\nsouth,100,\n")
        .with("hours.csv", hours);
    let grid = folder.load().study.grid().clone();
    assert_eq!(grid.stage_hours(0).periods(), [0..1, 1..2]);
    assert_eq!((grid.loads_mw(0, 1), grid.loads_mw(1, 0)), (vec![2.0, 50.0], vec![3.0, 70.0]));

    let folder = folder.with("hours.csv", hours.replace("0.5,0", "0.5,2").replace("Works", "Work"));
    folder.assert_errors(&["hours.csv, row 4, column wind", r#"did you mean "Steel Work"?"#]);
}

#[test]
fn outages_may_hold_spaces_and_hashes_where_that_is_unambiguous() {
    let lines = ["North Tie", "T#1", "a", "b", "a b"].map(|name| format!("{name},north,south,0.1,200\n"));
    let folder = Folder::new()
        .with("lines.csv", format!("line,from,to,reactance_pu,rating_mw\n{}", lines.concat()))
        .with(
            "candidate_lines.csv",
            "line,kind,from,to,rating_mw,cost_musd,max_builds\nnew link,DC,north,south,1,1,2\n",
        )
        .with("contingencies.csv", "contingency,outages\nk,North Tie T#1 new link#2\nl,\"\"\"a b\"\" b\"\n");
    let line = |index| Outage::Line(LineId::from_index(index));
    let grid = folder.load().study.grid().clone();
    assert_eq!(grid.contingencies[0].outages, [line(0), line(1), CandidateId::from_index(0).build(1).into()]);
    assert_eq!(grid.contingencies[1].outages, [line(4), line(3)]);

    folder.with("contingencies.csv", "contingency,outages\nk,a b\n").assert_errors(&["several ways"]);
}
