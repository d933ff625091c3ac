//! Candidates beside the lines that are congested or exposed.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use stormgrid_grid_model::limits::MAX_BUILDS;
use stormgrid_grid_model::{Candidate, GridData, Line};

use super::note::{Note, Notes};

/// A line is congested from this share of its limit.
const CONGESTED_LOADING: f64 = 0.99;
/// The length at which a line without one is priced.
const ASSUMED_LENGTH_KM: f64 = 50.0;
/// A shorter branch lies within a substation, and its length says nothing of its cost.
pub(super) const SUBSTATION_SIZE_KM: f64 = 1.0;

/// Candidates to append to a grid's own, and the assumptions behind them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Proposal {
    /// Each is named after its line, with the suffix `-new`.
    pub candidates: Vec<Candidate>,
    /// Assumed costs, and lines that got no candidate.
    pub notes: Vec<Note>,
}

/// Proposes a twin for each line in service that is in the hurricane zone or loaded to 99% of its limit.
///
/// `flows_mw` follows the order of `grid.lines`; lines beyond its end count as idle. A twin of a line without
/// a length is priced as 50 km of line, and one of a branch under 1 km as a substation.
pub fn propose_parallel_lines(grid: &GridData, flows_mw: &[f64]) -> Proposal {
    let taken: HashSet<&String> = (grid.lines.iter().map(|line| &line.name))
        .chain(grid.links.iter().map(|link| &link.name))
        .chain(grid.candidates.iter().map(|candidate| &candidate.name))
        .collect();
    let (mut candidates, mut notes) = (Vec::new(), Notes::default());
    for (index, line) in grid.lines.iter().enumerate() {
        let is_congested =
            flows_mw.get(index).is_some_and(|mw| mw.abs() >= CONGESTED_LOADING * line.limit_mw());
        if !line.in_service || !(is_congested || line.hurricane_zone) {
            continue;
        }
        let name = format!("{}-new", line.name);
        if taken.contains(&name) {
            notes.dropped("twins whose name is already taken", &name);
        } else if line.reactance_pu < 0.0 || line.phase_shift_deg != 0.0 {
            notes
                .dropped("twins of series capacitors and phase shifters, which no candidate can copy", &name);
        } else {
            candidates.push(twin(grid, line, name, &mut notes));
        }
    }
    Proposal { candidates, notes: notes.into_vec() }
}

fn twin(grid: &GridData, line: &Line, name: String, notes: &mut Notes) -> Candidate {
    let mut twin =
        Candidate::ac(name, line.from, line.to, line.reactance_pu * line.tap_ratio, line.rating_mw)
            .max_builds(line.circuits.min(MAX_BUILDS))
            .hurricane_zone(line.hurricane_zone);
    twin.length_km = line.length_km;
    twin.line_curve.clone_from(&line.line_curve);
    twin.tower_curve.clone_from(&line.tower_curve);
    let (basis, cost_musd) = match line.length_km {
        None => (
            format!("twins of lines without a length are priced as {ASSUMED_LENGTH_KM} km of line"),
            ASSUMED_LENGTH_KM * (grid.hvac.musd_per_km + grid.hvac.right_of_way_musd_per_km),
        ),
        Some(length_km) if length_km < SUBSTATION_SIZE_KM => (
            format!("twins of branches under {SUBSTATION_SIZE_KM} km are priced as a substation"),
            grid.hvac.substation_musd,
        ),
        Some(_) => return twin,
    };
    notes.approximated(&format!("{basis}, {cost_musd:.1} M$"), &twin.name);
    twin.cost_musd(cost_musd)
}
