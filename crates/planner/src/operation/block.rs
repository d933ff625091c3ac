//! A window of the operation as a subproblem whose links are the investments.

use stormgrid_benders::{BendersError, Effort, Subproblem, WarmStart};
use stormgrid_grid_model::{Grid, InvestmentKind, Offer, Plan, StepDispatch};
use stormgrid_milp_model::{Network, Operation, Rules, Span, StageColumns, StorageEnds, Window};
use stormgrid_solver::{Column, Program};

use super::shift_factors::tuned;

/// A battery of zero size is priced at this share of its site's limits.
const NUDGE_SHARE: f64 = 1e-6;
/// A larger limit is a placeholder, and a share of it would be a battery worth having.
const LARGEST_NUDGED_LIMIT: f64 = 1e4;

/// Which ends of a block have their stored energy given as links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Carry {
    /// If not, the batteries start empty.
    pub start: bool,
    /// If not, they end at any level.
    pub end: bool,
}

/// Its links are each span's investments, then by site the levels at the start, then those at the end.
pub(crate) struct Block<'a> {
    network: &'a Network,
    stages: Vec<usize>,
    pub operation: Operation,
    pub subproblem: Subproblem,
}

/// A block's best dispatch.
pub(crate) struct Operated {
    /// The objective of the block's rules.
    pub cost: f64,
    /// The steps of each span.
    pub spans: Vec<Vec<StepDispatch>>,
}

impl<'a> Block<'a> {
    /// Without `carry`, stored energy follows the formulation.
    pub fn new(network: &'a Network, spans: &[Span], rules: Rules, carry: Option<Carry>) -> Self {
        let (grid, mut program) = (network.grid(), Program::new());
        let investments: Vec<_> =
            spans.iter().map(|span| StageColumns::add(&mut program, grid, span.stage)).collect();
        let mut window = Window::new(spans.to_vec(), rules);
        if let Some(carry) = carry {
            let mut levels = || {
                grid.storage_sites.iter().map(|_| program.add_column("", 0.0..=f64::INFINITY, 0.0)).collect()
            };
            window.storage_ends = StorageEnds::Carried {
                start: carry.start.then(&mut levels),
                end: carry.end.then(&mut levels),
            };
        }
        let link_count = program.columns().len();
        let operation = Operation::add(&mut program, network, &window, &investments);
        let subproblem = tuned(Subproblem::new(program, link_count), network, &operation)
            .soft_rows(operation.soft_rows().iter().map(|soft| (soft.row, soft.relief)))
            .nudges(investments.iter().flat_map(|columns| nudges(grid, columns)));
        Self { network, stages: spans.iter().map(|span| span.stage).collect(), operation, subproblem }
    }

    /// Operates the block under a plan; `None` if that is impossible. `levels_mwh` are the carried links.
    pub fn operate(
        &self,
        plan: &Plan,
        levels_mwh: &[f64],
        effort: &Effort,
        warm_start: &mut WarmStart,
    ) -> Result<Option<Operated>, BendersError> {
        let investments = self.network.grid().investments();
        let amounts = self.stages.iter().flat_map(|&stage| {
            investments.iter().map(move |&investment| plan.stages[stage].amount(investment))
        });
        let links: Vec<f64> = amounts.chain(levels_mwh.iter().copied()).collect();
        let completion = self.subproblem.complete(&links, effort, warm_start)?;
        Ok(completion.map(|completion| Operated {
            cost: completion.cost,
            spans: self.operation.read(self.network, &completion.values),
        }))
    }
}

fn nudges<'a>(grid: &'a Grid, columns: &'a StageColumns) -> impl Iterator<Item = (Column, f64)> + 'a {
    let is_battery =
        |offer: &Offer| matches!(offer.kind, InvestmentKind::BatteryPower | InvestmentKind::BatteryEnergy);
    let batteries = grid.offers().iter().zip(columns.all()).filter(move |(offer, _)| is_battery(offer));
    batteries.map(|(offer, column)| (column, NUDGE_SHARE * offer.limit.min(LARGEST_NUDGED_LIMIT)))
}
