//! Batteries: power and mode (15)-(18), and stored energy (19) and (21).

use stormgrid_grid_model::{Commitment, Formulation};
use stormgrid_solver::Column;

use super::StepColumns;
use super::writer::{Label, Moment, Writer};
use crate::{StageColumns, StorageEnds, Window, at_least, at_most};

#[derive(Clone, Copy, Debug)]
pub(super) struct BatteryColumns {
    pub charge: Column,
    pub discharge: Column,
    pub level: Column,
}

pub(super) fn add(writer: &mut Writer, moment: &Moment) -> Vec<BatteryColumns> {
    let (at, grid) = (moment.at, writer.grid);
    let batteries = grid.storage_sites.iter().enumerate().map(|(index, site)| {
        let bus = writer.bus_name(site.bus);
        let wear = writer.preference(1.0);
        let mut column = |family: &str, cost: f64| {
            writer.program.add_column(format_args!("{family}[{bus},{at}]"), at_least(0.0), cost)
        };
        let (charge, discharge) = (column("charge_mw", wear), column("discharge_mw", wear));
        let level = column("stored_mwh", 0.0);
        writer.feed(site.bus, charge, -1.0);
        writer.feed(site.bus, discharge, 1.0);

        let (inflow, outflow) =
            ((charge, grid.storage.charge_efficiency), (discharge, 1.0 / grid.storage.discharge_efficiency));
        let power = [inflow, outflow, (moment.investments.storage_mw[index], -1.0)];
        writer.program.add_row(format_args!("storage_power[{bus},{at}]"), at_most(site.existing_mw), power);
        let energy = [(level, 1.0), (moment.investments.storage_mwh[index], -1.0)];
        writer.program.add_row(
            format_args!("storage_energy[{bus},{at}]"),
            at_most(site.existing_mwh),
            energy,
        );

        // A fractional mode allows whatever the power row allows, so the relaxed model needs none.
        if writer.rules.commitment == Commitment::Integer {
            let most_mw = site.existing_mw + site.max_mw;
            let charging = writer.program.add_integer(format_args!("charging[{bus},{at}]"), 0.0..=1.0, 0.0);
            writer.program.add_row(
                format_args!("charge_mode[{bus},{at}]"),
                at_most(0.0),
                [inflow, (charging, -most_mw)],
            );
            writer.program.add_row(
                format_args!("discharge_mode[{bus},{at}]"),
                at_most(most_mw),
                [outflow, (charging, most_mw)],
            );
        }
        BatteryColumns { charge, discharge, level }
    });
    batteries.collect()
}

/// Where a chain of steps gets its first level from.
enum Start<'a> {
    Empty,
    Any(&'a StageColumns),
    Cyclic,
    Given(&'a [Column]),
}

type Chain<'a> = Vec<(usize, &'a StepColumns)>;

pub(super) fn add_levels(
    writer: &mut Writer,
    window: &Window,
    investments: &[StageColumns],
    spans: &[(usize, Vec<StepColumns>)],
) {
    let grid = writer.grid;
    let whole: Chain =
        spans.iter().flat_map(|(stage, steps)| steps.iter().map(move |step| (*stage, step))).collect();
    let (Some(&(first_stage, first)), Some(&(_, last))) = (whole.first(), whole.last()) else { return };
    match &window.storage_ends {
        StorageEnds::Carried { start, end } => {
            add_chain(writer, &whole, start.as_deref().map_or(Start::Empty, Start::Given));
            for (battery, &end) in last.batteries.iter().zip(end.iter().flatten()) {
                writer.program.add_row("storage_end", 0.0..=0.0, [(battery.level, 1.0), (end, -1.0)]);
            }
        }
        StorageEnds::AsFormulated if grid.formulation == Formulation::Published => {
            let is_first = (first_stage, first.step) == (0, 0);
            add_chain(writer, &whole, if is_first { Start::Empty } else { Start::Any(&investments[0]) });
        }
        StorageEnds::AsFormulated => {
            for ((stage, columns), investments) in spans.iter().zip(investments) {
                let steps = &grid.stage_hours(*stage).steps;
                let period = |step: usize| steps.get(step).map(|step| step.period);
                for part in columns.chunk_by(|earlier, later| period(earlier.step) == period(later.step)) {
                    let (first, last) = (part[0].step, part[part.len() - 1].step);
                    let is_whole =
                        period(first.wrapping_sub(1)) != period(first) && period(last + 1) != period(last);
                    let chain: Chain = part.iter().map(|step| (*stage, step)).collect();
                    add_chain(writer, &chain, if is_whole { Start::Cyclic } else { Start::Any(investments) });
                }
            }
        }
    }
}

fn add_chain(writer: &mut Writer, chain: &Chain, start: Start) {
    let (grid, network) = (writer.grid, writer.network);
    for (index, site) in grid.storage_sites.iter().enumerate() {
        let bus = writer.bus_name(site.bus);
        let mut before = match start {
            Start::Empty => None,
            Start::Cyclic => chain.last().map(|(_, last)| last.batteries[index].level),
            Start::Given(levels) => levels.get(index).copied(),
            Start::Any(investments) => {
                let level = writer.program.add_column(format_args!("start_mwh[{bus}]"), at_least(0.0), 0.0);
                let energy = [(level, 1.0), (investments.storage_mwh[index], -1.0)];
                writer.program.add_row(
                    format_args!("start_energy[{bus}]"),
                    at_most(site.existing_mwh),
                    energy,
                );
                Some(level)
            }
        };
        for &(stage, columns) in chain {
            let at = Label { case: &network.name, stage, step: columns.step };
            let (battery, duration_h) =
                (columns.batteries[index], grid.stage_hours(stage).steps[columns.step].duration_h);
            let terms = [
                (battery.level, 1.0),
                (battery.charge, -duration_h * grid.storage.charge_efficiency),
                (battery.discharge, duration_h / grid.storage.discharge_efficiency),
            ];
            let earlier = before.replace(battery.level).map(|level| (level, -1.0));
            writer.program.add_row(
                format_args!("storage_level[{bus},{at}]"),
                0.0..=0.0,
                terms.into_iter().chain(earlier),
            );
        }
    }
}
