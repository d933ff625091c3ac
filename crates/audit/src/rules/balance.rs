//! What reaches a bus must leave it.

use stormgrid_grid_model::BusId;

use crate::findings::Findings;
use crate::stage::Moment;

/// The power that reaches a bus and the power that leaves it, kept apart to scale the tolerance.
#[derive(Clone, Copy, Default)]
struct Account {
    in_mw: f64,
    out_mw: f64,
}

pub(super) fn check(moment: &Moment, findings: &mut Findings) {
    let Moment { grid, dispatch, .. } = moment;
    let mut accounts = vec![Account::default(); grid.buses.len()];
    let mut feed = |bus: BusId, power_mw: f64| {
        let account = &mut accounts[bus.index()];
        account.in_mw += power_mw.max(0.0);
        account.out_mw -= power_mw.min(0.0);
    };
    for (index, (load_mw, shed_mw)) in moment.loads_mw.iter().zip(&dispatch.shedding_mw).enumerate() {
        feed(BusId::from_index(index), shed_mw - load_mw);
    }
    for (unit, &output_mw) in grid.generators.iter().zip(&dispatch.generation_mw) {
        feed(unit.bus, output_mw);
    }
    for (index, site) in grid.wind_sites.iter().enumerate() {
        feed(site.bus, moment.wind_mw[index] - dispatch.curtailment_mw[index]);
    }
    for (index, site) in grid.storage_sites.iter().enumerate() {
        feed(site.bus, dispatch.discharge_mw[index] - dispatch.charge_mw[index]);
    }
    for (line, &flow_mw) in grid.lines.iter().zip(&dispatch.line_flow_mw) {
        feed(line.from, -flow_mw);
        feed(line.to, flow_mw);
    }
    for (link, transfer) in grid.links.iter().zip(&dispatch.link_transfers) {
        feed(link.from, -transfer.from_mw);
        feed(link.to, -transfer.to_mw);
    }
    for (build, transfer) in grid.builds().iter().zip(&dispatch.build_transfers) {
        let line = &grid.candidates[build.candidate.index()];
        feed(line.from, -transfer.from_mw);
        feed(line.to, -transfer.to_mw);
    }
    for (bus, account) in grid.buses.iter().zip(accounts) {
        findings.of("bus", &bus.name).equal("balance of supply and use", account.in_mw, account.out_mw);
    }
}
