//! The rows of buses, lines, links and candidates.

use stormgrid_grid_model::{Bus, Candidate, CandidateKind, ConverterLosses, Line, Link, Position};

use super::cells::Cells;
use super::names::Names;

pub(crate) const KINDS: [(&str, CandidateKind); 2] = [("ac", CandidateKind::Ac), ("dc", CandidateKind::Dc)];

/// The columns that tell how a storm meets a line, a link or a candidate.
macro_rules! read_exposure {
    ($branch:ident, $cells:ident) => {
        $branch.length_km = $cells.optional_number("length_km");
        $branch.hurricane_zone = $cells.flag_or("hurricane_zone", false);
        $branch.line_curve = $cells.optional_id("line_curve");
        $branch.tower_curve = $cells.optional_id("tower_curve");
    };
}

pub(super) fn bus(cells: &mut Cells) -> Bus {
    let mut bus = Bus::new(cells.id("bus"), cells.number("peak_load_mw"));
    bus.position = position(cells);
    bus.shedding_usd_per_mwh = cells.optional_number("shedding_usd_per_mwh");
    bus.shunt_mw = cells.number_or("shunt_mw", 0.0);
    bus.profile = cells.optional_id("profile");
    bus
}

fn position(cells: &mut Cells) -> Option<Position> {
    match (cells.optional_number("latitude"), cells.optional_number("longitude")) {
        (Some(latitude), Some(longitude)) => return Some(Position { latitude, longitude }),
        (Some(_), None) => cells.fail("longitude", "is needed beside a latitude"),
        (None, Some(_)) => cells.fail("latitude", "is needed beside a longitude"),
        (None, None) => {}
    }
    None
}

pub(super) fn line(cells: &mut Cells, buses: &Names) -> Line {
    let (name, from, to) = (cells.id("line"), cells.bus("from", buses), cells.bus("to", buses));
    let mut line = Line::new(name, from, to, cells.number("reactance_pu"), cells.rating("rating_mw"));
    line.circuits = cells.count_or("circuits", 1);
    line.tap_ratio = cells.number_or("tap_ratio", 1.0);
    line.phase_shift_deg = cells.number_or("phase_shift_deg", 0.0);
    line.in_service = cells.flag_or("in_service", true);
    read_exposure!(line, cells);
    line
}

/// A link that gives only some loss coefficients takes the others from the study's.
pub(super) fn link(cells: &mut Cells, buses: &Names, study_losses: ConverterLosses) -> Link {
    let (name, from, to) = (cells.id("link"), cells.bus("from", buses), cells.bus("to", buses));
    let mut link = Link::new(name, from, to, cells.number("rating_mw"));
    let own =
        ["loss_constant_mw", "loss_linear", "loss_quadratic_per_mw"].map(|name| cells.optional_number(name));
    link.losses = own.iter().any(Option::is_some).then(|| ConverterLosses {
        constant_mw: own[0].unwrap_or(study_losses.constant_mw),
        linear: own[1].unwrap_or(study_losses.linear),
        quadratic_per_mw: own[2].unwrap_or(study_losses.quadratic_per_mw),
    });
    link.in_service = cells.flag_or("in_service", true);
    read_exposure!(link, cells);
    link
}

pub(super) fn candidate(cells: &mut Cells, buses: &Names) -> Candidate {
    let (name, from, to) = (cells.id("line"), cells.bus("from", buses), cells.bus("to", buses));
    let mut line = Candidate::ac(name, from, to, 1.0, cells.rating("rating_mw"));
    let reactance_pu = cells.optional_number("reactance_pu");
    // Without a kind, nothing can be said about a missing reactance.
    if let Some(kind) = cells.choice("kind", &KINDS) {
        (line.kind, line.reactance_pu) = (kind, reactance_pu);
    }
    line.circuits = cells.count_or("circuits", 1);
    line.max_builds = cells.count_or("max_builds", 1);
    line.new_corridor = cells.flag_or("new_corridor", false);
    line.cost_musd = cells.optional_number("cost_musd");
    read_exposure!(line, cells);
    line
}
