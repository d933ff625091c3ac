//! Numbers, names and lists as people read them.

use stormgrid_results::numbers;

/// Stands for a figure that is unknown or not finite.
pub(crate) const UNKNOWN: &str = "–";
/// Smaller capacities and energies are a solver's noise.
pub(crate) const NEGLIGIBLE: f64 = 0.05;
const LONGEST_NAME: usize = 60;

/// A number with fixed decimals and separated thousands.
pub(crate) fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    typeset(value.into(), |value| numbers::fixed(value, decimals))
}

/// A number with about three significant digits, and all of its whole part.
pub(crate) fn rounded(value: impl Into<Option<f64>>) -> String {
    typeset(value.into(), |value| numbers::significant(value, 3, 4))
}

/// A share as a percentage. A tiny one does not read as zero.
pub(crate) fn percent(share: impl Into<Option<f64>>) -> String {
    typeset(share.into(), numbers::percent)
}

fn typeset(value: Option<f64>, digits: impl Fn(f64) -> String) -> String {
    match value.filter(|value| value.is_finite()) {
        None => UNKNOWN.into(),
        Some(value) if value.abs() >= 1e12 => format!("{value:.2e}"),
        Some(value) => numbers::grouped(&digits(value)).replace('-', "−"),
    }
}

/// A share as a percentage with one decimal, for columns.
pub(crate) fn aligned_percent(share: impl Into<Option<f64>>) -> String {
    let known = share.into().map(|share| 100.0 * share).filter(|value| value.is_finite());
    known.map_or_else(|| UNKNOWN.into(), |value| format!("{}%", fixed(value, 1)))
}

pub(crate) fn money(cost_musd: impl Into<Option<f64>>) -> String {
    let known = cost_musd.into().filter(|cost| cost.is_finite());
    known.map_or_else(|| UNKNOWN.into(), |cost| format!("{}\u{a0}M$", fixed(cost, 2)))
}

pub(crate) fn yes_or_no(answer: bool) -> String {
    if answer { "yes" } else { "no" }.into()
}

/// A count with its noun, such as `1 bus` or `2 buses`.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", fixed(count as f64, 0), if count == 1 { one } else { many })
}

pub(crate) fn clipped(text: &str, most_characters: usize) -> String {
    match text.char_indices().nth(most_characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

/// A user's id, short enough for a sentence or a cell.
pub(crate) fn name(id: &str) -> String {
    clipped(id, LONGEST_NAME)
}

/// The first items with commas, and how many more there are.
pub(crate) fn listed(items: impl IntoIterator<Item = impl AsRef<str>>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(|item| name(item.as_ref())).collect();
    match items.count() {
        0 if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), fixed(more as f64, 0)),
    }
}

/// Up to `most` indices below `count`, evenly spread and with both ends.
pub(crate) fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let shown = count.min(most);
    (0..shown).map(move |index| index * (count - 1) / (shown - 1).max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_match_values_written_by_hand() {
        assert_eq!(fixed(-1_234_567.891, 2), "−1,234,567.89");
        assert_eq!(fixed(999.996, 2), "1,000.00");
        assert_eq!(fixed(-0.001, 1), "0.0");
        assert_eq!([0.0, 0.012_34, 10.0, 99.99, 1200.4].map(rounded), ["0", "0.0123", "10", "100", "1,200"]);
        assert_eq!([0.0039, 1e-9, 0.9999, 1.0].map(percent), ["0.39%", "<0.0001%", ">99.9%", "100%"]);
        assert_eq!([rounded(f64::NAN), percent(f64::INFINITY), money(None)], [UNKNOWN; 3]);
    }

    #[test]
    fn a_spread_keeps_both_ends() {
        assert_eq!(spread(50, 3).collect::<Vec<_>>(), [0, 24, 49]);
        assert_eq!(spread(2, 8).collect::<Vec<_>>(), [0, 1]);
        assert_eq!(spread(0, 8).count(), 0);
    }
}
