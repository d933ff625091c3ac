//! The entire study as one program.

use stormgrid_grid_model::{Dispatch, Grid, Plan};
use stormgrid_solver::{Column, Program};

use crate::{
    Case, InvestmentColumns, Network, Objective, Operation, Rules, Window, add_storm_losses,
    storm_loss_objective,
};

/// The investments, with one copy of the operation for the intact grid and one for each outage.
#[derive(Debug)]
pub struct WholeModel {
    grid: Grid,
    program: Program,
    investments: InvestmentColumns,
    copies: Vec<(Network, Operation)>,
    /// The first column of the storm losses, then of each copy.
    starts: Vec<usize>,
}

impl WholeModel {
    /// The model, to be solved.
    pub fn new(grid: &Grid) -> Self {
        Self::build(Program::new(), grid)
    }

    /// The model with names on its rows and columns, to be exported.
    pub fn named(grid: &Grid) -> Self {
        Self::build(Program::named(), grid)
    }

    fn build(mut program: Program, grid: &Grid) -> Self {
        let investments = InvestmentColumns::add(&mut program, grid);
        let mut starts = vec![program.columns().len()];
        let stages = 0..grid.horizon.stages;
        let losses: Vec<_> = stages.map(|stage| add_storm_losses(&mut program, grid, stage)).collect();
        let copies = Case::all(grid).map(|case| {
            starts.push(program.columns().len());
            let network = Network::of(grid, case);
            let window = Window::horizon(grid, Rules::of(grid, case));
            let operation = Operation::add(&mut program, &network, &window, investments.stages());
            if let Case::Priced(index) = case {
                for (stage, losses) in losses.iter().enumerate() {
                    define_loss(&mut program, grid, case, stage, losses[index], &operation);
                }
            }
            (network, operation)
        });
        let copies = copies.collect();
        Self { grid: grid.clone(), program, investments, copies, starts }
    }

    /// The rows and columns. The objective is the present cost in M$.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The sets of columns that only the investments connect: the intact copy, each contingency's, and the
    /// priced outages' together with their losses.
    pub fn blocks(&self) -> Vec<Vec<Column>> {
        let ends = self.starts.iter().skip(1).copied().chain([self.program.columns().len()]);
        let ranges = self.starts.iter().zip(ends);
        let mut blocks: Vec<Vec<Column>> =
            ranges.map(|(&start, end)| (start..end).map(Column::from_index).collect()).collect();
        let mut priced = blocks.remove(0);
        priced.extend(blocks.drain(1 + self.grid.contingencies.len()..).flatten());
        blocks.extend((!priced.is_empty()).then_some(priced));
        blocks
    }

    /// The plan in a solution.
    pub fn plan(&self, values: &[f64]) -> Plan {
        self.investments.plan(&self.grid, values)
    }

    /// The dispatch of each copy in a solution, in the order of [`Case::all`].
    pub fn dispatches<'a>(&'a self, values: &'a [f64]) -> impl Iterator<Item = Dispatch> + 'a {
        self.copies.iter().map(|(network, operation)| Dispatch::new(operation.read(network, values)))
    }
}

fn define_loss(
    program: &mut Program,
    grid: &Grid,
    case: Case,
    stage: usize,
    loss: Column,
    operation: &Operation,
) {
    // Written in k$, which keeps the coefficients of short steps above what solvers treat as zero.
    const KUSD_PER_MUSD: f64 = 1e3;
    let Objective::Shedding(musd_per_mwh) = storm_loss_objective(grid, stage) else { return };
    let steps = &grid.stage_hours(stage).steps;
    let shed = operation
        .shedding(stage)
        .map(|(step, column)| (column, KUSD_PER_MUSD * musd_per_mwh * steps[step].weight_h));
    let name = format_args!("storm_loss[{},s{}]", case.name(grid), stage + 1);
    program.add_row(name, 0.0..=0.0, shed.chain([(loss, -KUSD_PER_MUSD)]));
}
