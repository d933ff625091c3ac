//! Hourly series with units, a day in each row, zones, drifting stamps, gaps and faults.

use chrono::TimeDelta;
use stormgrid_study_io::diagnostic::Diagnostics;
use stormgrid_study_io::series::{HourlySource, read_hourly};

use crate::fixtures::{Folder, assert_mentions};
use crate::hourly::{assert_counts, at, counting, file, plain, read};

fn read_with(text: &str, choose: impl Fn(HourlySource) -> HourlySource) -> (Vec<f64>, String) {
    let (folder, mut diagnostics) = (Folder::new(), Diagnostics::new());
    let source = choose(HourlySource::new(folder.file("year.csv", text), "load"));
    let values = read_hourly(&[source], None, &mut diagnostics).map(|year| year.series.concat());
    (values.unwrap_or_default(), diagnostics.to_string())
}

#[test]
fn energy_becomes_power_whatever_the_step() {
    // A day of hours, one of quarter hours with a row missing, and one of half hours.
    let rows = |is_energy: bool| {
        let mut text = String::new();
        for hour in 0..72 {
            let parts = [1, 4, 2][hour as usize / 24];
            for part in (0..parts).filter(|part| (hour, *part) != (30, 2)) {
                let value = hour as f64 / if is_energy { parts as f64 } else { 1.0 };
                text += &format!("{},{value}\n", at(hour) + TimeDelta::minutes(60 / parts * part));
            }
        }
        text
    };
    for header in ["time,Load [MWh]", "time,load (kWh/15min)", "time,load\n,MWh"] {
        assert_mentions(&assert_counts(&format!("{header}\n{}", rows(true)), 0..72), "added up");
    }
    for header in ["time,Load [MW]", "time,load (MWh/h)", "time,load ($/MWh)"] {
        assert_counts(&format!("{header}\n{}", rows(false)), 0..72);
    }
}

#[test]
fn every_heading_of_a_day_in_a_row_gives_the_same_hours() {
    type Heading = fn(i64) -> String;
    let forms: [(i64, Heading); 7] = [
        (24, |period| (period + 1).to_string()),
        (24, |period| format!("Hour {period}")),
        (24, |period| format!("HE{:02}", period + 1)),
        (24, |period| format!("{:02}:00", (period + 1) % 24)),
        (24, |period| format!("{} {}", (period + 11) % 12 + 1, if period < 12 { "AM" } else { "PM" })),
        (48, |period| format!("{}:{:02}", period / 2, period % 2 * 30)),
        (96, |period| format!("Q{}", period + 1)),
    ];
    for (count, heading) in forms {
        let cells = |cell: &dyn Fn(i64) -> String| Vec::from_iter((0..count).map(cell)).join(",");
        let row = |day: i64| {
            format!(
                "{},{},0\n",
                at(24 * day).date(),
                cells(&|period| (24 * day + period * 24 / count).to_string())
            )
        };
        let text = format!("Date,{},Total\n{}", cells(&heading), String::from_iter([2, 0, 1].map(row)));
        assert_mentions(&assert_counts(&text, 0..72), "a day in each row");
    }
}

#[test]
fn numbered_buses_are_not_hours() {
    let cells = |hour: i64| Vec::from_iter((1..=24).map(|bus| (bus * hour).to_string())).join(",");
    let text = format!("time,{}\n", cells(1))
        + &String::from_iter((0..48).map(|hour| format!("{},{}\n", at(hour), cells(hour))));
    let first_bus = |mut source: HourlySource| {
        source.column = "1".into();
        source
    };
    assert_eq!(read_with(&text, first_bus).0, counting(0..48));
}

#[test]
fn stamps_that_drift_or_close_their_hour_keep_it() {
    let shifted = |shift_ms: fn(i64) -> i64, count| {
        file("time", 0..count, |hour| (at(hour) + TimeDelta::milliseconds(shift_ms(hour))).to_string())
    };
    assert_mentions(&assert_counts(&shifted(|hour| -5 * hour, 8760), 0..8760), "rounded");
    assert_counts(&shifted(|_| -1000, 48), 0..48);
    assert_counts(&shifted(|hour| 3_600_000 + 100 * hour, 48), 0..48);
    assert!(!assert_counts(&shifted(|_| 3_599_000, 48), 0..48).contains("rounded"));
}

#[test]
fn an_hour_that_one_zone_lacks_is_a_gap_in_the_sum() {
    let zone = |name: &'static str, lost: i64| {
        let hours = (0..48).filter(move |hour| *hour != lost);
        hours.map(move |hour| format!("{},{name},{}\n", at(hour), hour as f64 / 2.0))
    };
    let text = format!("time,zone,load\n{}", String::from_iter(zone("a", 7).chain(zone("b", -1))));
    let (values, messages) = read_with(&text, |source| source.with_sum_over("zone"));
    assert_eq!(values, counting(0..48));
    assert_mentions(&messages, "no value for 1 of 48 hours");
    assert_eq!(read_with(&text, |source| source.with_rows_where("Zone", "B")).0[7], 3.5);
    assert_mentions(
        &read_with(&text.replace(",b,", ",Total,"), |source| source.with_sum_over("zone")).1,
        "count twice",
    );
}

#[test]
fn a_long_gap_keeps_the_daily_shape() {
    let value = |hour: i64| (100 * (hour % 24) + hour / 24) as f64;
    let rows = (0..30).chain(90..144).map(|hour| format!("{},{}\n", at(hour), value(hour)));
    let text = format!("time,load\n{}", String::from_iter(rows));
    let (values, messages) = read_with(&text, |source| source.with_max_gap_h(60));
    assert_eq!(values.len(), 144, "{messages}");
    assert!((0..).zip(values).all(|(hour, found)| (found - value(hour)).abs() < 1e-9));
    assert_mentions(&messages, "long gaps of 60 hours");
    assert_mentions(&read_with(&text, |source| source.with_max_gap_h(59)).1, "max_gap_h = 60");
}

#[test]
fn words_are_missing_values() {
    for word in ["missing", "No Data", "#VALUE!", "#DIV/0!", "?", "n.a.", "-999.9"] {
        assert_mentions(
            &assert_counts(&plain(0..48).replace(",7\n", &format!(",{word}\n")), 0..48),
            "1 of 48",
        );
    }
}

#[test]
fn faults_matter_only_in_the_chosen_year() {
    let text = plain(0..8760 + 8784);
    let faults = [
        (text.replace(",9000\n", ",9o00\n"), "9o00"),
        (text.replace("2020-03-01 05", "2020-02-31 05"), "does not exist"),
        (text.replace("2020-03-01 05:00:00", "soon"), "soon"),
        (text.clone() + "2020-03-03 05:00,1\n", "another value"),
    ];
    for (text, words) in faults {
        assert_eq!(read(&[text.as_bytes()], Some(2019)).0, [counting(0..8760)]);
        let (series, messages) = read(&[text.as_bytes()], Some(2020));
        assert!(series.is_empty());
        assert_mentions(&messages, words);
    }
}
