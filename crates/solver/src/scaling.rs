//! Brings an objective into the range that solvers resolve, however far apart its costs lie.
//!
//! Solvers take a reduced cost below 1e-7 for zero, so a scale chosen for a prohibitive cost hides the ordinary
//! ones, and the bound comes out false. The scale is therefore chosen for the small costs, and costs that it
//! makes too large are capped. That is a relaxation, so every bound holds, and it is exact unless the solution
//! pays a capped cost. If it does, the objective is large, and a smaller scale suits it.

use crate::backend::Engine;
use crate::{Backend, Basis, Column, Options, Program, Progress, Solution, SolverError, Status};

/// Where the largest cost is put, if that leaves the smallest and the median at least this large.
const USUAL_LARGEST: f64 = 1e4;
const LEAST_SMALLEST: f64 = 1e-3;
const LEAST_MEDIAN: f64 = 0.1;
/// Otherwise the scale is raised by this much more than they need.
const HEADROOM: f64 = 1e3;
/// Presolving adds costs to the objective's constant, where the rounding errors of larger ones would hide the rest.
const CAP: f64 = 2e6;
/// Where a capped cost is put once a solution pays it.
const PAID: f64 = 1e5;
const WIDEST_STEP: f64 = 1024.0;
/// The most that the scale is raised above the usual one.
const WIDEST_RISE: f64 = 1e18;
/// A column that is this close to a bound is there, but for noise.
const NOISE: f64 = 1e-9;
/// Beyond this many rows, a MILP's relaxation is too costly to be solved just for its scale.
const MOST_PROBED_ROWS: usize = 20_000;

/// Loads `program` into the backend itself, at a scale that suits its costs.
pub(crate) fn load(backend: Backend, program: &Program) -> Result<Box<dyn Engine>, SolverError> {
    let mut sizes: Vec<f64> =
        program.costs.iter().map(|cost| cost.abs()).filter(|size| size.is_normal()).collect();
    let Some(largest) = sizes.iter().copied().reduce(f64::max) else { return backend.engine(program, 1.0) };
    let (smallest, middle) = (sizes.iter().copied().fold(largest, f64::min), (sizes.len() - 1) / 2);
    let median = *sizes.select_nth_unstable_by(middle, f64::total_cmp).1;
    let (usual_scale, needed) =
        (power_of_two(USUAL_LARGEST / largest), (LEAST_SMALLEST / smallest).max(LEAST_MEDIAN / median));
    if needed <= usual_scale {
        return backend.engine(program, usual_scale);
    }
    let scale = power_of_two((HEADROOM * needed).min(WIDEST_RISE * usual_scale));
    Ok(Box::new(Stepped { backend, program: program.clone(), scale, usual_scale, engine: None, hint: None }))
}

fn power_of_two(scale: f64) -> f64 {
    scale.log2().round().clamp(-80.0, 80.0).exp2()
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

    /// Lowers the scale towards where this cost is not capped. A higher cap may already keep it from being paid.
    fn make_room_for(&mut self, cost: f64) {
        self.scale =
            power_of_two(PAID / cost).clamp(self.scale / WIDEST_STEP, self.scale / 2.0).max(self.usual_scale);
        self.hint = self.engine.take().and_then(|mut engine| engine.basis()).or(self.hint.take());
    }

    /// The largest capped cost among the columns that `counts`, given their cheapest bounds.
    fn largest_capped(&self, counts: impl Fn(Column, f64) -> bool) -> Option<f64> {
        let counted = self.capped().filter(|&(column, cheapest)| counts(column, cheapest));
        counted.map(|(column, _)| self.program.cost(column).abs()).reduce(f64::max)
    }

    /// A capped cost that keeps the solution from being that of the true program.
    fn obstacle(&self, solution: &Solution) -> Option<f64> {
        self.largest_capped(|column, cheapest| match solution.status {
            Status::Unbounded => true,
            Status::Optimal => (solution.values[column.index()] - cheapest).abs() > NOISE,
            Status::Infeasible | Status::Limit => false,
        })
    }

    /// Whether a MILP would be solved in vain at this scale: its relaxation pays a capped cost, which is returned, and
    /// its objective stays large even one step down.
    fn foreseen_obstacle(&mut self, options: &Options) -> Option<f64> {
        (self.program.integer.contains(&true) && self.program.rows().len() <= MOST_PROBED_ROWS)
            .then_some(())?;
        let relaxed = vec![false; self.program.integer.len()];
        let integer = std::mem::replace(&mut self.program.integer, relaxed);
        let engine = self.load();
        self.program.integer = integer;
        let stop = |_| options.interrupt.is_some_and(|interrupt| interrupt(Progress::UNKNOWN));
        let solution = engine.ok()?.solve(&Options { interrupt: Some(&stop), ..options.limits() }).ok()?;
        let is_large =
            solution.status == Status::Optimal && solution.bound * self.scale >= WIDEST_STEP * PAID;
        self.obstacle(&solution).filter(|_| is_large)
    }

    /// At its true cost, the noise in a capped column could outweigh everything else.
    fn at_true_costs(&self, mut solution: Solution) -> Solution {
        if solution.status == Status::Optimal {
            for (column, cheapest) in self.capped() {
                let noise = std::mem::replace(&mut solution.values[column.index()], cheapest) - cheapest;
                let paid = (noise * (CAP / self.scale).copysign(self.program.cost(column))).max(0.0);
                (solution.objective, solution.bound) = (solution.objective - paid, solution.bound - paid);
            }
        } else if solution.is_feasible() {
            solution.objective = self.program.objective(&solution.values);
        }
        solution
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
            while let Some(cost) = self.largest_capped(|_, cheapest| cheapest.is_infinite()) {
                self.make_room_for(cost);
            }
            if self.capped().next().is_some()
                && let Some(cost) = self.foreseen_obstacle(options)
            {
                self.make_room_for(cost);
                continue;
            }
            let mut engine = self.engine.take().map_or_else(|| self.load(), Ok)?;
            self.hint.take().iter().for_each(|hint| engine.set_basis(hint));
            match engine.solve(options) {
                Ok(solution) => {
                    self.engine = Some(engine);
                    match self.obstacle(&solution) {
                        Some(cost) => self.make_room_for(cost),
                        None => return Ok(self.at_true_costs(solution)),
                    }
                }
                Err(error) if self.scale <= self.usual_scale => return Err(error),
                // Large costs are the likeliest reason for a failure.
                Err(_) => self.make_room_for(f64::INFINITY),
            }
        }
    }
}
