//! What stands in each stage: equations (1a)-(1d), (6), (7), (20), (22) and (23).

use stormgrid_grid_model::{Build, Grid, Investment, Outage, Plan, StagePlan};
use stormgrid_solver::{Column, Program};

use crate::{at_least, at_most};

/// The investment variables of one stage, in the order of the grid's tables.
#[derive(Clone, Debug, PartialEq)]
pub struct StageColumns {
    first: usize,
    pub(crate) builds: Vec<Column>,
    pub(crate) wind_mw: Vec<Column>,
    pub(crate) storage_mw: Vec<Column>,
    pub(crate) storage_mwh: Vec<Column>,
}

impl StageColumns {
    /// Adds the variables alone, without costs or rows.
    pub fn add(program: &mut Program, grid: &Grid, stage: usize) -> Self {
        let (stage, first) = (stage + 1, program.columns().len());
        let build = |build: &Build| {
            let (line, ordinal) = (&grid.candidates[build.candidate.index()].name, build.ordinal + 1);
            program.add_integer(format_args!("build[{line}#{ordinal},s{stage}]"), 0.0..=1.0, 0.0)
        };
        let builds = grid.builds().iter().map(build).collect();
        let mut size = |family: &str, bus: usize, limit: f64| {
            program.add_column(format_args!("{family}[{},s{stage}]", grid.buses[bus].name), 0.0..=limit, 0.0)
        };
        let (wind, storage) = (grid.wind_sites.iter(), grid.storage_sites.iter());
        Self {
            first,
            builds,
            wind_mw: wind.map(|site| size("wind_mw", site.bus.index(), site.max_mw)).collect(),
            storage_mw: storage
                .clone()
                .map(|site| size("storage_mw", site.bus.index(), site.max_mw))
                .collect(),
            storage_mwh: storage.map(|site| size("storage_mwh", site.bus.index(), site.max_mwh)).collect(),
        }
    }

    /// Every variable, in the order of [`Grid::investments`].
    pub fn all(&self) -> impl Iterator<Item = Column> + '_ {
        [&self.builds, &self.wind_mw, &self.storage_mw, &self.storage_mwh].into_iter().flatten().copied()
    }

    /// The variable of one investment.
    pub fn of(&self, grid: &Grid, investment: Investment) -> Column {
        Column::from_index(self.first + grid.investment_index(investment))
    }

    fn read(&self, grid: &Grid, values: &[f64], standing: &mut StagePlan) {
        for (build, column) in grid.builds().iter().zip(&self.builds) {
            standing.builds[build.candidate.index()] += u32::from(values[column.index()] > 0.5);
        }
        let sizes =
            |columns: &[Column]| columns.iter().map(|column| values[column.index()].max(0.0) + 0.0).collect();
        standing.wind_mw = sizes(&self.wind_mw);
        standing.storage_mw = sizes(&self.storage_mw);
        standing.storage_mwh = sizes(&self.storage_mwh);
    }
}

/// The investment variables of every stage.
#[derive(Clone, Debug, PartialEq)]
pub struct InvestmentColumns {
    stages: Vec<StageColumns>,
}

impl InvestmentColumns {
    /// Adds the variables with their costs, and every row that involves nothing else.
    pub fn add(program: &mut Program, grid: &Grid) -> Self {
        let stages = (0..grid.horizon.stages).map(|stage| StageColumns::add(program, grid, stage)).collect();
        let columns = Self { stages };
        columns.add_costs(program, grid);
        for stage in 0..grid.horizon.stages {
            columns.add_build_order(program, grid, stage);
            columns.add_wind_target(program, grid, stage);
            columns.add_storage_hours(program, grid, stage);
        }
        columns.add_never_decreasing(program, grid);
        columns.add_rules(program, grid);
        columns
    }

    /// The variables by stage.
    pub fn stages(&self) -> &[StageColumns] {
        &self.stages
    }

    /// The plan in a solution, free of the solver's rounding errors.
    pub fn plan(&self, grid: &Grid, values: &[f64]) -> Plan {
        let mut plan = Plan::empty(grid);
        for (columns, standing) in self.stages.iter().zip(&mut plan.stages) {
            columns.read(grid, values, standing);
        }
        for stage in 1..plan.stages.len() {
            let (before, after) = plan.stages.split_at_mut(stage);
            let (earlier, later) = (&before[stage - 1], &mut after[0]);
            let pairs = (later.wind_mw.iter_mut().zip(&earlier.wind_mw))
                .chain(later.storage_mw.iter_mut().zip(&earlier.storage_mw))
                .chain(later.storage_mwh.iter_mut().zip(&earlier.storage_mwh));
            pairs.for_each(|(later, earlier)| *later = later.max(*earlier));
        }
        plan
    }

    fn add_costs(&self, program: &mut Program, grid: &Grid) {
        let investments = grid.investments();
        for (stage, columns) in self.stages.iter().enumerate() {
            for (&investment, column) in investments.iter().zip(columns.all()) {
                program.set_cost(column, grid.standing_cost_musd(investment, stage));
            }
        }
        for term in &grid.cost_terms {
            let column = self.stages[term.stage].of(grid, term.investment);
            program.set_cost(column, program.cost(column) + term.musd_per_unit);
        }
    }

    fn add_build_order(&self, program: &mut Program, grid: &Grid, stage: usize) {
        let columns = &self.stages[stage].builds;
        for (index, &build) in grid.builds().iter().enumerate().filter(|(_, build)| build.ordinal > 0) {
            let name = format_args!("build_order[{},s{}]", grid.outage_name(Outage::Build(build)), stage + 1);
            program.add_row(name, at_most(0.0), [(columns[index], 1.0), (columns[index - 1], -1.0)]);
        }
    }

    fn add_wind_target(&self, program: &mut Program, grid: &Grid, stage: usize) {
        let existing_mw: f64 = grid.wind_sites.iter().map(|site| site.existing_mw).sum();
        let missing_mw = grid.wind_target_mw(stage) - existing_mw;
        if missing_mw > 0.0 {
            let terms = self.stages[stage].wind_mw.iter().map(|&column| (column, 1.0));
            program.add_row(format_args!("wind_target[s{}]", stage + 1), at_least(missing_mw), terms);
        }
    }

    fn add_storage_hours(&self, program: &mut Program, grid: &Grid, stage: usize) {
        let columns = &self.stages[stage];
        for (index, site) in grid.storage_sites.iter().enumerate() {
            let name = format_args!("storage_hours[{},s{}]", grid.buses[site.bus.index()].name, stage + 1);
            let terms =
                [(columns.storage_mw[index], grid.storage.min_hours), (columns.storage_mwh[index], -1.0)];
            program.add_row(name, at_most(0.0), terms);
        }
    }

    fn add_never_decreasing(&self, program: &mut Program, grid: &Grid) {
        let names: Vec<String> =
            grid.investments().into_iter().map(|investment| grid.investment_name(investment)).collect();
        for (stage, pair) in self.stages.windows(2).enumerate() {
            for ((earlier, later), name) in pair[0].all().zip(pair[1].all()).zip(&names) {
                let name = format_args!("never_decreases[{name},s{}]", stage + 2);
                program.add_row(name, at_most(0.0), [(earlier, 1.0), (later, -1.0)]);
            }
        }
    }

    fn add_rules(&self, program: &mut Program, grid: &Grid) {
        for rule in &grid.rules {
            let sides = rule.at_least.unwrap_or(f64::NEG_INFINITY)..=rule.at_most.unwrap_or(f64::INFINITY);
            let terms = rule.terms.iter().map(|&(stage, investment, coefficient)| {
                (self.stages[stage].of(grid, investment), coefficient)
            });
            program.add_row(format_args!("rule[{}]", rule.name), sides, terms);
        }
    }
}
