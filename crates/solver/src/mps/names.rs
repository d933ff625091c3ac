//! Names that any MPS reader takes.

use std::collections::HashSet;

/// Readers stop at 255 bytes; this leaves room for a suffix.
const LONGEST_BYTES: usize = 240;
/// Words that the file uses itself, or that readers take for the start of a section, in either case.
const RESERVED: &str = "BND BOUNDS COLUMNS CONSTANT COST CSECTION DELAYEDROWS ENDATA GENCONS INDICATORS MARKER MAX \
    MAXIMIZE MIN MINIMIZE MODELCUTS NAME OBJSENSE PWLCON PWLNAM PWLOBJ QCMATRIX QMATRIX QSECTION QUADOBJ RANGES RHS \
    RNG ROWS SETS SOS USERCUTS";

/// `count` distinct names: those given where possible, `prefix` and the position where none is given, and with
/// `~` and the position after one that is taken.
pub(super) fn distinct(given: &[String], count: usize, prefix: char) -> Vec<String> {
    let reserved: HashSet<&str> = RESERVED.split_whitespace().collect();
    let mut taken = HashSet::with_capacity(count);
    let name_at = |index: usize| {
        let name = given.get(index).filter(|name| !name.is_empty());
        let name = name.map_or_else(|| format!("{prefix}{index}"), |name| sanitised(name));
        let is_free = !reserved.contains(name.to_ascii_uppercase().as_str()) && taken.insert(name.clone());
        if is_free { name } else { format!("{name}~{index}") }
    };
    (0..count).map(name_at).collect()
}

/// Replaces spaces, quotes, the marks that start comments, and `~`, which thereby stays free for suffixes.
fn sanitised(name: &str) -> String {
    let is_safe =
        |letter: char| letter.is_alphanumeric() || (letter.is_ascii_graphic() && !"*$'\"~".contains(letter));
    let name = &name[..name.floor_char_boundary(LONGEST_BYTES)];
    name.chars().map(|letter| if is_safe(letter) { letter } else { '_' }).collect()
}
