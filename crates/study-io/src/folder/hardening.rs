//! The table of ways to harden lines.

use stormgrid_grid_model::{BranchId, GridData, Hardening, LineId};

use super::outages::Elements;
use super::reader::Reader;
use super::schema::HARDENING;

pub(super) fn read(reader: &mut Reader, elements: &Elements, data: &GridData) -> Vec<Hardening> {
    reader.read(&HARDENING, |cells| {
        let name = cells.id("hardening");
        let line = cells.reference("line", &elements.branch_names).and_then(|index| elements.branch(index));
        let mut hardening =
            Hardening::new(name, line.unwrap_or(BranchId::Line(LineId::from_index(usize::MAX))));
        hardening.cost_musd = cells.optional_number("cost_musd");
        hardening.musd_per_km = cells.optional_number("musd_per_km");
        hardening.lifetime_years = cells.optional_number("lifetime_years");
        hardening.line_curve = cells.optional_id("line_curve");
        hardening.tower_curve = cells.optional_id("tower_curve");
        let length_km = data.branch_length_km(hardening.line);
        if let (Some(cost_musd), Some(musd_per_km), Some(length_km)) =
            (hardening.cost_musd, hardening.musd_per_km, length_km)
            && (musd_per_km * length_km - cost_musd).abs() > 0.01 * cost_musd
        {
            cells.warn("musd_per_km", "is ignored, since this row has a cost_musd, which differs from it");
        }
        hardening
    })
}
