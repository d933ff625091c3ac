//! Damaged and random files give a result or an error, never a panic.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use stormgrid_study_io::diagnostic::Diagnostics;
use stormgrid_study_io::hurdat::read_hurdat;
use stormgrid_study_io::series::{HourlySource, read_history, read_hourly, read_positions};

use crate::fixtures::{Folder, HURDAT, mutations, read_buses, sheet, workbook};

const PIECES: [&str; 24] = [
    "",
    "\"",
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    "#",
    "-",
    "+",
    ".",
    ":",
    "é",
    "−",
    "\0",
    "NaN",
    "1e308",
    "4294967295",
    "99999999999999999999",
    "24:00",
    "2299-12-31",
    "1800",
    " DST",
    "sep=",
];

fn valid_files() -> Vec<String> {
    let hours = |header: &str, row: fn(u32) -> String| {
        (0..24).fold(header.to_owned(), |text, hour| text + &row(hour))
    };
    vec![
        "Title\nbus;peak_load_mw;coastal\n\"a\";1.234,5;yes\nb;7%;0\n".into(),
        "year,load,bus,lat,lon\n2001,1.5,a,30,-97\nFY2000,2,b,31,-98\n".into(),
        HURDAT.into(),
        hours("time,load\n", |hour| format!("2019-10-27T{hour:02}:00:00+02:00,{hour}\n")),
        hours("Hour Ending,load\n", |hour| format!("11/03/2019 {}:00,\"1,000.5\"\n", hour + 1)),
        hours("date,hour,load\n", |hour| format!("31 Mar 2019,{hour},1\n")),
        hours("year,month,day,hour,minute,load\n", |hour| format!("2020,2,29,{hour},30,1\n")),
        hours("hour,load\n", |hour| format!("{hour},1\n")),
        hours("time,zone,load [MWh]\n", |hour| {
            format!("2019-01-01 {hour}:00,a,1\n2019-01-01 {hour}:29:59,a,2\n2019-01-01 {hour}:00,b,3\n")
        }),
        hours("time,load\n", |hour| {
            format!("7/13/2023 {} {}.m. CDT,1\n", (hour + 11) % 12 + 1, if hour < 12 { 'a' } else { 'p' })
        }),
        hours("Year,Month,Day", |hour| format!(",H{hour}")) + &hours("\n2019,1,1", |hour| format!(",{hour}")),
        hours("time,load\n", |hour| format!("2019-01-0{} {}:00,1\n", 1 + hour / 12 * 2, hour)),
    ]
}

fn damaged(valid: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let edits = prop::collection::vec((any::<Index>(), 0..6_usize, select(&PIECES[..])), 1..4);
    (select(valid), edits).prop_map(|(mut bytes, edits)| {
        for (place, removed, piece) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), piece.bytes());
        }
        bytes
    })
}

fn read_every_way(bytes: &[u8]) {
    let folder = Folder::new();
    let path = folder.file("input", bytes);
    let check = |read: &dyn Fn(&mut Diagnostics) -> bool| {
        let mut diagnostics = Diagnostics::new();
        assert_ne!(read(&mut diagnostics), diagnostics.has_errors(), "{diagnostics}");
    };
    read_buses(bytes);
    check(&|diagnostics| read_history(&path, "load", diagnostics).is_some());
    check(&|diagnostics| read_positions(&path, diagnostics).is_some());
    check(&|diagnostics| read_hurdat(&path, &["Bert"], diagnostics).is_some());
    let plain = HourlySource::new(&path, "load");
    for source in [plain.clone(), plain.clone().with_max_gap_h(100), plain.with_sum_over("zone")] {
        check(&|diagnostics| {
            let Some(found) = read_hourly(std::slice::from_ref(&source), None, diagnostics) else {
                return false;
            };
            assert!(found.series[0].len() % 24 == 0 && found.series[0].iter().all(|value| value.is_finite()));
            true
        });
    }
}

fn valid_sheet() -> String {
    sheet(&[
        ("A1", "bus"),
        ("B1", "peak_load_mw"),
        ("C1", "load"),
        ("A2", "@43466.5"),
        ("B2", "=1"),
        ("C2", "2"),
    ])
}

proptest! {
    #![proptest_config(mutations(400))]

    #[test]
    fn damaged_text(bytes in damaged(valid_files().into_iter().map(String::into_bytes).collect())) {
        read_every_way(&bytes);
    }

    #[test]
    fn damaged_sheets(rows in damaged(vec![valid_sheet().into_bytes()])) {
        read_buses(workbook(&[&String::from_utf8_lossy(&rows)]));
    }

    #[test]
    fn damaged_archives(bytes in damaged(vec![workbook(&[&valid_sheet()])])) {
        read_buses(bytes);
    }

    #[test]
    fn random_bytes(bytes in prop::collection::vec(any::<u8>(), 0..120)) {
        read_every_way(&bytes);
    }
}
