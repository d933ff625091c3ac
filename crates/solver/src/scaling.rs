//! Brings an objective into the range that solvers resolve, however far apart its costs lie.
//!
//! Solvers take a reduced cost below 1e-7 for zero, so a scale chosen for a prohibitive cost hides the ordinary
//! ones, and the bound comes out false. The scale is therefore chosen for the small costs, and costs that it
//! makes too large are capped. That is a relaxation, so every bound holds, and it is exact unless the solution
//! pays a capped cost. If it does, the objective is large, and a smaller scale suits it.

use crate::backend::Engine;
use crate::{Backend, Basis, Column, Options, Program, Solution, SolverError, Status};

/// Where the largest cost is put, if that leaves the smallest large enough.
const USUAL_LARGEST: f64 = 1e4;
const LEAST_SMALLEST: f64 = 1e-3;
/// Presolving adds costs to the objective's constant, where the rounding errors of larger ones would hide the smallest.
const CAP: f64 = 2e6;
/// The most that the scale is raised above the usual one.
const WIDEST_RISE: f64 = 1e18;
const STEP: f64 = 1024.0;

/// Loads `program` into the backend itself, at a scale that suits its costs.
pub(crate) fn load(backend: Backend, program: &Program) -> Result<Box<dyn Engine>, SolverError> {
    let sizes = || program.costs.iter().map(|cost| cost.abs()).filter(|size| size.is_normal());
    let power_of_two = |scale: f64| scale.log2().round().clamp(-80.0, 80.0).exp2();
    let usual_scale = sizes().reduce(f64::max).map_or(1.0, |largest| power_of_two(USUAL_LARGEST / largest));
    let wanted = LEAST_SMALLEST / sizes().fold(f64::INFINITY, f64::min);
    let scale = power_of_two(wanted.min(WIDEST_RISE * usual_scale));
    if scale <= usual_scale {
        return backend.engine(program, usual_scale);
    }
    Ok(Box::new(Stepped { backend, program: program.clone(), scale, usual_scale, engine: None, hint: None }))
}

/// A program whose scale steps down until its solution pays no capped cost.
struct Stepped {
    backend: Backend,
    program: Program,
    scale: f64,
    usual_scale: f64,
    /// Holds the capped program; loaded when it is needed.
    engine: Option<Box<dyn Engine>>,
    hint: Option<Basis>,
}

impl Stepped {
    /// For a column whose cost is capped, the bound at which it is cheapest.
    fn capped_at(&self, column: Column) -> Option<f64> {
        let (cost, (lower, upper)) = (self.program.cost(column), self.program.bounds(column));
        let cheapest = if cost > 0.0 { lower } else { upper };
        (self.scale > self.usual_scale && cost.abs() * self.scale > CAP).then_some(cheapest)
    }

    fn capped(&self) -> impl Iterator<Item = (Column, f64)> + '_ {
        self.program.columns().filter_map(|column| Some((column, self.capped_at(column)?)))
    }

    fn load(&self) -> Result<Box<dyn Engine>, SolverError> {
        let mut program = self.program.clone();
        for (column, cheapest) in self.capped() {
            let (cost, (lower, upper)) = (program.cost(column), program.bounds(column));
            let capped = if lower == upper { 0.0 } else { (CAP / self.scale).copysign(cost) };
            program.set_cost(column, capped);
            program.add_constant_cost((cost - capped) * cheapest);
        }
        self.backend.engine(&program, self.scale)
    }

    fn step_down(&mut self) {
        self.scale = (self.scale / STEP).max(self.usual_scale);
        self.engine = None;
    }

    /// Whether the solution is also that of the program with its true costs.
    fn is_exact(&self, solution: &Solution) -> bool {
        match solution.status {
            Status::Unbounded => self.capped().next().is_none(),
            Status::Optimal => self.capped().all(|(column, cheapest)| {
                // Less than the solvers' tolerance is noise, and no sign that the objective is large.
                (solution.values[column.index()] - cheapest).abs() <= 1e-9
            }),
            Status::Infeasible | Status::Limit => true,
        }
    }
}

impl Engine for Stepped {
    fn add_row(&mut self, (lower, upper): (f64, f64), terms: &[(Column, f64)]) {
        self.program.add_row("", lower..=upper, terms.iter().copied());
        match (&mut self.engine, &mut self.hint) {
            (Some(engine), _) => engine.add_row((lower, upper), terms),
            (None, hint) => *hint = None,
        }
    }

    fn set_bounds(&mut self, column: Column, (lower, upper): (f64, f64)) {
        self.program.set_bounds(column, lower..=upper);
        if self.capped_at(column).is_some() {
            // What the cap took off the column's cost is part of the loaded constant.
            self.engine = None;
        }
        self.engine.iter_mut().for_each(|engine| engine.set_bounds(column, (lower, upper)));
    }

    fn set_basis(&mut self, basis: &Basis) {
        match &mut self.engine {
            Some(engine) => engine.set_basis(basis),
            None => self.hint = Some(basis.clone()),
        }
    }

    fn basis(&mut self) -> Option<Basis> {
        self.engine.as_mut()?.basis()
    }

    fn solve(&mut self, options: &Options) -> Result<Solution, SolverError> {
        loop {
            while self.capped().any(|(_, cheapest)| cheapest.is_infinite()) {
                self.step_down();
            }
            let mut engine = self.engine.take().map_or_else(|| self.load(), Ok)?;
            self.hint.take().iter().for_each(|hint| engine.set_basis(hint));
            let outcome = engine.solve(options);
            self.engine = Some(engine);
            match outcome {
                Ok(mut solution) if self.is_exact(&solution) => {
                    if solution.status == Status::Limit && solution.is_feasible() {
                        solution.objective = self.program.objective(&solution.values);
                    }
                    return Ok(solution);
                }
                Err(error) if self.scale == self.usual_scale => return Err(error),
                _ => self.step_down(),
            }
        }
    }
}
