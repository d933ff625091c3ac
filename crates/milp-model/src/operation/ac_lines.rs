//! Flows on existing AC lines (24)-(25), and on those that a plan switches on (26)-(27).
//!
//! Angles are in radians times the base power, which brings their coefficients near 1.

use std::fmt::Display;

use stormgrid_grid_model::AcBranch;
use stormgrid_solver::Column;

use super::writer::{Label, Moment, Switches, Writer};
use crate::network::{Place, SwitchedLine};
use crate::{Network, at_least, at_most};

const FREE: std::ops::RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

#[derive(Clone, Debug)]
pub(super) struct AcColumns {
    /// By part of the network's angles.
    pub angles: Vec<Column>,
    /// The share by which phase shifters are turned back, where they may be.
    pub turned_back: Option<Column>,
    /// In the order of the network's switched lines.
    pub switched_flows: Vec<Column>,
    /// The first of the consecutive rows that limit the lines with a rating.
    pub first_limit: usize,
}

impl AcColumns {
    /// The flow that Kirchhoff's law drives is these terms less `shift_mw`.
    fn driven<'a>(
        &'a self,
        network: &'a Network,
        branch: AcBranch,
    ) -> impl Iterator<Item = (Column, f64)> + Clone {
        let shift_mw = shift_mw(Some(branch));
        let parts =
            network.angles.driving(branch).map(|(part, coefficient)| (self.angles[part], coefficient));
        parts.chain(self.turned_back.filter(|_| shift_mw != 0.0).map(|share| (share, shift_mw)))
    }

    /// The flow through a line that is always in service, given a value for every column.
    pub fn flow_mw(&self, network: &Network, branch: AcBranch, values: &[f64]) -> f64 {
        let terms =
            self.driven(network, branch).map(|(column, coefficient)| coefficient * values[column.index()]);
        terms.sum::<f64>() - shift_mw(Some(branch)) + 0.0
    }
}

fn shift_mw(branch: Option<AcBranch>) -> f64 {
    branch.map_or(0.0, |branch| branch.mw_per_rad * branch.shift_rad)
}

pub(super) fn add(writer: &mut Writer, moment: &Moment) -> AcColumns {
    let (at, grid, network) = (moment.at, writer.grid, writer.network);
    let angles = network.angles.parts.iter().map(|part| {
        let (bus, bounds) = (writer.bus_name(part.bus), if part.is_reference { 0.0..=0.0 } else { FREE });
        match part.band {
            0 => writer.program.add_column(format_args!("angle[{bus},{at}]"), bounds, 0.0),
            band => writer.program.add_column(format_args!("angle_part[{bus},{band},{at}]"), bounds, 0.0),
        }
    });
    let angles = angles.collect();
    // Left as they are, shifters could overload a loop whatever is shed.
    let turned_back = (writer.rules.in_storm && grid.lines.iter().any(|line| line.phase_shift_deg != 0.0))
        .then(|| writer.program.add_column(format_args!("shifters_turned_back[{at}]"), 0.0..=1.0, 0.0));
    let first_limit = writer.program.rows().len();
    let mut columns = AcColumns { angles, turned_back, switched_flows: Vec::new(), first_limit };
    for (line, &branch) in grid.lines.iter().zip(&network.lines) {
        let terms = branch.map(|branch| columns.driven(network, branch)).into_iter().flatten();
        let shift_mw = shift_mw(branch);
        for (bus, sign) in [(line.from, -1.0), (line.to, 1.0)] {
            terms.clone().for_each(|(angle, coefficient)| writer.feed(bus, angle, sign * coefficient));
            writer.feed_constant(bus, -sign * shift_mw);
        }
        if line.rating_mw.is_some() {
            let sides = shift_mw - line.limit_mw()..=shift_mw + line.limit_mw();
            writer.add_lazy_row(format_args!("line_limit[{},{at}]", line.name), sides, terms);
        }
    }
    columns.switched_flows =
        network.switched_lines.iter().map(|line| add_switched(writer, moment, &columns, line)).collect();
    columns
}

/// A build that has failed keeps its rows, with a limit of zero and no tie to the angles.
fn add_switched(writer: &mut Writer, moment: &Moment, columns: &AcColumns, line: &SwitchedLine) -> Column {
    let (at, grid, network) = (moment.at, writer.grid, writer.network);
    let (name, from, to) = match line.place {
        Place::Existing(index) => (&grid.lines[index].name, grid.lines[index].from, grid.lines[index].to),
        Place::Build(index) => {
            let candidate = &grid.candidates[grid.builds()[index].candidate.index()];
            (&grid.offers()[index].name, candidate.from, candidate.to)
        }
    };
    let switches = moment.switches(grid, line.place, &line.saved_by);
    let (limit_mw, big_m_mw) =
        line.tie.as_ref().map_or((0.0, 0.0), |tie| (tie.branch.limit_mw, tie.big_m_mw));

    let flow = writer.program.add_column(format_args!("flow_mw[{name},{at}]"), -limit_mw..=limit_mw, 0.0);
    writer.feed(from, flow, -1.0);
    writer.feed(to, flow, 1.0);
    for (family, sum) in switches.necessary() {
        let terms = |limit_mw: f64| sum.iter().map(move |&stands| (stands, limit_mw)).chain([(flow, 1.0)]);
        writer.program.add_row(format_args!("{family}flow_max[{name},{at}]"), at_most(0.0), terms(-limit_mw));
        writer.program.add_row(format_args!("{family}flow_min[{name},{at}]"), at_least(0.0), terms(limit_mw));
    }

    let branch = line.tie.as_ref().map(|tie| tie.branch);
    let driven = branch.map(|branch| columns.driven(network, branch)).into_iter().flatten();
    let mismatch = driven.chain([(flow, -1.0)]);
    add_tie(writer, &switches, ("kirchhoff", name, at), mismatch, (shift_mw(branch), big_m_mw));
    // In service, it leaves no difference between its ends in the weaker bands' parts of the angle.
    if let Some(tie) = &line.tie {
        for &(band, big_m_mw) in &tie.weaker_bands {
            let band = &network.angles.bands[band];
            let apart = band
                .across(tie.branch, band.stiffest_mw)
                .map(|(part, weight)| (columns.angles[part], weight));
            add_tie(
                writer,
                &switches,
                ("same_part", format_args!("{name},{}", band.number), at),
                apart,
                (0.0, big_m_mw),
            );
        }
    }
    flow
}

/// Makes `terms` equal `target_mw` while the line is in service, and frees them by `big_m_mw` otherwise.
fn add_tie(
    writer: &mut Writer,
    switches: &Switches,
    (family, name, at): (&str, impl Display, Label),
    terms: impl Iterator<Item = (Column, f64)> + Clone,
    (target_mw, big_m_mw): (f64, f64),
) {
    for (way, needed) in switches.sufficient() {
        let switched =
            |big_m_mw: f64| terms.clone().chain(needed.clone().map(move |stands| (stands, big_m_mw)));
        let room_mw = big_m_mw * needed.clone().count() as f64;
        let (most, least) = (at_most(target_mw + room_mw), at_least(target_mw - room_mw));
        writer.add_lazy_row(format_args!("{family}_max[{name}{way},{at}]"), most, switched(big_m_mw));
        writer.add_lazy_row(format_args!("{family}_min[{name}{way},{at}]"), least, switched(-big_m_mw));
    }
}
