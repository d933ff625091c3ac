//! What the constraint families share while they write, and the bus balance (35) that joins them.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use stormgrid_grid_model::{BusId, Formulation, Grid, HardeningId, Investment};
use stormgrid_solver::{Column, Program, Row};

use super::{Requirement, SoftRow};
use crate::network::Place;
use crate::{Network, Objective, Rules, StageColumns};

/// The end of a row's or column's name: its case, stage and step.
#[derive(Clone, Copy)]
pub(super) struct Label<'a> {
    pub case: &'a str,
    pub stage: usize,
    pub step: usize,
}

impl Display for Label<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{},s{},t{}", self.case, self.stage + 1, self.step + 1)
    }
}

/// The data of one step.
pub(super) struct Moment<'a> {
    pub at: Label<'a>,
    pub investments: &'a StageColumns,
    pub loads_mw: Vec<f64>,
    pub wind_shares: Vec<f64>,
}

impl<'a> Moment<'a> {
    pub fn new(network: &'a Network, stage: usize, step: usize, investments: &'a StageColumns) -> Self {
        Self {
            at: Label { case: &network.name, stage, step },
            investments,
            loads_mw: network.grid.loads_mw(stage, step),
            wind_shares: network.grid.wind_shares(stage, step),
        }
    }

    /// The decisions on which a branch depends.
    pub fn switches(&self, grid: &Grid, place: Place, saved_by: &[HardeningId]) -> Switches {
        let column = |investment| self.investments.of(grid, investment);
        Switches {
            build: match place {
                Place::Existing(_) => None,
                Place::Build(index) => Some(column(Investment::Build(grid.builds()[index]))),
            },
            hardenings: saved_by.iter().map(|&hardening| column(Investment::Hardening(hardening))).collect(),
        }
    }
}

/// A branch is in service if its build stands, and one of its hardenings. What it lacks sets no condition.
pub(super) struct Switches {
    pub build: Option<Column>,
    pub hardenings: Vec<Column>,
}

impl Switches {
    /// Sums of which each is at least 1 while the branch is in service, with what to call their rows.
    pub fn necessary(&self) -> impl Iterator<Item = (&'static str, &[Column])> {
        [("", self.build.as_slice()), ("hardened_", &self.hardenings[..])]
            .into_iter()
            .filter(|(_, sum)| !sum.is_empty())
    }

    /// Sets of decisions of which each puts the branch in service, with what to add to their rows' names.
    pub fn sufficient(&self) -> impl Iterator<Item = (Ordinal, impl Iterator<Item = Column> + Clone)> + '_ {
        let ways = (0..self.hardenings.len().max(1))
            .map(|way| self.hardenings.get(way).map(|&column| (way, column)));
        ways.map(|way| (Ordinal(way.map(|way| way.0)), self.build.into_iter().chain(way.map(|way| way.1))))
    }
}

/// Tells apart the rows of a branch's hardenings.
#[derive(Clone, Copy)]
pub(super) struct Ordinal(Option<usize>);

impl Display for Ordinal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |index| write!(formatter, ",h{}", index + 1))
    }
}

/// A step's weight in the yearly sums (9) and (11).
pub(super) fn yearly_weight(grid: &Grid, stage: usize, step: usize) -> f64 {
    if grid.formulation == Formulation::Published {
        1.0
    } else {
        grid.stage_hours(stage).steps[step].weight_h
    }
}

/// The weights of a stage's steps in its yearly sums, scaled to add up to 1.
pub(crate) fn yearly_shares(grid: &Grid, stage: usize) -> Vec<f64> {
    let weights = (0..grid.stage_hours(stage).steps.len()).map(|step| yearly_weight(grid, stage, step));
    let total = weights.clone().sum::<f64>().max(f64::MIN_POSITIVE);
    weights.map(|weight| weight / total).collect()
}

pub(super) struct Writer<'a> {
    pub program: &'a mut Program,
    pub network: &'a Network,
    pub grid: &'a Grid,
    pub rules: Rules,
    pub lazy_rows: Vec<Row>,
    pub soft_rows: Vec<SoftRow>,
    /// By stage, the shortest step that follows another of its period.
    pub shortest_steps_h: Vec<f64>,
    /// By bus, what the current step feeds in so far: variable terms, and a constant.
    supply: Vec<(Vec<(Column, f64)>, f64)>,
}

impl<'a> Writer<'a> {
    pub fn new(program: &'a mut Program, network: &'a Network, rules: Rules) -> Self {
        let supply = vec![(Vec::new(), 0.0); network.grid.buses.len()];
        let shortest_h = |stage| {
            let pairs = network.grid.stage_hours(stage).steps.windows(2);
            pairs
                .filter(|pair| pair[0].period == pair[1].period)
                .map(|pair| pair[1].duration_h)
                .fold(f64::INFINITY, f64::min)
        };
        Self {
            shortest_steps_h: (0..network.grid.horizon.stages).map(shortest_h).collect(),
            program,
            network,
            grid: &network.grid,
            rules,
            lazy_rows: Vec::new(),
            soft_rows: Vec::new(),
            supply,
        }
    }

    /// What one $/MWh on one MW adds to the objective in a step.
    pub fn cost_factor(&self, at: Label) -> f64 {
        if self.rules.objective != Objective::Cost {
            return 0.0;
        }
        1e-6 * self.grid.operation_factor(at.stage) * self.grid.stage_hours(at.stage).steps[at.step].weight_h
    }

    /// `weight` under the objective of steadiness, else nothing.
    pub fn preference(&self, weight: f64) -> f64 {
        if self.rules.objective == Objective::Steadiness { weight } else { 0.0 }
    }

    pub fn bus_name(&self, bus: BusId) -> &'a str {
        &self.grid.buses[bus.index()].name
    }

    pub fn add_lazy_row(
        &mut self,
        name: impl Display,
        sides: RangeInclusive<f64>,
        terms: impl IntoIterator<Item = (Column, f64)>,
    ) -> Row {
        let row = self.program.add_row(name, sides, terms);
        self.lazy_rows.push(row);
        row
    }

    pub fn feed(&mut self, bus: BusId, column: Column, coefficient: f64) {
        self.supply[bus.index()].0.push((column, coefficient));
    }

    pub fn feed_constant(&mut self, bus: BusId, power_mw: f64) {
        self.supply[bus.index()].1 += power_mw;
    }

    /// Closes the step: at each bus, what was fed in equals the load.
    pub fn add_balances(&mut self, moment: &Moment) {
        let at = moment.at;
        for (index, (terms, constant_mw)) in self.supply.iter_mut().enumerate() {
            let need_mw = moment.loads_mw[index] - std::mem::take(constant_mw);
            let name = format_args!("balance[{},{at}]", self.grid.buses[index].name);
            self.soft_rows.push(SoftRow {
                row: self.program.add_row(name, need_mw..=need_mw, terms.drain(..)),
                requirement: Requirement::Balance(BusId::from_index(index)),
                stage: at.stage,
                step: Some(at.step),
                relief: f64::from(self.grid.buses[index].peak_load_mw > 0.0),
            });
        }
    }
}
