//! Warnings about islands that cannot balance, which make a study infeasible.

use stormgrid_grid_model::{BusId, Grid, Islands};

use super::note::Notes;

const TOLERANCE_MW: f64 = 1e-6;

pub(super) fn warn_of_imbalance(grid: &Grid, notes: &mut Notes) {
    let edges = (grid.lines.iter().filter(|line| line.in_service).map(|line| (line.from, line.to)))
        .chain(grid.links.iter().filter(|link| link.in_service).map(|link| (link.from, link.to)))
        .chain(grid.candidates.iter().map(|candidate| (candidate.from, candidate.to)));
    let islands = Islands::new(grid.buses.len(), edges);
    let mut shortage_mw = vec![0.0; islands.count()];
    for (index, load_mw) in grid.loads_mw(0, 0).into_iter().enumerate() {
        shortage_mw[islands.of(BusId::from_index(index))] += load_mw;
    }
    let mut surplus_mw: Vec<f64> = shortage_mw.iter().map(|load_mw| -load_mw).collect();
    for unit in grid.generators.iter().filter(|unit| unit.in_service) {
        shortage_mw[islands.of(unit.bus)] -= unit.max_mw;
        surplus_mw[islands.of(unit.bus)] += if unit.must_run { unit.min_mw } else { 0.0 };
    }
    for (site, share) in grid.wind_sites.iter().zip(grid.wind_shares(0, 0)) {
        shortage_mw[islands.of(site.bus)] -= share * site.existing_mw;
    }
    for (index, bus) in grid.buses.iter().enumerate() {
        let id = BusId::from_index(index);
        let imbalances =
            [(&shortage_mw, "load exceeds supply"), (&surplus_mw, "must-run output exceeds load")];
        for (excess_mw, cause) in imbalances.map(|(by_island, cause)| (by_island[islands.of(id)], cause)) {
            if islands.is_reference(id) && excess_mw > TOLERANCE_MW {
                let island = format!("by {excess_mw:.1} MW in the island of bus {}", bus.name);
                notes.warning(&format!("no plan exists as long as {cause}"), &island);
            }
        }
    }
}
