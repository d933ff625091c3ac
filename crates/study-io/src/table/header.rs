//! Telling the header from the titles and comments above it.

use unicode_normalization::UnicodeNormalization;

use super::cells::trim;
use super::id;

/// How far down a header may stand.
pub(super) const SEARCHED_ROWS: usize = 100;

/// What two spellings of one heading share: `Peak Load (MW)` and `peak_load_mw` both give `peakloadmw`.
pub fn heading_key(heading: &str) -> String {
    let heading = id::unguard(trim(heading));
    let key: String = heading.nfkc().filter(|character| character.is_alphanumeric()).collect();
    if key.is_empty() { heading.to_owned() } else { key.to_lowercase() }
}

/// How much a row looks like the header. Earlier fields outrank later ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Likeness {
    expected_names: usize,
    is_no_comment: bool,
    /// The row below repeats no expected name, as it would below a title such as `Load, 2019`.
    is_above_data: bool,
    /// The row below has several cells, and this one names at least half of them.
    fits_next_row: bool,
    /// Several names, where a title has one.
    has_several_names: bool,
}

/// Judges rows against the expected names.
pub(super) struct Judge {
    keys: Vec<String>,
}

impl Judge {
    pub(super) fn new(expected: &[&str]) -> Self {
        Self { keys: expected.iter().map(|name| heading_key(name)).collect() }
    }

    /// `None` for an empty row. `next` is the row below.
    pub(super) fn likeness(&self, cells: &[&str], next: &[&str]) -> Option<Likeness> {
        let filled: Vec<&str> = cells.iter().map(|cell| trim(cell)).filter(|cell| !cell.is_empty()).collect();
        let keys: Vec<String> = filled.iter().map(|cell| heading_key(cell)).collect();
        Some(Likeness {
            is_no_comment: !filled.first()?.starts_with('#'),
            expected_names: self.keys.iter().filter(|key| keys.contains(key)).count(),
            is_above_data: !next
                .iter()
                .map(|cell| heading_key(cell))
                .any(|key| is_name(&key) && self.keys.contains(&key)),
            fits_next_row: filled.len() > 1 && next.len() > 1 && 2 * filled.len() >= next.len(),
            has_several_names: filled.len() > 1 || trim(cells.first()?).is_empty(),
        })
    }
}

/// A heading such as `1` may well come again as a value.
fn is_name(key: &str) -> bool {
    !key.bytes().all(|byte| byte.is_ascii_digit())
}

/// The first of the likeliest candidates.
pub(super) fn likeliest<T>(candidates: impl IntoIterator<Item = (Likeness, T)>) -> Option<(Likeness, T)> {
    candidates.into_iter().reduce(|best, other| if other.0 > best.0 { other } else { best })
}
