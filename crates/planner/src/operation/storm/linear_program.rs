//! A linear program that gains rows: on the tableau while that is proven right, and otherwise on the solver.

use std::ops::RangeInclusive;

use stormgrid_benders::{BendersError, Monitor};
use stormgrid_solver::{Backend, Column, Options, Program, Row, Solver, Status};

use super::tableau::Tableau;

/// With more rows, a sparse solver is the faster.
const MOST_DENSE_ROWS: usize = 200;
/// How far an optimum of the tableau may miss a row, or lie above the bound that its duals prove.
const TOLERANCE: f64 = 1e-7;

pub(super) struct Optimum {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
}

pub(super) struct LinearProgram {
    program: Program,
    backend: Backend,
    tableau: Option<Tableau>,
    solver: Option<Solver>,
}

impl LinearProgram {
    pub fn new(program: Program, backend: Backend) -> Self {
        Self { program, backend, tableau: None, solver: None }
    }

    /// Every column must run from 0 to a finite limit, at a cost that is not negative.
    pub fn with_few_rows(program: Program, backend: Backend) -> Self {
        Self { tableau: Some(Tableau::new(&program)), ..Self::new(program, backend) }
    }

    pub fn add_row(
        &mut self,
        sides: RangeInclusive<f64>,
        terms: impl IntoIterator<Item = (Column, f64)>,
    ) -> Result<Row, BendersError> {
        let row = self.program.add_row("", sides.clone(), terms);
        if let Some(solver) = &mut self.solver {
            solver.add_row(sides, self.program.terms(row))?;
        }
        Ok(row)
    }

    /// Whether the last optimum is beyond doubt. If not, the next solve is the solver's.
    pub fn confirm(&mut self, optimum: &Optimum) -> bool {
        self.tableau.take().is_none() || is_proven(&self.program, optimum)
    }

    /// The program must be feasible. Only a [confirmed](Self::confirm) optimum may be relied on.
    pub fn solve(&mut self, monitor: &dyn Monitor) -> Result<Optimum, BendersError> {
        if let Some(mut tableau) =
            self.tableau.take().filter(|_| self.program.rows().len() <= MOST_DENSE_ROWS)
            && let Some(optimum) = tableau.solve(&self.program)
        {
            self.tableau = Some(tableau);
            return Ok(optimum);
        }
        let solver = match &mut self.solver {
            Some(solver) => solver,
            unloaded => unloaded.insert(self.backend.load_for_warm_solves(self.program.clone())?),
        };
        let interrupt = |_| monitor.should_stop();
        let solution = solver.solve(&Options::new().interrupt(&interrupt))?;
        match solution.status {
            Status::Optimal => Ok(Optimum { values: solution.values, duals: solution.row_duals }),
            Status::Limit => Err(BendersError::Stopped),
            _ => Err(BendersError::Failed(
                "a damaged grid cannot be operated even with all its load shed".into(),
            )),
        }
    }
}

/// Checks an optimum against the original rows: it must keep them, and its duals must bound its cost.
fn is_proven(program: &Program, Optimum { values, duals }: &Optimum) -> bool {
    let (mut reduced_costs, mut bound): (Vec<f64>, _) =
        (program.columns().map(|column| program.cost(column)).collect(), 0.0);
    for (row, &dual) in program.rows().zip(duals) {
        let ((lower, upper), activity) = (program.sides(row), program.activity(row, values));
        if !(lower - TOLERANCE..=upper + TOLERANCE).contains(&activity) {
            return false;
        }
        if dual != 0.0 {
            bound += dual * if dual > 0.0 { lower } else { upper };
            program
                .terms(row)
                .iter()
                .for_each(|&(column, coefficient)| reduced_costs[column.index()] -= dual * coefficient);
        }
    }
    bound += program
        .columns()
        .zip(reduced_costs)
        .map(|(column, cost)| cost.min(0.0) * program.bounds(column).1)
        .sum::<f64>();
    program.objective(values) - bound <= TOLERANCE
}
