//! Keeping ids as text on their way through a spreadsheet.

/// Longer whole numbers are shown, and saved again, as `1.23E+11`.
const MAX_PLAIN_DIGITS: usize = 11;
/// The months, in lower case.
pub(crate) const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The id, behind an apostrophe if a spreadsheet would change it.
pub(super) fn guard(id: &str) -> String {
    if is_at_risk(id) { format!("'{id}") } else { id.to_owned() }
}

/// Undoes [`guard`], and the `="007"` that other programs write to the same end.
pub(super) fn unguard(cell: &str) -> &str {
    let formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let guarded = cell.strip_prefix('\'').filter(|id| is_at_risk(id));
    guarded.or(formula.filter(|id| !id.is_empty() && !id.contains('"'))).unwrap_or(cell)
}

fn is_at_risk(id: &str) -> bool {
    // Apostrophes of the id's own must not be mistaken for the guard.
    let id = id.trim_start_matches('\'');
    id.starts_with(['=', '+', '-', '@', '#', '＝', '＋', '－', '＠'])
        || id.starts_with(char::is_whitespace)
        || ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(id))
        || (resembles_value(id) && !is_plain_integer(id))
}

fn is_plain_integer(id: &str) -> bool {
    id == "0"
        || (id.len() <= MAX_PLAIN_DIGITS
            && !id.starts_with('0')
            && id.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Digits among the punctuation and words of numbers, dates and times.
fn resembles_value(id: &str) -> bool {
    let starts_with_digit = id.trim_start_matches('.').starts_with(|first: char| first.is_ascii_digit());
    let is_value_word = |word: &str| {
        let word = word.to_ascii_lowercase();
        (word.len() >= 3 && MONTHS.iter().any(|month| month.starts_with(&word)))
            || (starts_with_digit && ["e", "t", "am", "pm"].contains(&word.as_str()))
    };
    id.contains(|character: char| character.is_ascii_digit())
        && id
            .split(|character: char| character.is_ascii_digit() || " .,:/-+%$€£()".contains(character))
            .all(|word| word.is_empty() || is_value_word(word))
}
