//! The rows of generators, wind sites and storage sites.

use stormgrid_grid_model::limits::MAX_SEGMENTS;
use stormgrid_grid_model::{Generator, StorageSite, WindSite};

use super::cells::Cells;
use super::names::Names;
use super::reader::Reader;
use super::schema::{GENERATORS, cost_column, width_column};
use crate::config::StudyFormat;
use crate::diagnostic::unsupported;
use crate::table::Table;

pub(super) fn generators(reader: &mut Reader, buses: &Names) -> Vec<Generator> {
    let Some(table) = reader.open(&GENERATORS) else { return Vec::new() };
    let (prices, widths) = (numbered_columns(&table, cost_column), numbered_columns(&table, width_column));
    // The next number too, so that a misspelling of it gets a suggestion.
    let next = [cost_column(prices.len() + 1), width_column(widths.len() + 1)];
    let mut further = [prices.as_slice(), &widths, &next].concat();
    let reserved = ["first_stage", "last_stage"].into_iter().filter(|_| reader.format >= StudyFormat::Second);
    for column in reserved.filter_map(|name| table.column(name)) {
        let filled = table.rows().find(|row| !row.text(column).is_empty());
        let cause = unsupported("let generators enter or retire by stage");
        reader.diagnostics.extend(filled.map(|row| row.error(column, cause)));
        further.push(table.heading(column).to_owned());
    }
    reader.read_rows(&GENERATORS, &table, &further, |cells| {
        let (name, bus, max_mw) = (cells.id("generator"), cells.bus("bus", buses), cells.number("max_mw"));
        let mut unit = Generator::new(name, bus, max_mw, 0.0);
        unit.min_mw = cells.number_or("min_mw", 0.0);
        unit.ramp_up_mw_per_h = cells.optional_number("ramp_up_mw_per_h");
        unit.ramp_down_mw_per_h = cells.optional_number("ramp_down_mw_per_h");
        unit.cost_usd_per_mwh = leading_numbers(cells, &prices, 1);
        unit.segment_mw = leading_numbers(cells, &widths, 0);
        unit.no_load_usd_per_h = cells.number_or("no_load_usd_per_h", 0.0);
        unit.must_run = cells.flag_or("must_run", false);
        unit.in_service = cells.flag_or("in_service", true);
        unit
    })
}

/// The names from number 1 to the highest that the table has. One past the limit counts, so that it is refused.
fn numbered_columns(table: &Table, name: fn(usize) -> String) -> Vec<String> {
    let highest = (1..=MAX_SEGMENTS + 1).rfind(|&number| table.column(&name(number)).is_some());
    (1..=highest.unwrap_or(0)).map(name).collect()
}

/// The numbers up to the last filled column, and at least `fewest`. A row may end early, but not skip one.
fn leading_numbers(cells: &mut Cells, columns: &[String], fewest: usize) -> Vec<f64> {
    let filled = columns.iter().rposition(|name| cells.is_filled(name)).map_or(0, |last| last + 1);
    let number = |(index, name): (usize, &String)| {
        if index + 1 < filled && !cells.is_filled(name) {
            cells.fail(name, format!("needs a number, because {} has one", columns[filled - 1]));
            return 0.0;
        }
        cells.number(name)
    };
    columns.iter().enumerate().take(filled.max(fewest)).map(number).collect()
}

pub(super) fn wind_site(cells: &mut Cells, buses: &Names) -> WindSite {
    let mut site = WindSite::new(cells.bus("bus", buses), cells.number("max_mw"));
    site.existing_mw = cells.number_or("existing_mw", 0.0);
    site.musd_per_mw = cells.optional_number("musd_per_mw");
    site.curtailment_usd_per_mwh = cells.optional_number("curtailment_usd_per_mwh");
    site.profile = cells.optional_id("profile");
    site
}

pub(super) fn storage_site(cells: &mut Cells, buses: &Names) -> StorageSite {
    let mut site = StorageSite::new(cells.bus("bus", buses), cells.number("max_mw"), cells.number("max_mwh"));
    site.existing_mw = cells.number_or("existing_mw", 0.0);
    site.existing_mwh = cells.number_or("existing_mwh", 0.0);
    site.musd_per_mw = cells.optional_number("musd_per_mw");
    site.musd_per_mwh = cells.optional_number("musd_per_mwh");
    site
}
