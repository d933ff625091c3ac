//! Hourly series. Each file's values count its true hours, so any slip in time shows.

use std::ops::Range;

use chrono::{Datelike, NaiveDate, NaiveDateTime, TimeDelta, Timelike};
use stormgrid_study_io::diagnostic::Diagnostics;
use stormgrid_study_io::series::{DateOrder, HourlySource, read_hourly};

use crate::fixtures::{Folder, assert_mentions, sheet, workbook};

const YEAR: Range<i64> = 0..8760;
/// Summer time in the United States and in Europe, in hours of 2019.
const US_SUMMER: Range<i64> = 68 * 24 + 2..306 * 24 + 1;
const EU_SUMMER: Range<i64> = 89 * 24 + 2..299 * 24 + 2;

pub fn at(hour: i64) -> NaiveDateTime {
    NaiveDate::from_ymd_opt(2019, 1, 1).unwrap().and_hms_opt(0, 0, 0).unwrap() + TimeDelta::hours(hour)
}

fn local(hour: i64, summer: Range<i64>) -> NaiveDateTime {
    at(hour + i64::from(summer.contains(&hour)))
}

pub fn file(header: &str, hours: impl IntoIterator<Item = i64>, stamp: impl Fn(i64) -> String) -> String {
    hours
        .into_iter()
        .fold(format!("{header},load\n"), |text, hour| text + &format!("{},{hour}\n", stamp(hour)))
}

pub fn plain(hours: impl IntoIterator<Item = i64>) -> String {
    file("time", hours, |hour| at(hour).to_string())
}

pub fn counting(hours: Range<i64>) -> Vec<f64> {
    hours.map(|hour| hour as f64).collect()
}

pub fn read(files: &[&[u8]], year: Option<i32>) -> (Vec<Vec<f64>>, String) {
    let (folder, mut diagnostics) = (Folder::new(), Diagnostics::new());
    let source = |(text, number): (&&[u8], i32)| {
        HourlySource::new(folder.file(&format!("{number}.csv"), text), "load")
    };
    let found = read_hourly(&files.iter().zip(1..).map(source).collect::<Vec<_>>(), year, &mut diagnostics);
    assert_eq!(found.is_none(), diagnostics.has_errors(), "{diagnostics}");
    (found.map(|found| found.series).unwrap_or_default(), diagnostics.to_string())
}

/// Checks that the file gives exactly `hours`, and returns the messages.
#[track_caller]
pub fn assert_counts(text: &str, hours: Range<i64>) -> String {
    let (series, messages) = read(&[text.as_bytes()], None);
    let near = |values: &Vec<f64>| {
        values.iter().zip(hours.clone()).all(|(value, hour)| (value - hour as f64).abs() < 1e-9)
    };
    let is_right = series.first().is_some_and(|values| values.len() == hours.clone().count() && near(values));
    assert!(is_right, "{:?}\n{messages}", text.lines().take(3).collect::<Vec<_>>());
    messages
}

#[test]
fn every_spelling_of_time_gives_the_same_hours() {
    type Spelling = fn(NaiveDateTime) -> String;
    let forms: [(&str, Spelling); 18] = [
        ("time", |at| format!("{}T{}.000Z", at.date(), at.time())),
        ("time", |at| format!("{at}-05:00")),
        ("time", |at| {
            format!("{} {} {}. m.", at.date(), at.hour12().1, if at.hour12().0 { 'p' } else { 'a' })
        }),
        ("time", |at| format!("{}/1/2019 {}:00", at.day(), at.hour())),
        ("time", |at| {
            format!("1/{}/19 {}:00 {}", at.day(), at.hour12().1, if at.hour12().0 { "PM" } else { "AM" })
        }),
        ("time", |at| format!("\"{}, Jan {}, 2019 {} EST\"", at.weekday(), at.day(), at.time())),
        ("time", |at| format!("{:02}JAN2019:{}", at.day(), at.time())),
        ("time", |at| format!("201901{:02}:{:02}10", at.day(), at.hour())),
        ("time", |at| format!("201901{:02}{:02}", at.day(), at.hour())),
        ("time", |at| format!("{} {:02}:00-{:02}:00", at.date(), at.hour(), at.hour() + 1)),
        ("time", |at| at.and_utc().timestamp().to_string()),
        ("time", |at| format!("{:.5}", 43_465.0 + f64::from(at.day()) + f64::from(at.hour()) / 24.0)),
        ("time", |at| (at + TimeDelta::hours(1)).to_string()),
        ("end,start", |at| format!("{},{at}", at + TimeDelta::hours(1))),
        ("Date,Hour", |at| format!("{},{}", at.date(), at.hour() + 1)),
        ("Date,Hour Ending", |at| format!("{},{:02}:00", at.date(), at.hour() + 1)),
        ("Date,Time", |at| format!("{},{:02}:00 - {:02}:00", at.date(), at.hour(), (at.hour() + 1) % 24)),
        ("Year,Month,Day,Period", |at| format!("2019,1,{},{}", at.day(), at.hour())),
    ];
    for (header, spell) in forms {
        assert_counts(&file(header, 0..72, |hour| spell(at(hour))), 0..72);
    }
}

#[test]
fn hour_ending_with_both_clock_changes_keeps_every_value() {
    let stamp = |hour: i64| {
        let (start, mark) = (local(hour, US_SUMMER), if hour == US_SUMMER.end { " DST" } else { "" });
        format!("{:02}/{:02}/2019 {:02}:00{mark}", start.month(), start.day(), start.hour() + 1)
    };
    assert_eq!(assert_counts(&file("Hour Ending", YEAR, stamp), YEAR), "");
    assert_eq!(assert_counts(&file("time", YEAR.map(|hour| hour * 7 % 8760), stamp), YEAR), "");
}

#[test]
fn ranges_with_an_empty_spring_row_keep_every_value() {
    let stamp =
        |hour: i64| format!("{} - {}", local(hour, EU_SUMMER), local(hour, EU_SUMMER) + TimeDelta::hours(1));
    let text = file("Time (CET/CEST)", YEAR, stamp) + "2019-03-31 02:00 - 2019-03-31 03:00,\n";
    assert_eq!(assert_counts(&text, YEAR), "");
}

#[test]
fn other_clocks_keep_every_value() {
    let southern = |hour: i64| at(hour - i64::from((96 * 24 + 3..278 * 24 + 3).contains(&hour))).to_string();
    let with_offset =
        |hour: i64| format!("{}+0{}00", local(hour, EU_SUMMER), 1 + u8::from(EU_SUMMER.contains(&hour)));
    let market = |hour: i64| {
        let date = local(hour, EU_SUMMER).date();
        format!(
            "{date},{}",
            (hour - 25..=hour).filter(|earlier| local(*earlier, EU_SUMMER).date() == date).count()
        )
    };
    for text in [
        file("time", YEAR, southern),
        file("time", YEAR.rev(), |hour| local(hour, EU_SUMMER).to_string()),
        file("time", YEAR, with_offset),
        file("utc,local", YEAR, |hour| format!("{},{}", at(hour + 6), local(hour, US_SUMMER))),
        file("date,hour", YEAR, market),
    ] {
        assert_eq!(assert_counts(&text, YEAR), "");
    }
}

#[test]
fn quarter_hours_are_averaged() {
    for (header, late_min) in [("time", 0), ("interval end", 15)] {
        let row = |step: i64| {
            format!("{},{}\n", at(0) + TimeDelta::minutes(step * 15 + late_min), step as f64 / 4.0 - 0.375)
        };
        assert_counts(&format!("{header},load\n{}", (0..96).map(row).collect::<String>()), 0..24);
    }
}

#[test]
fn rows_without_dates_are_consecutive_hours() {
    assert_eq!(assert_counts(&file("hour", (0..48).rev(), |hour| (hour + 1).to_string()), 0..48), "");
    let column: String =
        (0..48).map(|hour| if hour == 5 { "\n".into() } else { format!("{hour}\n") }).collect();
    assert_mentions(&assert_counts(&format!("load\n{column}"), 0..48), "first for hour 6");
}

#[test]
fn workbook_dates_are_times() {
    let row = |hour: i32| {
        let days = format!("@{}", 43_466.0 + f64::from(hour) / 24.0 - 1e-9);
        sheet(&[(&format!("A{}", hour + 2), &days), (&format!("B{}", hour + 2), &hour.to_string())])
    };
    let rows = sheet(&[("A1", "when"), ("B1", "load")]) + &(0..48).map(row).collect::<String>();
    assert_eq!(read(&[&workbook(&[&rows])], None).0, [counting(0..48)]);
}

#[test]
fn short_gaps_are_filled_and_long_ones_refused() {
    assert_mentions(
        &assert_counts(&plain((0..10).chain(16..72)), 0..72),
        "6 of 72 hours, first for 2019-01-01 10:00",
    );
    let (_, messages) = read(&[plain((0..10).chain(17..72)).as_bytes()], None);
    assert_mentions(&messages, "row 11, column load: a gap of 7 hours follows, from 2019-01-01 10:00");
}

#[test]
fn the_latest_complete_year_is_used_unless_one_is_chosen() {
    let text = plain(-100..8760 + 8784 + 100);
    assert_mentions(&assert_counts(&text, 8760..8760 + 8784), "2020, the latest complete year");
    assert_eq!(read(&[text.as_bytes()], Some(2019)), (vec![counting(YEAR)], String::new()));
    assert_mentions(&read(&[text.as_bytes()], Some(1999)).1, "no whole day in the year 1999");
    assert_mentions(&assert_counts(&plain(10..80), 24..72), "the 2 days from 2019-01-02 to 2019-01-03");
}

#[test]
fn files_are_aligned_by_time_and_zone() {
    let (series, _) = read(&[plain(0..96).as_bytes(), plain((24..200).rev()).as_bytes()], None);
    assert_eq!(series, [counting(24..96), counting(24..96)]);
    let east = file("time", 0..48, |hour| format!("{}+02:00", at(hour)));
    let utc = file("time", -10..60, |hour| format!("{}Z", at(hour - 2)));
    assert_eq!(read(&[east.as_bytes(), utc.as_bytes()], None).0, [counting(0..48), counting(0..48)]);
}

#[test]
fn other_years_are_aligned_by_date_across_the_leap_day() {
    let (leap, common) = (plain(8760..8760 + 8784), plain(YEAR));
    let (series, messages) = read(&[leap.as_bytes(), common.as_bytes()], None);
    assert_eq!(series[1], [counting(0..59 * 24), counting(58 * 24..8760)].concat());
    assert_mentions(&messages, "the same dates in 2019");
    let (series, _) = read(&[common.as_bytes(), leap.as_bytes()], None);
    assert_eq!(series[1], [counting(8760..8760 + 59 * 24), counting(8760 + 60 * 24..8760 + 8784)].concat());
}

#[test]
fn ambiguous_dates_need_the_option() {
    let text = file("time", 0..24, |hour| format!("01/02/2019 {hour}:00"));
    assert_mentions(&read(&[text.as_bytes()], None).1, "the dates are ambiguous");
    let folder = Folder::new();
    let source = HourlySource::new(folder.file("day.csv", text), "load").with_date_order(DateOrder::DayFirst);
    assert_eq!(
        read_hourly(&[source], None, &mut Diagnostics::new()).unwrap().first_day.unwrap(),
        "2019-02-01"
    );
}

#[test]
fn bad_series_name_the_cause() {
    let cases = [
        (plain(0..48) + "2019-01-01 05:00,99\n", "row 50, column load: repeats the time of row 7"),
        (plain((0..30).map(|day| day * 24)), "24.0 hours apart"),
        (
            plain(0..48).replace("2019-01-01 05", "2019-02-30 05"),
            "row 7, column time: the date does not exist",
        ),
        (plain(0..48).replace("2019-01-01 05:00:00", "soon"), "\"soon\" is not a date or time"),
        (plain(0..48).replace(",7\n", ",inf\n"), "row 9, column load: \"inf\" is not a finite number"),
        (plain(0..5), "no whole day"),
        (plain(0..0), "has no values"),
    ];
    for (text, expected) in cases {
        let (series, messages) = read(&[text.as_bytes()], None);
        assert!(series.is_empty(), "{expected}");
        assert_mentions(&messages, expected);
    }
}
