//! A presolved subproblem inside a solver, which gains lazy rows as they are violated.

use std::ops::RangeInclusive;

use stormgrid_solver::{
    Backend, Basis, BasisStatus, Column, Options, Program, Row, Solution, Solver, SolverError, Status,
};

use super::presolve::Presolved;
use super::{Relief, Subproblem, WarmStart};
use crate::cut::Support;
use crate::error::Result;
use crate::{BendersError, Monitor};

pub(super) const ROW_TOLERANCE: f64 = 1e-7;
/// Smaller programs finish before anyone would notice that they were asked to stop.
const INTERRUPTIBLE_FROM_ROWS: usize = 2000;

/// How the subproblem's columns and rows map onto the solver's.
pub(super) struct Layout<'a> {
    pub subproblem: &'a Subproblem,
    relief: Relief,
    presolved: Presolved,
    /// By subproblem column; `None` where it is fixed.
    pub solver_columns: Vec<Option<Column>>,
    /// By subproblem row, its first slack column.
    first_slacks: Vec<usize>,
    /// The solver's columns, without rows.
    columns: Program,
}

impl<'a> Layout<'a> {
    fn new(subproblem: &'a Subproblem, links: &[f64], relief: Relief) -> Option<Self> {
        let (program, presolved) = (&subproblem.program, Presolved::new(subproblem, links, relief)?);
        let mut columns = Program::new();
        let mut solver_columns = vec![None; program.columns().len()];
        for column in subproblem.own_columns() {
            let (lower, upper) = presolved.bounds(column);
            let cost = if relief.keeps_costs() { program.cost(column) } else { 0.0 };
            if lower < upper {
                solver_columns[column.index()] = Some(columns.add_column("", lower..=upper, cost));
            } else {
                columns.add_constant_cost(cost * lower);
            }
        }
        if relief.keeps_costs() {
            columns.add_constant_cost(program.constant_cost());
        }
        let (slack_limit, slack_cost) = relief.slack(subproblem);
        let mut first_slacks = vec![0; program.rows().len()];
        for &row in &presolved.remaining_rows {
            first_slacks[row.index()] = columns.columns().len();
            for _ in relief.signs(subproblem, row) {
                columns.add_column("", 0.0..=slack_limit, slack_cost);
            }
        }
        Some(Self { subproblem, relief, presolved, solver_columns, first_slacks, columns })
    }

    /// Writes a row's terms on the solver's columns into `terms`, and returns its sides.
    fn translate(&self, row: Row, terms: &mut Vec<(Column, f64)>) -> RangeInclusive<f64> {
        terms.clear();
        let mut shift = 0.0;
        for &(column, coefficient) in self.subproblem.program.terms(row) {
            match self.solver_columns[column.index()] {
                Some(column) => terms.push((column, coefficient)),
                None => shift += coefficient * self.presolved.bounds(column).0,
            }
        }
        let slacks = (self.first_slacks[row.index()]..).map(Column::from_index);
        terms.extend(slacks.zip(self.relief.signs(self.subproblem, row)));
        let (lower, upper) = self.subproblem.program.sides(row);
        lower - shift..=upper - shift
    }

    fn program_with(&self, rows: &[Row]) -> Program {
        let (mut program, mut terms) = (self.columns.clone(), Vec::new());
        for &row in rows {
            let sides = self.translate(row, &mut terms);
            program.add_row("", sides, terms.iter().copied());
        }
        program
    }

    /// All remaining rows, with integrality.
    pub fn integer_program(&self) -> Program {
        let mut program = self.program_with(&self.presolved.remaining_rows);
        for (column, solver_column) in self.subproblem.program.columns().zip(&self.solver_columns) {
            if let Some(solver_column) = *solver_column {
                program.set_integer(solver_column, self.subproblem.program.is_integer(column));
            }
        }
        program
    }

    /// A value for each of the subproblem's columns.
    pub fn expand(&self, solver_values: &[f64]) -> Vec<f64> {
        let columns = self.subproblem.program.columns().zip(&self.solver_columns);
        columns
            .map(|(column, inside)| {
                inside.map_or(self.presolved.bounds(column).0, |inside| solver_values[inside.index()])
            })
            .collect()
    }

    fn basis(&self, rows: &[Row], warm_start: &WarmStart) -> Basis {
        let inside =
            self.subproblem.own_columns().filter(|column| self.solver_columns[column.index()].is_some());
        let mut columns: Vec<_> = inside.map(|column| warm_start.column(column)).collect();
        columns.resize(self.columns.columns().len(), BasisStatus::Lower);
        let rows = rows.iter().map(|&row| match (warm_start.slack_is_basic(row), self.first_slack(row)) {
            (true, None) => BasisStatus::Basic,
            (true, Some(slack)) => {
                columns[slack] = BasisStatus::Basic;
                warm_start.row(row)
            }
            (false, _) => warm_start.row(row),
        });
        Basis { rows: rows.collect(), columns }
    }

    fn first_slack(&self, row: Row) -> Option<usize> {
        self.relief.signs(self.subproblem, row).next().map(|_| self.first_slacks[row.index()])
    }
}

pub(super) struct Relaxation<'a> {
    pub layout: Layout<'a>,
    pub solver: Solver,
    loaded_rows: Vec<Row>,
    rows_at_start: usize,
    waiting_rows: Vec<Row>,
    /// The last optimum, in the solver's columns.
    pub solution: Option<Solution>,
    /// The same in the subproblem's columns.
    pub values: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    /// `None` if presolving proves it infeasible.
    pub fn load(
        subproblem: &'a Subproblem,
        links: &[f64],
        relief: Relief,
        backend: Backend,
        warm_start: &WarmStart,
    ) -> Result<Option<Self>> {
        let Some(layout) = Layout::new(subproblem, links, relief) else { return Ok(None) };
        let is_warm = warm_start.fits(&subproblem.program);
        let is_needed = |&row: &Row| !subproblem.is_lazy[row.index()] || is_warm && warm_start.needs(row);
        let (loaded_rows, waiting_rows): (Vec<_>, _) =
            layout.presolved.remaining_rows.iter().copied().partition(is_needed);
        let mut solver = backend.load(&layout.program_with(&loaded_rows))?;
        if is_warm {
            solver.set_basis(&layout.basis(&loaded_rows, warm_start));
        }
        let rows_at_start = loaded_rows.len();
        Ok(Some(Self {
            layout,
            solver,
            loaded_rows,
            rows_at_start,
            waiting_rows,
            solution: None,
            values: Vec::new(),
        }))
    }

    /// Whether it is feasible.
    pub fn solve(&mut self, monitor: &dyn Monitor) -> Result<bool> {
        let interrupt = |_| monitor.should_stop();
        let is_large = self.loaded_rows.len() >= INTERRUPTIBLE_FROM_ROWS;
        let options = if is_large { Options::new().interrupt(&interrupt) } else { Options::new() };
        loop {
            if monitor.should_stop() {
                return Err(BendersError::Stopped);
            }
            let solution = match self.solver.solve(&options) {
                // Solvers sometimes cannot finish a proof of infeasibility. Every caller goes on to a
                // program with slack, which settles the question.
                Err(SolverError::Failed(_)) if matches!(self.layout.relief, Relief::None | Relief::SoftRows) => return Ok(false),
                solution => solution?,
            };
            match solution.status {
                Status::Optimal => self.values = self.layout.expand(&solution.values),
                Status::Infeasible => return Ok(false),
                Status::Unbounded => return Err(BendersError::Malformed("a subproblem is unbounded".into())),
                _ => return Err(BendersError::Stopped),
            }
            self.solution = Some(solution);
            if !self.load_violated_rows()? {
                return Ok(true);
            }
        }
    }

    fn load_violated_rows(&mut self) -> Result<bool> {
        let (before, mut terms) = (self.loaded_rows.len(), Vec::new());
        let is_violated =
            |row: &mut Row| violation(&self.layout.subproblem.program, *row, &self.values) > ROW_TOLERANCE;
        self.loaded_rows.extend(self.waiting_rows.extract_if(.., is_violated));
        for &row in &self.loaded_rows[before..] {
            let sides = self.layout.translate(row, &mut terms);
            self.solver.add_row(sides, &terms)?;
        }
        Ok(self.loaded_rows.len() > before)
    }

    pub fn objective(&self) -> f64 {
        self.solution.as_ref().map_or(f64::INFINITY, |solution| solution.objective)
    }

    /// The tangent to the optimum as a function of the links.
    pub fn support(&self) -> Support {
        let (subproblem, program) = (self.layout.subproblem, &self.layout.subproblem.program);
        let is_priced =
            |column: Column| self.layout.relief.keeps_costs() && column.index() >= subproblem.link_count;
        let mut reduced_costs: Vec<f64> = program
            .columns()
            .map(|column| if is_priced(column) { program.cost(column) } else { 0.0 })
            .collect();
        let duals = self.solution.iter().flat_map(|solution| &solution.row_duals);
        for (&row, &dual) in self.loaded_rows.iter().zip(duals).filter(|&(_, &dual)| dual != 0.0) {
            program
                .terms(row)
                .iter()
                .for_each(|&(column, coefficient)| reduced_costs[column.index()] -= dual * coefficient);
        }
        Support::through(
            self.objective(),
            self.layout.presolved.link_slopes(subproblem, reduced_costs),
            &self.values,
        )
    }

    pub fn remember(&mut self, warm_start: &mut WarmStart) {
        let Some(basis) = self.solver.basis() else { return };
        let program = &self.layout.subproblem.program;
        warm_start.age(program);
        for (column, inside) in program.columns().zip(&self.layout.solver_columns) {
            if let Some(inside) = inside {
                warm_start.set_column(column, basis.columns[inside.index()]);
            }
        }
        for (index, (&row, &status)) in self.loaded_rows.iter().zip(&basis.rows).enumerate() {
            let slack_is_basic =
                self.layout.first_slack(row).is_some_and(|slack| basis.columns[slack] == BasisStatus::Basic);
            warm_start.set_row(row, status, slack_is_basic, index >= self.rows_at_start);
        }
    }
}

/// How far a row's activity lies outside its sides; negative inside them.
pub(super) fn violation(program: &Program, row: Row, values: &[f64]) -> f64 {
    let ((lower, upper), activity) = (program.sides(row), program.activity(row, values));
    (lower - activity).max(activity - upper)
}
