//! Damaged copies of good files give a valid grid or a refusal, and never a panic.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use stormgrid_study_io::import::Imported;

use super::pypsa::NETWORK;
use super::{import_file, import_files, matlab, matpower, psse, raw_records};
use crate::fixtures::mutations;

const SPLINTERS: [&str; 36] = [
    "",
    "0",
    "1",
    "-1",
    "4",
    "0.5",
    "NaN",
    "inf",
    "-Inf",
    "1e308",
    "-1e308",
    "1e-320",
    "99999999999999999999",
    "\n",
    ",",
    ";",
    "'",
    "\"",
    "]",
    "[",
    "%",
    "...",
    "é",
    "\n0\n",
    "(",
    ")",
    ":",
    "end",
    "if",
    "/",
    "[]",
    "1:1e4",
    "mpc.bus",
    "\n%{\n",
    "2",
    "3",
];

type Edits = Vec<(Index, &'static str)>;

fn edits() -> impl Strategy<Value = Edits> {
    prop::collection::vec((any::<Index>(), select(&SPLINTERS[..])), 1..4)
}

/// Replaces whole words, so that much of the damage gets past the syntax.
fn damaged(text: &str, edits: &Edits) -> String {
    let is_separator = |letter: char| letter.is_whitespace() || letter == ',';
    let mut pieces: Vec<String> = text.split_inclusive(is_separator).map(String::from).collect();
    for (place, splinter) in edits {
        let piece = place.get_mut(&mut pieces);
        piece.replace_range(..piece.trim_end_matches(is_separator).len(), splinter);
    }
    pieces.concat()
}

fn is_sound(outcome: &Result<Imported, String>) -> bool {
    match outcome {
        Ok(imported) => imported.grid.problems().is_empty(),
        Err(message) => message.contains("error: "),
    }
}

proptest! {
    #![proptest_config(mutations(400))]

    #[test]
    fn pypsa_survives_damage(file in 0..NETWORK.len(), edits in edits()) {
        let text = damaged(NETWORK[file].1, &edits);
        let mut files = NETWORK.to_vec();
        files[file].1 = &text;
        prop_assert!(is_sound(&import_files("", &files)));
    }

    #[test]
    fn matpower_survives_damage(edits in edits()) {
        for text in [matpower::QUIRKS, &matlab::with_code(&matlab::EQUIVALENT_CODE.join("\n"))] {
            prop_assert!(is_sound(&import_file("a.m", &damaged(text, &edits))));
        }
    }

    #[test]
    fn raw_survives_damage(edits in edits()) {
        for text in [psse::V33, psse::V35, raw_records::V30, raw_records::BOTH_DC_KINDS] {
            prop_assert!(is_sound(&import_file("a.raw", &damaged(text, &edits))));
        }
    }
}
