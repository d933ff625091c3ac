//! The table of contingencies and priced outages.

use stormgrid_grid_model::{Contingency, GridData, Outage, PricedOutage};

use super::cells::Cells;
use super::outages::{Branches, Unreadable};
use super::reader::Reader;
use super::schema::{CANDIDATES, CONTINGENCIES, LINES, LINKS};

/// Room for thousands of ids.
const MAX_LIST_BYTES: usize = 1 << 20;

/// A row with a probability is priced; one without must be survived.
pub(super) fn read(reader: &mut Reader, data: &mut GridData) {
    let branches = Branches::new(data, reader.has_all_of(&[&LINES, &LINKS, &CANDIDATES]));
    let (mut survived_rows, mut priced_rows) = (Vec::new(), Vec::new());
    reader.read(&CONTINGENCIES, |cells| {
        let contingency = Contingency::new(cells.id("contingency"), outages(cells, &branches));
        if let Some(probability) = cells.optional_number("probability") {
            data.priced_outages.push(PricedOutage::new(contingency, probability));
            priced_rows.push(cells.row.row_number());
        } else {
            data.contingencies.push(contingency);
            survived_rows.push(cells.row.row_number());
        }
    });
    reader.locations.regroup(&CONTINGENCIES, vec![survived_rows, priced_rows]);
}

fn outages(cells: &mut Cells, branches: &Branches) -> Vec<Outage> {
    let text = cells.optional_id("outages").unwrap_or_default();
    if text.len() > MAX_LIST_BYTES {
        cells.fail("outages", format!("has {} characters, above the limit of {MAX_LIST_BYTES}", text.len()));
        return Vec::new();
    }
    if !cells.is_filled("outages") && cells.columns.contains_key("outages") {
        cells.warn("outages", "is empty, so nothing fails in this contingency");
    }
    match branches.parse(&text) {
        Ok(outages) => return outages,
        Err(Unreadable::Ambiguous) => {
            cells.fail(
                "outages",
                r##"can be read in several ways; put each id in quotes, as in "a b" "c"#2"##,
            );
        }
        Err(Unreadable::Unknown(ids)) if branches.names.are_complete => {
            for id in ids {
                cells.fail("outages", unknown(id, branches, cells));
            }
        }
        Err(Unreadable::Unknown(_)) => {}
    }
    Vec::new()
}

fn unknown(id: &str, branches: &Branches, cells: &Cells) -> String {
    let hint = match id.contains([',', ';']) {
        true => " (ids are separated by spaces)",
        false if id.contains('#') => " (only candidates have builds, which count from #1)",
        false => "",
    };
    branches.names.unknown(id, cells.diagnostics) + hint
}
