//! Unserved load: (10) and (11).

use stormgrid_grid_model::BusId;
use stormgrid_solver::Column;

use super::writer::{Moment, Writer, yearly_shares, yearly_weight};
use super::{Requirement, SoftRow, StepColumns};
use crate::{Objective, at_most};

/// Returns the shedding at each bus that may shed.
pub(super) fn add(writer: &mut Writer, moment: &Moment) -> Vec<Option<Column>> {
    let (at, grid, rules) = (moment.at, writer.grid, writer.rules);
    let weight = yearly_weight(grid, at.stage, at.step);
    if rules.max_hourly_shedding == 0.0 || rules.max_annual_shedding == 0.0 && weight > 0.0 {
        return Vec::new();
    }
    let buses = grid.buses.iter().zip(&moment.loads_mw).enumerate();
    let shedding = buses.map(|(index, (bus, load_mw))| {
        (bus.peak_load_mw != 0.0 || bus.shunt_mw > 0.0).then(|| {
            let cost = match rules.objective {
                Objective::Shedding(factor) => factor * grid.stage_hours(at.stage).steps[at.step].weight_h,
                Objective::YearlyShedding => weight,
                Objective::Steadiness => 100.0,
                _ => {
                    writer.cost_factor(at)
                        * bus.shedding_usd_per_mwh.unwrap_or(grid.operation.shedding_usd_per_mwh)
                }
            };
            let bounds = 0.0..=rules.max_hourly_shedding * load_mw.max(0.0);
            let shed =
                writer.program.add_column(format_args!("shedding_mw[{},{at}]", bus.name), bounds, cost);
            writer.feed(BusId::from_index(index), shed, 1.0);
            shed
        })
    });
    shedding.collect()
}

/// In a storm a negative load may be cut back, at no loss. Returns each such bus with its column.
pub(super) fn add_cutbacks(writer: &mut Writer, moment: &Moment) -> Vec<(usize, Column)> {
    let (at, grid, in_storm) = (moment.at, writer.grid, writer.rules.in_storm);
    let feeding = moment.loads_mw.iter().enumerate().filter(|&(_, &load_mw)| in_storm && load_mw < 0.0);
    let cutbacks = feeding.map(|(bus, load_mw)| {
        let name = format_args!("cutback_mw[{},{at}]", grid.buses[bus].name);
        let cutback = writer.program.add_column(name, 0.0..=-load_mw, 0.0);
        writer.feed(BusId::from_index(bus), cutback, -1.0);
        (bus, cutback)
    });
    cutbacks.collect()
}

pub(super) fn add_yearly_cap(writer: &mut Writer, stage: usize, steps: &[StepColumns]) {
    let (grid, network) = (writer.grid, writer.network);
    if !writer.rules.caps_shedding() {
        return;
    }
    let weights = yearly_shares(grid, stage);
    let demand_mw = |step| grid.loads_mw(stage, step).iter().map(|load_mw| load_mw.max(0.0)).sum::<f64>();
    let mean_demand_mw: f64 = weights.iter().enumerate().map(|(step, weight)| weight * demand_mw(step)).sum();
    let shed = steps
        .iter()
        .flat_map(|columns| columns.shedding.iter().flatten().map(|&column| (column, weights[columns.step])));
    let name = format_args!("shedding_cap[{},s{}]", network.name, stage + 1);
    let row = writer.add_lazy_row(name, at_most(writer.rules.max_annual_shedding * mean_demand_mw), shed);
    writer.soft_rows.push(SoftRow {
        row,
        requirement: Requirement::SheddingCap,
        stage,
        step: None,
        relief: -1.0,
    });
}
