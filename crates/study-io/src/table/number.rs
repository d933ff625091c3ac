//! Numbers in either decimal convention.
//!
//! Most spellings have one meaning only. `1,234` and `1.234` have two, and take theirs from the other
//! numbers of their column or, failing that, their file.

use std::borrow::Cow;

use super::cells::{CellKind, Cells};
use super::delimited::NO_DELIMITER;
use crate::diagnostic::quoted;

/// Marks that only ever group digits.
const GROUPING_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const CURRENCY_SIGNS: [char; 3] = ['$', '€', '£'];

/// The decimal marks for which there is evidence.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Convention {
    point: bool,
    comma: bool,
}

impl Convention {
    pub(super) const POINT: Self = Self { point: true, comma: false };

    fn join(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma }
    }
}

/// What the numbers of one column show.
#[derive(Clone, Copy, Default)]
struct Evidence {
    convention: Convention,
    numbers: usize,
    words: usize,
    has_unclear_comma: bool,
}

impl Evidence {
    fn add(&mut self, text: &str) {
        if !text.contains(['.', ',']) {
            let is_word = text.starts_with(char::is_alphabetic);
            *(if is_word { &mut self.words } else { &mut self.numbers }) += usize::from(!text.is_empty());
            return;
        }
        let [point, comma] = ['.', ','].map(|mark| read(text, mark).is_some());
        *(if point || comma { &mut self.numbers } else { &mut self.words }) += 1;
        self.has_unclear_comma |= point && comma && text.contains(',');
        self.convention = self.convention.join(Convention { point: point && !comma, comma: comma && !point });
    }
}

/// The convention of each column, and the first column, if any, whose commas are only presumed to group
/// thousands. `delimiter` is `None` for a workbook.
pub(super) fn conventions(cells: &Cells, delimiter: Option<u8>) -> (Vec<Convention>, Option<usize>) {
    let mut columns = vec![Evidence::default(); cells.width(0)];
    for row in 1..cells.len() {
        for (column, evidence) in columns.iter_mut().enumerate().take(cells.width(row)) {
            if let (text, CellKind::Text) = cells.get(row, column) {
                evidence.add(text);
            }
        }
    }
    let numeric = columns.iter().filter(|column| column.numbers > column.words);
    let file = numeric.fold(Convention::default(), |file, column| file.join(column.convention));
    if delimiter == Some(b',') && file == Convention::default() {
        let is_presumed = |column: &Evidence| column.has_unclear_comma && column.convention == file;
        let decide = |column: &Evidence| column.convention.join(Convention::POINT);
        return (columns.iter().map(decide).collect(), columns.iter().position(is_presumed));
    }
    // Where commas separate the cells, a point is the decimal mark unless the file shows otherwise.
    let suggests_point = matches!(delimiter, Some(b',' | NO_DELIMITER));
    let decide = |column: &Evidence| match (column.convention, suggests_point && !column.has_unclear_comma) {
        (own, _) if own != Convention::default() => own,
        (_, true) => file.join(Convention::POINT),
        (_, false) => file,
    };
    (columns.iter().map(decide).collect(), None)
}

/// A finite number, or why `text` is none.
pub(super) fn parse(text: &str, convention: Convention) -> Result<f64, String> {
    let value = match (read(text, '.'), read(text, ',')) {
        (Some(point), Some(comma)) if point != comma => match (convention.point, convention.comma) {
            (true, false) => point,
            (false, true) => comma,
            _ => return Err(ambiguity(text, point, comma)),
        },
        (Some(value), _) | (_, Some(value)) => value,
        (None, None) if text.parse::<f64>().is_ok() => f64::NAN,
        (None, None) => return Err(format!("{} is not a number", quoted(text))),
    };
    if value.is_finite() { Ok(value) } else { Err(format!("{} is not a finite number", quoted(text))) }
}

fn ambiguity(text: &str, point: f64, comma: f64) -> String {
    let (whole, fraction) = if point.abs() > comma.abs() { (point, comma) } else { (comma, point) };
    format!(
        "{} is ambiguous: the file does not show whether its decimal mark is a point or a comma; write {whole} \
         or {fraction:.4}",
        quoted(text)
    )
}

/// The value of `text` if `decimal_mark` is its decimal mark.
fn read(text: &str, decimal_mark: char) -> Option<f64> {
    let is_plain = |byte: u8| byte.is_ascii_digit() || byte == b'-' || (byte == b'.' && decimal_mark == '.');
    if text.bytes().all(is_plain)
        && let Ok(value) = text.parse()
    {
        return Some(value);
    }
    let text = with_ascii_forms(text);
    let text = text.as_ref();
    let (text, scale) = text.strip_suffix('%').map_or((text, 0), |rest| (rest, -2));
    let (sign, text) = split_sign(text.trim_matches(CURRENCY_SIGNS).trim());
    let text = text.trim_start_matches(CURRENCY_SIGNS);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(decimal_mark).unwrap_or((mantissa, ""));
    let is_grouped = |mark: char| mantissa.len() == text.len() && is_grouped_by(whole, mark);
    let other_mark = if decimal_mark == '.' { ',' } else { '.' };
    if !is_digits(fraction)
        || !(is_digits(whole) || is_grouped(other_mark) || GROUPING_MARKS.into_iter().any(is_grouped))
    {
        return None;
    }
    let (exponent_sign, exponent) = split_sign(exponent);
    let exponent = format!("{exponent_sign}{exponent}").parse::<i32>().ok()?.saturating_add(scale);
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    // Shifting the exponent makes 7% the very same number as 0.07, which a division would not.
    format!("{sign}{whole}.{fraction}e{exponent}").parse().ok()
}

/// East Asian keyboards type full-width digits and signs.
fn with_ascii_forms(text: &str) -> Cow<'_, str> {
    const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;
    let narrow = |character: char| match character {
        '！'..='～' => char::from((character as u32 - FULL_WIDTH_OFFSET) as u8),
        _ => character,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() }
}

fn split_sign(text: &str) -> (&'static str, &str) {
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match text.strip_prefix(['-', '−', '–']).or(bracketed).or(text.strip_suffix('-')) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// In threes, or in twos and a last three as in India.
fn is_grouped_by(whole: &str, mark: char) -> bool {
    let Some((first, rest)) = whole.split_once(mark) else { return false };
    let (middle, last) = rest.rsplit_once(mark).map_or((None, rest), |(middle, last)| (Some(middle), last));
    let has_size = |group: &str, size: usize| group.len() == size && is_digits(group);
    let is_regular = |size: usize| {
        (1..=size).contains(&first.len())
            && middle.is_none_or(|middle| middle.split(mark).all(|group| has_size(group, size)))
    };
    is_digits(first)
        && !first.starts_with('0')
        && has_size(last, 3)
        && (is_regular(3) || (mark == ',' && is_regular(2)))
}
