//! Reference figures, read from the Markdown tables that publish them.

use anyhow::{Context, Result};

/// The cell under the heading `column`, in the row whose first cell names `row` in backticks.
pub fn cell<'a>(markdown: &'a str, row: &str, column: &str) -> Result<&'a str> {
    let lines: Vec<Vec<&str>> = markdown.lines().map(cells).collect();
    let quoted = format!("`{row}`");
    let found = lines.split(Vec::is_empty).find_map(|table| {
        let index = table.first()?.iter().position(|heading| heading.eq_ignore_ascii_case(column))?;
        table.iter().find(|cells| cells[0].contains(&quoted))?.get(index).copied()
    });
    found.with_context(|| format!("no table in the README gives `{column}` for `{row}`"))
}

/// None for a line outside a table.
fn cells(line: &str) -> Vec<&str> {
    line.strip_prefix('|').map_or_else(Vec::new, |rest| rest.split('|').map(str::trim).collect())
}

/// A number that may have commas between its thousands.
pub fn number(text: &str) -> Result<f64> {
    text.replace(',', "").parse().with_context(|| format!("`{text}` is not a number"))
}

pub fn range(text: &str) -> Result<(f64, f64)> {
    let (least, most) = text.split_once(" to ").with_context(|| format!("`{text}` is not a range"))?;
    Ok((number(least)?, number(most)?))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const README: &str = "| Name | About |\n|---|---|\n| `grid` | Words |\n\n\
        | Name | Cost | Span |\n|---|---|---|\n| `grid-b`, `grid-c` (odd) | 1,234.5 | 1 to 2 |\n| `grid` | 7 | 3 to 4.5 |";

    #[test]
    fn cells_are_found_by_whole_name_in_the_right_table() {
        assert_eq!(number(cell(README, "grid-c", "cost").unwrap()).unwrap(), 1234.5);
        assert_eq!(range(cell(README, "grid", "span").unwrap()).unwrap(), (3.0, 4.5));
        assert!(cell(README, "grid-d", "cost").is_err());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn printed_ranges_are_read_back(least in 0.0..1e7, most in 0.0..1e7) {
            let table = format!("| Name | Span |\n|---|---|\n| `grid` | {least} to {most} |");
            prop_assert_eq!(range(cell(&table, "grid", "span").unwrap()).unwrap(), (least, most));
        }
    }
}
