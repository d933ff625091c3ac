//! Tables in xlsx files.

use crate::fixtures::{assert_mentions, read_buses, sheet, workbook};

const HEADER: [(&str, &str); 2] = [("A1", "bus"), ("B1", "peak_load_mw")];

fn with_row(bus: &str, load: &str) -> Vec<u8> {
    workbook(&[&(sheet(&HEADER) + &sheet(&[("A3", bus), ("B3", load)]))])
}

#[test]
fn the_table_is_found_on_a_later_sheet_beneath_a_title() {
    let notes = sheet(&[("A1", "Read me")]);
    let header = sheet(&[("A1", "Buses"), ("B3", "Bus"), ("C3", "Peak load (MW)"), ("D3", "Coastal")]);
    let rows = sheet(&[("B4", "101"), ("C4", "1.234"), ("D4", "TRUE"), ("B6", "north"), ("C6", "2,5")]);
    let expected = vec![("101".into(), 1.234, true), ("north".into(), 2.5, false)];
    assert_eq!(read_buses(workbook(&[&notes, &(header + &rows)])), (Some(expected), String::new()));
}

#[test]
fn dates_errors_and_unsaved_formulas_are_refused() {
    let date = "row 3, column bus: the spreadsheet holds the date or time 2019-01-02";
    assert_mentions(&read_buses(with_row("@43467", "1")).1, date);
    assert_mentions(&read_buses(with_row("a", "@1e300")).1, "but a number is needed");
    assert_mentions(&read_buses(with_row("a", "#DIV/0!")).1, "spreadsheet error \"#DIV/0!\"");
    assert_mentions(&read_buses(with_row("a", "=1+1")).1, "formula without a saved result");
}

#[test]
fn a_cell_in_the_far_corner_costs_one_row() {
    let (_, messages) = read_buses(workbook(&[&(sheet(&HEADER) + &sheet(&[("XFD1048576", "stray")]))]));
    assert_mentions(&messages, "row 1048576: column 3 has values but no heading");
}

#[test]
fn an_archive_that_unpacks_too_far_is_refused_unread() {
    const UNPACKED_SIZE_OFFSET: usize = 24;
    let mut bytes = with_row("a", "1");
    let entry = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap() + UNPACKED_SIZE_OFFSET;
    bytes[entry..entry + 4].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert_mentions(&read_buses(bytes.clone()).1, "unpacks to 1024 MiB");
    bytes[entry..entry + 4].copy_from_slice(&10_u32.to_le_bytes());
    assert_mentions(&read_buses(bytes).1, "not a readable xlsx workbook");
}
