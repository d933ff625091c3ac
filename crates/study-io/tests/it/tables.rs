//! Each way of saving a table gives the clean file's result, or a message with the cause.

use proptest::prelude::*;
use stormgrid_study_io::diagnostic::{Diagnostics, nearest};
use stormgrid_study_io::table::{MAX_COLUMNS, MAX_ROWS, find_table};
use stormgrid_study_io::text::{MAX_FILE_BYTES, read_text};

use crate::fixtures::{Bus, Folder, assert_mentions, read_buses, seeded};

const CLEAN: &str = "bus,peak_load_mw,coastal\nZürich,1234.5,true\n007,-0.07,false\n";

fn clean() -> Option<Vec<Bus>> {
    Some(vec![("Zürich".into(), 1234.5, true), ("007".into(), -0.07, false)])
}

#[test]
fn spreadsheet_forms_give_the_clean_result_without_a_message() {
    let semicolons = "bus;peak_load_mw;coastal\nZürich;1.234,5;WAHR\n007;-0,07;FALSCH\n";
    let forms = [
        CLEAN.to_owned(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , "),
        CLEAN.replace('\n', ",,\n,,,,\n\n"),
        CLEAN.replace("bus,peak_load_mw", " BUS\u{a0},\"Peak-Load\n(MW)\""),
        CLEAN.replace("true", "YES").replace("false", "0"),
        CLEAN.replace("1234.5", " \"1,234.50\"").replace("-0.07", "−7%"),
        CLEAN
            .replace("1234.5", "1\u{202f}234.5")
            .replace("-0.07", "-7E-02")
            .replace("007", "\"=\"\"007\"\"\""),
        CLEAN.replace("007", "# a note,\"unclosed\nbus,peak_load_mw,coastal\n007"),
        format!("Bus,,\n\"Loads, by bus\",,\n,,\n# bus,\"peak\n{CLEAN}\u{1a}"),
        format!("# {CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
        CLEAN.replace('ü', "u\u{308}").replace("1234.5", "１２３４．５").replace("-0.07", "0.07-"),
        semicolons.to_owned(),
        format!("sep=;\nBuses, 2030\n{semicolons}"),
    ];
    for form in forms {
        assert_eq!(read_buses(form.as_str()), (clean(), String::new()), "{form:?}");
    }
}

#[test]
fn utf16_is_read_with_or_without_its_mark() {
    for text in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(to_bytes).collect();
            assert_eq!(read_buses(bytes), (clean(), String::new()));
        }
    }
}

#[test]
fn code_pages_are_read_with_a_warning() {
    for (encoding, name) in
        [(encoding_rs::WINDOWS_1252, "Zürich"), (encoding_rs::WINDOWS_1251, "Подстанция Северная")]
    {
        let (buses, messages) = read_buses(encoding.encode(&CLEAN.replace("Zürich", name)).0);
        assert_eq!(buses.unwrap()[0].0, name);
        assert_mentions(&messages, &format!("row 2: is not UTF-8 and was read as {}", encoding.name()));
    }
}

#[test]
fn a_stray_byte_leaves_the_other_names_whole() {
    let (buses, messages) = read_buses([CLEAN.as_bytes(), b"Gen\xe8ve,1,no"].concat());
    assert_eq!(buses.unwrap().iter().map(|bus| &bus.0).collect::<Vec<_>>(), ["Zürich", "007", "Genève"]);
    assert_mentions(&messages, "row 4: mixes UTF-8");
}

#[test]
fn commas_in_a_comma_separated_file_are_presumed_to_group_thousands() {
    let (buses, messages) = read_buses("bus,peak_load_mw\na,\"37,081\"");
    assert_eq!(buses.unwrap()[0].1, 37_081.0);
    assert_mentions(&messages, "row 2, column peak_load_mw: commas as in \"37,081\" are taken to group");
}

#[test]
fn a_number_with_two_meanings_takes_that_of_its_neighbours() {
    let cases = [
        ("bus;peak_load_mw\na;1,234\nb;0,5", 1.234),
        ("bus;peak_load_mw\na;1,234\nb;0.5", 1234.0),
        ("bus;peak_load_mw;other\na;1.234;0,5", 1234.0),
        ("bus,peak_load_mw\na,1.234", 1.234),
        ("bus,peak_load_mw\na,\"1,234\"\nb,\"1,000,000\"", 1234.0),
    ];
    for (text, load_mw) in cases {
        assert_eq!(read_buses(text).0.unwrap()[0].1, load_mw, "{text}");
    }
}

#[test]
fn bad_tables_are_refused_with_row_column_and_cause() {
    let cases = [
        ("", "is empty"),
        ("bus;peak_load_mw\na;1,234", "row 2, column peak_load_mw: \"1,234\" is ambiguous"),
        ("bus;peak_load_mw\na;1.234\nb;0,5\nc;0.5", "\"1.234\" is ambiguous"),
        (
            "title\r\rbus,peak_load_mw\r\"a\rb\",1\r\rc,NaN",
            "row 7, column peak_load_mw: \"NaN\" is not a finite",
        ),
        ("bus,peak_load_mw\na,1e999", "not a finite number"),
        ("bus,peak_load_mw\na,12 MW", "\"12 MW\" is not a number"),
        ("bus,peak_load_mw\na,1 2", "is not a number"),
        ("bus,peak_load_mw\n#REF!,1", "column bus: holds the spreadsheet error \"#REF!\""),
        ("bus,peak_load_mw\na,1,5", "row 2: has 3 cells, but the header has 2"),
        ("bus,peak_load_mw\na", "is empty; a number is needed"),
        ("bus,peak_load_mw\n\"a,1\nb,2", "row 2: a quote"),
        ("bus,peak_load_mw,Bus\na,1,b", "columns 1 and 3 have the same name"),
        ("bus,peak_laod_mw\na,1", "did you mean \"peak_laod_mw\"?"),
        ("bus,peak_load_mw,coastal\na,1,\u{1b}[2J", "\"\\u{1b}[2J\" is not one of true"),
        ("%PDF-1.4", "is a PDF document"),
    ];
    for (text, expected) in cases {
        let (buses, messages) = read_buses(text);
        assert_eq!(buses, None, "{text}");
        assert_mentions(&messages, expected);
    }
}

#[test]
fn all_problems_are_reported_at_once_up_to_a_cap() {
    let (_, messages) = read_buses(format!("bus,peak_load_mw\n{}", "a,x\n".repeat(130)));
    assert_eq!(messages.lines().count(), 101);
    assert!(messages.ends_with("and 30 more errors"));
}

#[test]
fn only_close_names_are_suggested() {
    let known = ["stages", "interest_rate", "peak_load_mw"];
    assert_eq!(nearest("Stgaes", known), Some("stages"));
    assert_eq!(nearest("peak_load", known), Some("peak_load_mw"));
    assert_eq!(nearest("colour", known), None);
    assert_eq!(nearest("7", ["1", "2"]), None);
}

#[test]
fn oversized_input_is_refused() {
    assert_mentions(&read_buses("1\n".repeat(MAX_ROWS + 200)).1, "the limit is 2000000 rows");
    assert_mentions(&read_buses(format!("bus,peak_load_mw\n{}", ",".repeat(MAX_COLUMNS))).1, "16384 columns");
    let folder = Folder::new();
    let huge = folder.file("huge.csv", "");
    std::fs::File::create(&huge).unwrap().set_len(MAX_FILE_BYTES * 2).unwrap();
    for (path, expected) in
        [(huge.as_path(), "256.0 MiB, and the limit is 128 MiB"), (folder.path(), "is a folder")]
    {
        let mut diagnostics = Diagnostics::new();
        assert_eq!(read_text(path, &mut diagnostics), None);
        assert_mentions(&diagnostics.to_string(), expected);
    }
}

#[test]
fn a_table_is_found_in_any_case_but_only_once() {
    let folder = Folder::new();
    let find = || find_table(folder.path(), "buses").map_err(|error| error.to_string());
    assert_eq!(find(), Ok(None));
    folder.file("buses.xls", "");
    assert_mentions(&find().unwrap_err(), "save it as buses.csv or buses.xlsx");
    let path = folder.file("Buses.XLSX", "");
    assert_eq!(find(), Ok(Some(path)));
    folder.file("buses.tsv", "");
    assert_mentions(&find().unwrap_err(), "keep only one");
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn grouped_numbers_equal_the_standard_parser(
        whole in 1_u64..1_000_000_000_000,
        cents in 0..100,
        (group, mark) in prop::sample::select(vec![(",", '.'), (".", ','), ("\u{a0}", ','), ("'", '.')]),
    ) {
        let digits = whole.to_string();
        let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        let text = format!("bus;peak_load_mw\na;{}{mark}{cents:02}", groups.join(group));
        prop_assert_eq!(read_buses(text).0.unwrap()[0].1, format!("{whole}.{cents:02}").parse::<f64>().unwrap());
    }
}
