//! Operates a built grid over a stretch of hours, however bad the grid is.

use std::collections::BTreeMap;

use stormgrid_benders::{BendersError, Effort, Monitor, Subproblem, WarmStart};
use stormgrid_grid_model::{Commitment, Grid, GridData, LinkId, Outage, StepDispatch};
use stormgrid_milp_model::{
    Case, Network, Objective, Operation, Rules, Span, StageColumns, StorageEnds, Window,
};
use stormgrid_solver::{Backend, Program};

use super::shift_factors::tuned;
use super::slack::{self, Slack, SlackColumn};

/// Less than this is a solver's noise.
pub(crate) const NOISE_MW: f64 = 1e-5;
/// With on/off decisions, a stretch is solved to within this many MWh at the study's dearest price.
const INTEGER_TOLERANCE_MWH: f64 = 50.0;

/// What the operator cares about, once the load is served.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Holding reserve, then least cost.
    Cost(Commitment),
    /// Ending with full batteries.
    Readiness,
}

/// What a stretch inherits from the time before it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Start {
    /// Stored energy follows the study's formulation.
    AsFormulated,
    /// Whatever suits it best.
    Free,
    /// The level of each battery, and the output of each unit or of none.
    Given { stored_mwh: Vec<f64>, generation_mw: Vec<f64> },
}

/// One step as it was operated.
#[derive(Clone, Debug)]
pub(crate) struct Served {
    /// With all shedding, allowed or not.
    pub dispatch: StepDispatch,
    /// The shedding beyond the hourly limit.
    pub excess_mw: f64,
    pub missing_reserve_mw: f64,
    pub surplus_mw: f64,
    unfed_mw: f64,
}

impl Served {
    pub fn unserved_mw(&self) -> f64 {
        self.dispatch.shedding_mw.iter().sum()
    }
}

/// Solves one stretch after another, each from the basis of the last one of its length.
pub(crate) struct Operator<'a> {
    backend: Backend,
    monitor: &'a dyn Monitor,
    pub aim: Aim,
    /// By number of steps.
    warm_starts: BTreeMap<usize, WarmStart>,
}

impl<'a> Operator<'a> {
    pub fn new(backend: Backend, monitor: &'a dyn Monitor, aim: Aim) -> Self {
        Self { backend, monitor, aim, warm_starts: BTreeMap::new() }
    }

    /// Operates all the hours of a built grid with the least shedding.
    pub fn operate(&mut self, grid: &Grid, start: &Start) -> Result<Vec<Served>, BendersError> {
        let Some(steps) = self.attempt(grid, &[], start)? else {
            return self.operate_in_safe_mode(grid, start);
        };
        if steps.iter().all(|step| step.unserved_mw() + step.unfed_mw == 0.0) {
            return Ok(steps);
        }
        // Nobody sheds load to feed the losses of a link that delivers nothing.
        let is_burden = |&link: &usize| {
            let mut transfers = steps.iter().map(|step| step.dispatch.link_transfers[link]);
            transfers.clone().any(|transfer| transfer.from_mw + transfer.to_mw > NOISE_MW)
                && transfers.all(|transfer| transfer.from_mw.min(transfer.to_mw) > -NOISE_MW)
        };
        let burdens = blocking((0..grid.links.len()).filter(is_burden));
        if burdens.is_empty() {
            return Ok(steps);
        }
        Ok(self.attempt(grid, &burdens, start)?.unwrap_or(steps))
    }

    /// Phase shifters can overload a loop whatever is shed. In neutral and without links, no flow at all is
    /// always possible.
    fn operate_in_safe_mode(&mut self, grid: &Grid, start: &Start) -> Result<Vec<Served>, BendersError> {
        let to_neutral =
            |data: &mut GridData| data.lines.iter_mut().for_each(|line| line.phase_shift_deg = 0.0);
        let neutral =
            grid.edited(to_neutral).map_err(|problems| BendersError::Malformed(problems.to_string()))?;
        for outages in [Vec::new(), blocking(0..grid.links.len())] {
            if let Some(steps) = self.attempt(&neutral, &outages, start)? {
                return Ok(steps);
            }
        }
        Err(BendersError::Failed("a grid cannot be operated even with all its load shed".into()))
    }

    fn attempt(
        &mut self,
        grid: &Grid,
        outages: &[Outage],
        start: &Start,
    ) -> Result<Option<Vec<Served>>, BendersError> {
        let (network, mut program) = (Network::after(grid, outages), Program::new());
        let investments = StageColumns::add(&mut program, grid, 0);
        let nothing_new = vec![0.0; program.columns().len()];
        let mut window = Window::new(vec![Span::whole(grid, 0)], self.rules(grid));
        window.storage_ends = self.add_storage_ends(&mut program, grid, start);
        let operation = Operation::add(&mut program, &network, &window, &[investments]);
        add_first_ramps(&mut program, grid, &operation, start);
        let (program, slacks) = slack::soften(program, grid, operation.soft_rows());
        let subproblem = tuned(Subproblem::new(program, nothing_new.len()), &network, &operation)
            .lazy_columns(slacks.iter().map(|slack| slack.column));

        let mut effort = Effort::exact(self.backend, self.monitor);
        if window.rules.commitment == Commitment::Integer {
            effort.tolerance = INTEGER_TOLERANCE_MWH * slack::dearest_musd_per_mwh(grid);
        }
        let warm_start = self.warm_starts.entry(grid.hours[0].steps.len()).or_default();
        let completion = subproblem.complete(&nothing_new, &effort, warm_start)?;
        Ok(completion.map(|found| read(operation.read(&network, &found.values), &slacks, &found.values)))
    }

    fn rules(&self, grid: &Grid) -> Rules {
        let mut rules = Rules::of(grid, Case::Intact);
        // Shedding comes in as slack, and a yearly cap on curtailment is for the planner to keep.
        (rules.max_hourly_shedding, rules.max_annual_shedding, rules.max_curtailment) = (0.0, 0.0, 1.0);
        match self.aim {
            Aim::Cost(commitment) => rules.commitment = commitment,
            Aim::Readiness => {
                (rules.commitment, rules.reserve, rules.objective) =
                    (Commitment::Relaxed, false, Objective::None);
            }
        }
        rules
    }

    fn add_storage_ends(&self, program: &mut Program, grid: &Grid, start: &Start) -> StorageEnds {
        let capacities_mwh = grid.storage_sites.iter().map(|site| site.existing_mwh);
        let levels_mwh: Vec<_> = match start {
            Start::AsFormulated => return StorageEnds::AsFormulated,
            Start::Free => capacities_mwh.clone().map(|full_mwh| 0.0..=full_mwh).collect(),
            Start::Given { stored_mwh, .. } => {
                stored_mwh.iter().map(|&level_mwh| level_mwh..=level_mwh).collect()
            }
        };
        let start = levels_mwh.into_iter().map(|bounds| program.add_column("", bounds, 0.0)).collect();
        let reward = -slack::dearest_musd_per_mwh(grid);
        let end = (self.aim == Aim::Readiness)
            .then(|| capacities_mwh.map(|full_mwh| program.add_column("", 0.0..=full_mwh, reward)).collect());
        StorageEnds::Carried { start: Some(start), end }
    }
}

fn blocking(links: impl Iterator<Item = usize>) -> Vec<Outage> {
    links.map(|link| LinkId::from_index(link).into()).collect()
}

/// The rows are there whatever the start, so that warm starts carry over.
fn add_first_ramps(program: &mut Program, grid: &Grid, operation: &Operation, start: &Start) {
    let before_mw = if let Start::Given { generation_mw, .. } = start { &generation_mw[..] } else { &[] };
    let reach_mw =
        |per_hour: Option<f64>| per_hour.map_or(f64::INFINITY, |mw| mw * grid.hours[0].steps[0].duration_h);
    for (index, unit) in grid.generators.iter().enumerate() {
        if unit.in_service && unit.ramp_up_mw_per_h.or(unit.ramp_down_mw_per_h).is_some() {
            let sides = before_mw.get(index).map_or(f64::NEG_INFINITY..=f64::INFINITY, |&output_mw| {
                // From its minimum or below, a unit may stop, or rise to its minimum, however slow it is.
                let step_mw = grid.start_step_mw(unit);
                let (least_mw, most_mw) = (
                    output_mw - reach_mw(unit.ramp_down_mw_per_h),
                    output_mw + reach_mw(unit.ramp_up_mw_per_h),
                );
                let is_free = step_mw > 0.0 && output_mw <= step_mw + NOISE_MW;
                if is_free { least_mw.min(0.0)..=most_mw.max(step_mw) } else { least_mw..=most_mw }
            });
            program.add_row("", sides, operation.first_output(index));
        }
    }
}

fn read(spans: Vec<Vec<StepDispatch>>, slacks: &[SlackColumn], values: &[f64]) -> Vec<Served> {
    let served = |dispatch| Served {
        dispatch,
        excess_mw: 0.0,
        missing_reserve_mw: 0.0,
        surplus_mw: 0.0,
        unfed_mw: 0.0,
    };
    let mut steps: Vec<Served> = spans.into_iter().flatten().map(served).collect();
    for added in slacks.iter().filter(|added| values[added.column.index()] > NOISE_MW) {
        let (step, power_mw) = (&mut steps[added.step], values[added.column.index()]);
        match added.slack {
            Slack::Reserve => step.missing_reserve_mw += power_mw,
            Slack::Surplus => step.surplus_mw += power_mw,
            Slack::Unfed => step.unfed_mw += power_mw,
            Slack::Allowed(bus) => step.dispatch.shedding_mw[bus] += power_mw,
            Slack::Excess(bus) => {
                step.dispatch.shedding_mw[bus] += power_mw;
                step.excess_mw += power_mw;
            }
        }
    }
    steps
}
