//! Tables with a row for each zone and time.

use std::collections::{BTreeMap, BTreeSet};

use super::hourly::HourlySource;
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::table::{Row, Table};

const MAX_ZONES: usize = 1000;
const VALUES_LISTED: usize = 12;

/// The rows that `source` asks for, in one group for each zone that it sums.
pub(super) fn groups<'a>(
    table: &'a Table,
    source: &HourlySource,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Vec<Row<'a>>>> {
    let mut rows: Vec<Row> = table.rows().collect();
    for (heading, wanted) in &source.rows_where {
        let column = table.required_column(heading, diagnostics)?;
        let found: BTreeSet<&str> = rows.iter().map(|row| row.text(column)).collect();
        let same_letters = || found.iter().find(|text| text.eq_ignore_ascii_case(wanted));
        let Some(&chosen) = found.get(wanted.as_str()).or_else(same_letters) else {
            let listed: Vec<String> = found.into_iter().take(VALUES_LISTED).map(quoted).collect();
            let cause = format!("no row has {}; among its values are {}", quoted(wanted), listed.join(", "));
            diagnostics.push(Diagnostic::error(table.path(), cause).in_column(table.heading(column)));
            return None;
        };
        rows.retain(|row| row.text(column) == chosen);
    }
    let Some(heading) = source.sum_over.as_ref().filter(|_| !rows.is_empty()) else {
        return Some(vec![rows]);
    };
    let column = table.required_column(heading, diagnostics)?;
    let mut zones: BTreeMap<&str, Vec<Row>> = BTreeMap::new();
    for row in rows {
        zones.entry(row.text(column)).or_default().push(row);
    }
    let cause = if zones.len() > MAX_ZONES {
        format!("has {} different values, and at most {MAX_ZONES} zones are summed", zones.len())
    } else if let Some(total) = zones.keys().find(|zone| zone.to_lowercase().contains("total")) {
        format!("has rows for {}, which the sum would count twice; pick those with where", quoted(total))
    } else {
        return Some(zones.into_values().collect());
    };
    diagnostics.push(Diagnostic::error(table.path(), cause).in_column(table.heading(column)));
    None
}

/// What to do about two rows of one time, with the column that tells them apart if there is one.
pub(super) fn advice(table: &Table, value_heading: &str, rows: [usize; 2]) -> String {
    let [one, other] = rows.map(|number| table.rows().find(|row| row.row_number() == number));
    let zone = one.zip(other).and_then(|(one, other)| {
        let differing = table.columns().filter(|(column, heading)| {
            *heading != value_heading && one.text(*column) != other.text(*column)
        });
        let is_number = |text: &str| text.parse::<f64>().is_ok();
        let (column, heading) = differing.min_by_key(|(column, _)| is_number(one.text(*column)))?;
        Some((quoted(heading), quoted(one.text(column))))
    });
    match zone {
        Some((heading, value)) => format!(
            "if the rows are for several zones, pick one with where = {{ {heading} = {value} }} in this series, or \
             add them up with sum_over = {heading}"
        ),
        None => "keep one row for each time".into(),
    }
}
