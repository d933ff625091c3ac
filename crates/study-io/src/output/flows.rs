//! `flows.csv`: what each standing branch carries in each step.

use stormgrid_grid_model::{BusId, CandidateKind, Grid, StagePlan, StepDispatch, Transfer};
use stormgrid_results::OperatedPlan;

use super::{rounded, steps};
use crate::save::elements::bus_name;
use crate::table::CsvWriter;

struct Flow<'a> {
    line: &'a str,
    /// From 1; `None` for an existing branch.
    build: Option<u32>,
    is_dc: bool,
    ends: [BusId; 2],
    transfer: Transfer,
    limit_mw: f64,
}

pub(super) fn table(grid: &Grid, best: &OperatedPlan) -> String {
    let mut writer = CsvWriter::new([
        "stage", "step", "line", "build", "kind", "from", "to", "flow_mw", "loss_mw", "limit_mw",
    ]);
    for (stage, step, operation) in steps(grid, &best.dispatch) {
        let Some(standing) = best.plan.stages.get(stage) else { break };
        for flow in existing(grid, operation).chain(built(grid, standing, operation)) {
            let Transfer { from_mw, to_mw } = flow.transfer;
            writer.row([
                (stage + 1).into(),
                (step + 1).into(),
                flow.line.into(),
                flow.build.into(),
                if flow.is_dc { "dc" } else { "ac" }.into(),
                bus_name(grid, flow.ends[0]).into(),
                bus_name(grid, flow.ends[1]).into(),
                rounded(from_mw).into(),
                rounded(from_mw + to_mw).into(),
                flow.limit_mw.into(),
            ]);
        }
    }
    writer.finish()
}

fn existing<'a>(grid: &'a Grid, operation: &'a StepDispatch) -> impl Iterator<Item = Flow<'a>> {
    let lines = grid.lines.iter().zip(&operation.line_flow_mw).filter(|(line, _)| line.in_service);
    let lines = lines.map(|(line, &flow_mw)| Flow {
        line: &line.name,
        build: None,
        is_dc: false,
        ends: [line.from, line.to],
        transfer: Transfer { from_mw: flow_mw, to_mw: -flow_mw },
        limit_mw: line.limit_mw(),
    });
    let links = grid.links.iter().zip(&operation.link_transfers).filter(|(link, _)| link.in_service);
    lines.chain(links.map(|(link, &transfer)| Flow {
        line: &link.name,
        build: None,
        is_dc: true,
        ends: [link.from, link.to],
        transfer,
        limit_mw: link.rating_mw,
    }))
}

fn built<'a>(
    grid: &'a Grid,
    standing: &'a StagePlan,
    operation: &'a StepDispatch,
) -> impl Iterator<Item = Flow<'a>> {
    let builds = grid.builds().iter().zip(&operation.build_transfers);
    builds.filter(|(build, _)| standing.stands(**build)).map(|(build, &transfer)| {
        let candidate = &grid.candidates[build.candidate.index()];
        Flow {
            line: &candidate.name,
            build: Some(build.ordinal + 1),
            is_dc: candidate.kind == CandidateKind::Dc,
            ends: [candidate.from, candidate.to],
            transfer,
            limit_mw: candidate.limit_mw(),
        }
    })
}
