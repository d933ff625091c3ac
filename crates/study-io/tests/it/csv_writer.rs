//! Ids stay text in a spreadsheet and read back the same.

use proptest::prelude::*;
use stormgrid_study_io::table::CsvWriter;

use crate::fixtures::{read_buses, seeded};

fn written(id: &str, load_mw: f64) -> String {
    let mut writer = CsvWriter::new(["bus", "peak_load_mw"]);
    writer.row([id.into(), load_mw.into()]);
    writer.finish()
}

#[test]
fn only_ids_at_risk_get_an_apostrophe() {
    for id in
        ["=A1", "+1", "-x", "@a", "1-2", "3/4", "007", "1e5", "1.10", "MAR1", "2-Jan", "TRUE", "123456789012"]
    {
        assert_eq!(written(id, -1.5), format!("bus,peak_load_mw\n'{id},-1.5\n"));
    }
    for id in ["6", "0", "1001", "ac6-10", "g1", "e5", "101_CT_1", "north", "'s-Hertogenbosch", "May", "a#2"]
    {
        assert_eq!(written(id, -1.5), format!("bus,peak_load_mw\n{id},-1.5\n"));
    }
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn ids_and_numbers_read_back_exactly(
        id in "[-='\"#@+,;.01eé]([-='\"#@+,;.01eé \n\t]{0,5}[-'\"01é])?",
        load_mw in prop_oneof![prop::num::f64::NORMAL, (0..9_999).prop_map(|count| f64::from(count) / 1e3)],
    ) {
        prop_assert_eq!(read_buses(written(&id, load_mw)), (Some(vec![(id, load_mw, false)]), String::new()));
    }
}
