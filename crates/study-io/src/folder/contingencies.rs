//! The table of contingencies and priced outages.

use std::collections::HashSet;

use stormgrid_grid_model::{BranchId, Contingency, GridData, HardeningId, Outage, PricedOutage};

use super::cells::Cells;
use super::id_list::Unreadable;
use super::outages::{Elements, Hardenings};
use super::reader::Reader;
use super::schema::{CONTINGENCIES, HARDENING};
use crate::config::StudyFormat;
use crate::diagnostic::{Diagnostics, nearest, quoted};

/// Room for thousands of ids.
const MAX_LIST_BYTES: usize = 1 << 20;

/// A row with a probability is priced; one without must be survived.
pub(super) fn read(reader: &mut Reader, elements: &Elements, data: &mut GridData) {
    let hardenings = Hardenings::new(data, reader.has_all_of(&[&HARDENING]));
    let reads_hardening = reader.format >= HARDENING.since;
    let mut doubts =
        Doubts { of_shared_ids: reader.format >= StudyFormat::Second, of_unread_hardening: true };
    let (mut survived_rows, mut priced_rows) = (Vec::new(), Vec::new());
    reader.read(&CONTINGENCIES, |cells| {
        let mut contingency = Contingency::new(cells.id("contingency"), outages(cells, elements));
        doubts.shared_id(cells, &contingency, elements, data);
        if reads_hardening {
            contingency.averted_by = averted_by(cells, &hardenings);
            warn_of_stray_hardening(cells, &contingency, data);
        } else {
            doubts.unread_hardening(cells);
        }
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

fn outages(cells: &mut Cells, elements: &Elements) -> Vec<Outage> {
    if !cells.is_filled("outages") && cells.columns.contains_key("outages") {
        cells.warn("outages", "is empty, so nothing fails in this contingency");
    }
    let Elements { branch_names, generator_names, .. } = elements;
    let unknown = |id: &str, so_far: &Diagnostics| {
        let is_like_a_generator = nearest(id, generator_names.suggestions(so_far)).is_some()
            && nearest(id, branch_names.suggestions(so_far)).is_none();
        let names = if is_like_a_generator { generator_names } else { branch_names };
        let hint = if id.contains('#') { " (only candidates have builds, which count from #1)" } else { "" };
        branch_names.are_complete.then(|| names.unknown(id, so_far) + hint)
    };
    list(cells, "outages", |text| elements.parse(text), unknown)
}

fn averted_by(cells: &mut Cells, hardenings: &Hardenings) -> Vec<HardeningId> {
    let unknown =
        |id: &str, so_far: &Diagnostics| hardenings.0.are_complete.then(|| hardenings.0.unknown(id, so_far));
    list(cells, "averted_by", |text| hardenings.parse(text), unknown)
}

/// A cell's ids. `unknown` gives the cause for one that `parse` does not know, unless that follows from another error.
fn list<Id>(
    cells: &mut Cells,
    column: &str,
    parse: impl Fn(&str) -> Result<Vec<Id>, Unreadable<'_>>,
    unknown: impl Fn(&str, &Diagnostics) -> Option<String>,
) -> Vec<Id> {
    let text = cells.optional_id(column).unwrap_or_default();
    if text.len() > MAX_LIST_BYTES {
        cells.fail(column, format!("has {} characters, above the limit of {MAX_LIST_BYTES}", text.len()));
        return Vec::new();
    }
    match parse(&text) {
        Ok(ids) => return ids,
        Err(Unreadable::Ambiguous) => {
            cells.fail(column, r##"can be read in several ways; put each id in quotes, as in "a b" "c"#2"##);
        }
        Err(Unreadable::Unknown(ids)) => {
            for id in ids {
                let Some(cause) = unknown(id, cells.diagnostics) else { continue };
                cells.fail(
                    column,
                    cause + if id.contains([',', ';']) { " (ids are separated by spaces)" } else { "" },
                );
            }
        }
    }
    Vec::new()
}

fn warn_of_stray_hardening(cells: &mut Cells, contingency: &Contingency, data: &GridData) {
    if contingency.averted_by.is_empty() || cells.diagnostics.has_errors() {
        return;
    }
    let failing: HashSet<BranchId> =
        contingency.outages.iter().filter_map(|outage| outage.branch()).collect();
    let mut listed = contingency.averted_by.iter().map(|id| &data.hardenings[id.index()]);
    if let Some(stray) = listed.find(|hardening| !failing.contains(&hardening.line)) {
        let (name, line) = (quoted(&stray.name), quoted(data.branch_name(stray.line).unwrap_or_default()));
        cells.warn(
            "averted_by",
            format!("{name} averts nothing here, since its line {line} is not among the outages"),
        );
    }
}

/// Which warnings are still to be given. Each would otherwise repeat on every row.
struct Doubts {
    of_shared_ids: bool,
    of_unread_hardening: bool,
}

impl Doubts {
    fn shared_id(
        &mut self,
        cells: &mut Cells,
        contingency: &Contingency,
        elements: &Elements,
        data: &GridData,
    ) {
        let names = contingency.outages.iter().filter_map(|outage| data.branch_name(outage.branch()?));
        let shared = names
            .take_while(|_| self.of_shared_ids)
            .find(|name| elements.generator_names.index_of(name).is_some());
        if let Some(name) = shared {
            self.of_shared_ids = false;
            let cause = format!(
                "{} is the id of both a line and a generator, and is read as the line; for the generator, end it \
                 with #generator",
                quoted(name)
            );
            cells.warn("outages", cause);
        }
    }

    fn unread_hardening(&mut self, cells: &mut Cells) {
        if cells.is_filled("averted_by") && std::mem::take(&mut self.of_unread_hardening) {
            cells.warn("averted_by", "is not read in format 1; set format = 2 in study.toml");
        }
    }
}
