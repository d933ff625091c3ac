//! Where buses are.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostics, quoted};
use crate::table::{Column, Row, Table};

const BUS_NAMES: &[&str] =
    &["bus", "bus_id", "bus_i", "bus_number", "bus_num", "number", "id", "node", "name"];
const LATITUDE_NAMES: &[&str] = &["latitude", "lat", "y"];
const LONGITUDE_NAMES: &[&str] = &["longitude", "lon", "long", "lng", "x"];

/// One row of a table of positions.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BusPosition {
    /// The bus's id.
    pub bus: String,
    /// Degrees north, from -90 to 90.
    pub latitude: f64,
    /// Degrees east, from -180 to 180.
    pub longitude: f64,
    /// The row that gave it, for messages.
    pub row: usize,
}

/// Reads the columns `bus`, `latitude` and `longitude`, or their usual short names, in the file's order.
pub fn read_positions(path: &Path, diagnostics: &mut Diagnostics) -> Option<Vec<BusPosition>> {
    diagnostics.unless_errors(|diagnostics| {
        let names = [BUS_NAMES, LATITUDE_NAMES, LONGITUDE_NAMES];
        let table = Table::read(path, &names.concat(), diagnostics)?;
        let columns = names.map(|names| {
            names
                .iter()
                .find_map(|name| table.column(name))
                .or_else(|| table.required_column(names[0], diagnostics))
        });
        let columns = [columns[0]?, columns[1]?, columns[2]?];
        let mut first_rows = HashMap::new();
        let mut positions = Vec::new();
        for row in table.rows() {
            let Some(position) = position(row, columns, diagnostics) else { continue };
            let first_row = *first_rows.entry(position.bus.clone()).or_insert(position.row);
            if first_row != position.row {
                let cause = format!("the bus {} is also in row {first_row}", quoted(&position.bus));
                diagnostics.push(row.error(columns[0], cause));
            }
            positions.push(position);
        }
        Some(positions)
    })
}

fn position(row: Row, [bus, north, east]: [Column; 3], diagnostics: &mut Diagnostics) -> Option<BusPosition> {
    if row.is_missing(north) && row.is_missing(east) {
        diagnostics.push(row.warning(bus, format!("the bus {} has no position", quoted(row.text(bus)))));
        return None;
    }
    let bus = row.id(bus, diagnostics);
    let [latitude, longitude] = [(north, -90.0..=90.0), (east, -180.0..=360.0)].map(|(column, allowed)| {
        let degrees = row.number(column, diagnostics)?;
        let outside = || {
            row.error(
                column,
                format!("{degrees} is outside {} to {} degrees", allowed.start(), allowed.end()),
            )
        };
        diagnostics.record(allowed.contains(&degrees).then_some(degrees).ok_or_else(outside))
    });
    let longitude = longitude.map(|degrees| if degrees > 180.0 { degrees - 360.0 } else { degrees });
    Some(BusPosition { bus: bus?, latitude: latitude?, longitude: longitude?, row: row.row_number() })
}
