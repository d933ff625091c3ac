//! The entire study as one program.

use stormgrid_grid_model::{Dispatch, Grid, Plan};
use stormgrid_solver::{Column, Program};

use crate::risk::add_accounts_in;
use crate::{Case, InvestmentColumns, LossAccount, Network, Operation, Rules, Window};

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
        // Losses are in mean MW, so that their price stands in the objective, which is scaled for any size.
        let unit_mwh = Some(if grid.outage_h() > 0.0 { grid.outage_h() } else { 1.0 });
        let accounts: Vec<_> =
            stages.map(|stage| add_accounts_in(&mut program, grid, stage, usize::MAX, unit_mwh)).collect();
        let (mut shed, storms) = (vec![Vec::new(); accounts.len()], grid.priced_storms());
        let copies = Case::all(grid).map(|case| {
            starts.push(program.columns().len());
            let network = Network::of(grid, case);
            let window = Window::horizon(network.grid(), Rules::of(grid, case));
            let operation = Operation::add(&mut program, &network, &window, investments.stages());
            if let Case::Priced(index) = case {
                for (stage, (accounts, shed)) in accounts.iter().zip(&mut shed).enumerate() {
                    shed.extend(loss_terms(network.grid(), stage, accounts[index], &operation));
                    // A storm's loss is defined once its last phase is written.
                    if storms.binary_search_by_key(&(index + 1), |storm| storm.end).is_ok() {
                        let name = format_args!("storm_loss[{},s{}]", case.name(grid), stage + 1);
                        program.add_row(
                            name,
                            0.0..=0.0,
                            shed.drain(..).chain([(accounts[index].column, -1.0)]),
                        );
                    }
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

fn loss_terms(
    grid: &Grid,
    stage: usize,
    account: LossAccount,
    operation: &Operation,
) -> impl Iterator<Item = (Column, f64)> {
    let hours = grid.stage_hours(stage);
    let per_mwh = account.per_mean_mw / hours.total_weight_h().max(1e-100);
    operation.shedding(stage).map(move |(step, column)| (column, per_mwh * hours.steps[step].weight_h))
}
