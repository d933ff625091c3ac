//! The same LP in HiGHS, for where the dense method fails, is in doubt or would be slow. Its answers need
//! certificates too.

use stormgrid_solver::{Backend, Basis, BasisStatus, Column, Options, Program, Solver, Status};

use super::certificate::Multipliers;
use super::{Answer, FETCHED_PER_SCAN, Reach, Simplex, Tight, power_of_two};
use crate::error::Result;
use crate::{BendersError, Monitor};

const HIGHS_TOLERANCE: f64 = 1e-7;

/// What HiGHS has to say.
pub(super) enum Opinion {
    Solved(Answer, Vec<Tight>),
    /// With the point of least violation, and the multipliers that should prove it.
    Infeasible(Answer),
    Undecided,
}

impl Simplex {
    /// Solves on the near constraints, and takes in those within reach as they are violated.
    pub(super) fn ask_highs(&mut self, reach: Reach, monitor: &dyn Monitor) -> Result<Opinion> {
        match self.opinion(reach, monitor) {
            Err(BendersError::Solver(_)) => Ok(Opinion::Undecided),
            opinion => opinion,
        }
    }

    fn opinion(&mut self, reach: Reach, monitor: &dyn Monitor) -> Result<Opinion> {
        let mut rows = self.constraints.near().to_vec();
        let program = self.program(&rows, false);
        let mut solver = if self.is_large() {
            Backend::Highs.load_for_warm_solves(program)
        } else {
            Backend::Highs.load(&program)
        }?;
        // A small master comes here only when its own vertex is in doubt.
        if self.is_large() && self.tight_constraints().next().is_some() {
            solver.set_basis(&self.basis_on(&rows));
        }
        let most_fetched = if self.is_large() { self.scales.len() } else { FETCHED_PER_SCAN };
        loop {
            let Some(answer) = self.answer_of(&mut solver, &rows, monitor)? else {
                let mut elastic = Backend::Highs.load(&self.program(&rows, true))?;
                return Ok(self
                    .answer_of(&mut elastic, &rows, monitor)?
                    .map_or(Opinion::Undecided, Opinion::Infeasible));
            };
            let mut is_loaded = vec![false; self.constraints.all.len()];
            rows.iter().for_each(|&index| is_loaded[index] = true);
            if !self.constraints.fetch(&answer.values, &is_loaded, reach, most_fetched) {
                let tight = solver.basis().map_or(Vec::new(), |basis| tight_in(&basis, &rows));
                return Ok(Opinion::Solved(answer, tight));
            }
            for &index in self.constraints.near().iter().filter(|&&index| !is_loaded[index]) {
                let (at_least, terms) = self.row(index);
                solver.add_row(at_least..=f64::INFINITY, &terms)?;
                rows.push(index);
            }
        }
    }

    /// What a constraint is multiplied by, so that HiGHS's tolerance equals its own.
    fn weight(&self, index: usize) -> f64 {
        power_of_two(HIGHS_TOLERANCE / self.constraints.all[index].tolerance)
    }

    fn row(&self, index: usize) -> (f64, Vec<(Column, f64)>) {
        let (constraint, weight) = (&self.constraints.all[index], self.weight(index));
        let term = |(variable, coefficient): (usize, f64)| {
            (Column::from_index(variable), weight * coefficient / self.scales[variable])
        };
        (weight * constraint.at_least, constraint.terms().map(term).collect())
    }

    /// The LP on these constraints, in the variables' own units. An elastic one minimises their violation.
    fn program(&self, rows: &[usize], is_elastic: bool) -> Program {
        let (mut program, variables) = (Program::new(), &self.variables);
        for (variable, scale) in self.scales.iter().enumerate() {
            let cost = if is_elastic { 0.0 } else { variables.costs[variable] / scale };
            program.add_column(
                "",
                variables.lower[variable] * scale..=variables.upper[variable] * scale,
                cost,
            );
        }
        for &index in rows {
            let (at_least, mut terms) = self.row(index);
            terms.extend(is_elastic.then(|| (program.add_column("", 0.0..=f64::INFINITY, 1.0), 1.0)));
            program.add_row("", at_least..=f64::INFINITY, terms);
        }
        program
    }

    fn basis_on(&self, rows: &[usize]) -> Basis {
        let mut columns = vec![BasisStatus::Basic; self.scales.len()];
        let mut constraints = vec![BasisStatus::Basic; self.constraints.all.len()];
        for &tight in &self.vertex.tight {
            match tight {
                Tight::Lower(variable) => columns[variable as usize] = BasisStatus::Lower,
                Tight::Upper(variable) => columns[variable as usize] = BasisStatus::Upper,
                Tight::Constraint(index) => constraints[index as usize] = BasisStatus::Lower,
            }
        }
        Basis { columns, rows: rows.iter().map(|&index| constraints[index]).collect() }
    }

    fn answer_of(
        &self,
        solver: &mut Solver,
        rows: &[usize],
        monitor: &dyn Monitor,
    ) -> Result<Option<Answer>> {
        let solution = solver.solve(&Options::new().interrupt(&|_| monitor.should_stop()))?;
        if solution.status == Status::Limit {
            return Err(BendersError::Stopped);
        }
        let duals = rows.iter().zip(&solution.row_duals).filter(|&(_, &dual)| dual > 0.0);
        let multipliers: Multipliers =
            duals.map(|(&index, dual)| (index, dual * self.weight(index))).collect();
        let values = solution.values.iter().zip(&self.scales).map(|(value, scale)| value / scale);
        Ok(solution.is_feasible().then(|| Answer { values: self.variables.clamped(values), multipliers }))
    }
}

fn tight_in(basis: &Basis, rows: &[usize]) -> Vec<Tight> {
    let bounds = basis.columns.iter().zip(0..).filter_map(|(status, variable)| match status {
        BasisStatus::Lower => Some(Tight::Lower(variable)),
        BasisStatus::Upper => Some(Tight::Upper(variable)),
        BasisStatus::Basic => None,
    });
    let constraints = basis.rows.iter().zip(rows).filter(|&(&status, _)| status != BasisStatus::Basic);
    bounds.chain(constraints.map(|(_, &index)| Tight::Constraint(index as u32))).collect()
}
