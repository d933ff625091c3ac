//! Flows on existing AC lines (24)-(25) and on AC builds (26)-(27).
//!
//! Angles are in radians times the base power, which brings their coefficients near 1.

use stormgrid_grid_model::{AcBranch, BusId};
use stormgrid_solver::Column;

use super::writer::{Moment, Writer};
use crate::network::AcBuild;
use crate::{at_least, at_most};

const FREE: std::ops::RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

#[derive(Clone, Debug)]
pub(super) struct AcColumns {
    pub angles: Vec<Column>,
    /// In the order of the network's AC builds.
    pub build_flows: Vec<Column>,
}

pub(super) fn add(writer: &mut Writer, moment: &Moment) -> AcColumns {
    let (at, grid, network) = (moment.at, writer.grid, writer.network);
    let angles = grid.buses.iter().enumerate().map(|(index, bus)| {
        let bounds = if network.islands.is_reference(BusId::from_index(index)) { 0.0..=0.0 } else { FREE };
        writer.program.add_column(format_args!("angle[{},{at}]", bus.name), bounds, 0.0)
    });
    let angles: Vec<Column> = angles.collect();
    for (line, branch) in grid.lines.iter().zip(&network.lines) {
        let terms = branch.map(|branch| kirchhoff_terms(&branch, &angles, grid.base_mva));
        let shift_mw = branch.map_or(0.0, |branch| branch.mw_per_rad * branch.shift_rad);
        for (bus, sign) in [(line.from, -1.0), (line.to, 1.0)] {
            terms
                .into_iter()
                .flatten()
                .for_each(|(angle, coefficient)| writer.feed(bus, angle, sign * coefficient));
            writer.feed_constant(bus, -sign * shift_mw);
        }
        if line.rating_mw.is_some() {
            let sides = shift_mw - line.limit_mw()..=shift_mw + line.limit_mw();
            writer.add_lazy_row(
                format_args!("line_limit[{},{at}]", line.name),
                sides,
                terms.into_iter().flatten(),
            );
        }
    }
    let builds = network.ac_builds.iter();
    let build_flows =
        builds.map(|&(index, build)| add_build(writer, moment, &angles, index, build)).collect();
    AcColumns { angles, build_flows }
}

fn kirchhoff_terms(branch: &AcBranch, angles: &[Column], base_mva: f64) -> [(Column, f64); 2] {
    let susceptance_pu = branch.mw_per_rad / base_mva;
    [(angles[branch.from.index()], susceptance_pu), (angles[branch.to.index()], -susceptance_pu)]
}

/// A build that has failed keeps its rows, with a limit of zero and no tie to the angles.
fn add_build(
    writer: &mut Writer,
    moment: &Moment,
    angles: &[Column],
    index: usize,
    build: Option<AcBuild>,
) -> Column {
    let (at, grid) = (moment.at, writer.grid);
    let (line, ordinal) =
        (&grid.candidates[grid.builds()[index].candidate.index()], grid.builds()[index].ordinal + 1);
    let name = format_args!("{}#{ordinal},{at}", line.name);
    let stands = moment.investments.builds[index];
    let (limit_mw, big_m_mw) = build.map_or((0.0, 0.0), |build| (build.branch.limit_mw, build.big_m_mw));

    let flow = writer.program.add_column(format_args!("flow_mw[{name}]"), -limit_mw..=limit_mw, 0.0);
    writer.feed(line.from, flow, -1.0);
    writer.feed(line.to, flow, 1.0);
    writer.program.add_row(
        format_args!("flow_max[{name}]"),
        at_most(0.0),
        [(flow, 1.0), (stands, -limit_mw)],
    );
    writer.program.add_row(
        format_args!("flow_min[{name}]"),
        at_least(0.0),
        [(flow, 1.0), (stands, limit_mw)],
    );

    let driven = build.map(|build| kirchhoff_terms(&build.branch, angles, grid.base_mva));
    let mismatch = |big_m_mw: f64| driven.into_iter().flatten().chain([(flow, -1.0), (stands, big_m_mw)]);
    writer.add_lazy_row(format_args!("kirchhoff_max[{name}]"), at_most(big_m_mw), mismatch(big_m_mw));
    writer.add_lazy_row(format_args!("kirchhoff_min[{name}]"), at_least(-big_m_mw), mismatch(-big_m_mw));
    flow
}
