//! Numbers as people read them, in summaries, explanations, tables and pages alike.

/// With this many decimals, and never a negative zero.
pub fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let is_negative = value < 0.0 && digits.bytes().any(|digit| digit > b'0');
    if is_negative { format!("-{digits}") } else { digits }
}

/// With this many significant digits, or all the whole ones, but at most `most_decimals` and no trailing zero.
pub fn significant(value: f64, digits: u8, most_decimals: u8) -> String {
    let decimals = (f64::from(digits) - 1.0 - value.abs().log10().floor()).clamp(0.0, most_decimals.into());
    let text = fixed(value, decimals as usize);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

/// A number's text with commas between its thousands.
pub fn grouped(number: &str) -> String {
    let (sign, digits) = number.split_at(usize::from(number.starts_with('-')));
    let (whole, rest) =
        digits.split_at(digits.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(digits.len()));
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{sign}{}{rest}", groups.join(","))
}

/// A share as a percentage. One that is nearly none or all does not read as exactly that.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        value if value > 0.0 && value < 1e-4 => "<0.0001%".into(),
        value if value > 99.9 && value < 100.0 - 1e-9 => ">99.9%".into(),
        value => grouped(&significant(value, 3, 4)) + "%",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_match_values_written_by_hand() {
        assert_eq!([fixed(-0.001, 1), fixed(-0.06, 1), fixed(999.996, 2)], ["0.0", "-0.1", "1000.00"]);
        let four_digits = [0.0, -1e-9, 0.012_345_6, 99.999, 123_456.7].map(|value| significant(value, 4, 7));
        assert_eq!(four_digits, ["0", "0", "0.01235", "100", "123457"]);
        assert_eq!(
            ["-123456.7891", "123", "1234", "inf"].map(grouped),
            ["-123,456.7891", "123", "1,234", "inf"]
        );
    }
}
