//! A basis with its values and reduced costs, and the steps that both methods share.
//!
//! The variables are the columns, then each row's activity. So every row reads `terms - activity = 0`.

use super::factors::Factors;
use super::packed::{Entry, Packed, TINY, dot, subtract};
use crate::{Basis, BasisStatus, Column, Program, Row};

pub(super) const PRIMAL_TOLERANCE: f64 = 1e-9;
/// Against a largest cost of 1.
pub(super) const DUAL_TOLERANCE: f64 = 1e-12;
pub(super) const LEAST_PIVOT: f64 = 1e-9;
const LEAST_WEIGHT: f64 = 1e-4;
pub(super) const PIVOTS_BETWEEN_QUESTIONS: usize = 128;

#[derive(Default)]
pub(super) struct State {
    pub program: Program,
    /// The program's costs are divided by this.
    pub cost_unit: f64,
    /// By variable.
    columns: Packed,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// What the dual method has added to the costs.
    pub cost_shifts: Vec<f64>,
    pub statuses: Vec<BasisStatus>,
    /// By variable; those of the basic ones are in `basic_values`.
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    /// Whether `columns` and all that follows here are up to date.
    is_factored: bool,
    /// By row, its basic variable.
    pub basics: Vec<usize>,
    pub basic_values: Vec<f64>,
    pub basic_bounds: Vec<(f64, f64)>,
    /// By row, about the squared length of its row of the inverse.
    pub weights: Vec<f64>,
    pub factors: Factors,
    /// The last row of the inverse, and how that row's basic variable falls with each nonbasic one.
    pub inverse_row: Vec<f64>,
    inverse_entries: Vec<Entry>,
    pub pivot_row: Vec<Entry>,
    /// How each basic variable falls with the last one to enter.
    pub pivot_column: Vec<Entry>,
    /// Zeros between uses, by row and by column.
    pub row_work: Vec<f64>,
    column_work: Vec<f64>,
}

impl State {
    pub fn new(program: Program) -> Self {
        let largest = program.costs.iter().map(|cost| cost.abs()).fold(0.0, f64::max);
        let mut statuses = vec![BasisStatus::Lower; program.costs.len()];
        statuses.resize(program.costs.len() + program.rows().len(), BasisStatus::Basic);
        Self {
            cost_unit: if largest.is_normal() { largest } else { 1.0 },
            lower: [&program.column_lower[..], &program.row_lower].concat(),
            upper: [&program.column_upper[..], &program.row_upper].concat(),
            column_work: vec![0.0; program.costs.len()],
            statuses,
            program,
            ..Self::default()
        }
    }

    pub fn column_count(&self) -> usize {
        self.program.costs.len()
    }

    pub fn add_row(&mut self, (lower, upper): (f64, f64), terms: &[(Column, f64)]) {
        self.program.add_row("", lower..=upper, terms.iter().copied());
        self.lower.push(lower);
        self.upper.push(upper);
        self.statuses.push(BasisStatus::Basic);
        self.is_factored = false;
    }

    pub fn set_bounds(&mut self, column: Column, (lower, upper): (f64, f64)) {
        self.program.set_bounds(column, lower..=upper);
        (self.lower[column.index()], self.upper[column.index()]) = (lower, upper);
    }

    pub fn set_basis(&mut self, basis: &Basis) {
        self.statuses = [&basis.columns[..], &basis.rows].concat();
        self.is_factored = false;
    }

    pub fn basis(&self) -> Basis {
        let (columns, rows) = self.statuses.split_at(self.column_count());
        Basis { columns: columns.to_vec(), rows: rows.to_vec() }
    }

    /// Catches up with changes to the program. `None` if some bounds leave no value.
    pub fn prepare(&mut self) -> Option<()> {
        let has_room =
            |(&lower, &upper): (&f64, &f64)| lower <= upper && lower < f64::MAX && upper > f64::MIN;
        self.lower.iter().zip(&self.upper).all(has_room).then_some(())?;
        if !std::mem::replace(&mut self.is_factored, true) {
            let (program, count) = (&self.program, self.statuses.len());
            let entries = program.rows().flat_map(|row| {
                let index = row.index() as u32;
                let terms = program.terms(row).iter().map(move |term| (term.0.index(), (index, term.1)));
                terms.chain([(program.costs.len() + row.index(), (index, -1.0))])
            });
            self.columns = Packed::gathered(count, entries);
            self.row_work.resize(program.rows().len(), 0.0);
            self.values.resize(count, 0.0);
            self.cost_shifts.resize(count, 0.0);
            self.refactor();
        }
        Some(())
    }

    /// Factors the basis anew, mending it if it is singular, and recomputes what follows from it.
    pub fn refactor(&mut self) {
        let mut weights = vec![1.0; self.statuses.len()];
        self.basics.iter().zip(&self.weights).for_each(|(&variable, &weight)| weights[variable] = weight);
        let wanted: Vec<usize> = (0..self.statuses.len())
            .filter(|&variable| self.statuses[variable] == BasisStatus::Basic)
            .collect();
        let columns: Vec<&[Entry]> = wanted.iter().map(|&variable| self.columns.get(variable)).collect();
        let pivoted =
            self.factors.factor(self.row_work.len(), &columns).into_iter().zip(self.column_count()..);
        self.basics = pivoted.map(|(column, slack)| column.map_or(slack, |column| wanted[column])).collect();
        wanted.into_iter().for_each(|variable| self.statuses[variable] = BasisStatus::Lower);
        self.basics.iter().for_each(|&variable| self.statuses[variable] = BasisStatus::Basic);
        self.weights = self.basics.iter().map(|&variable| weights[variable]).collect();
        self.compute_reduced_costs();
    }

    pub fn cost(&self, variable: usize) -> f64 {
        self.program.costs.get(variable).map_or(0.0, |cost| cost / self.cost_unit)
            + self.cost_shifts[variable]
    }

    /// By row.
    pub fn duals(&self) -> Vec<f64> {
        let mut duals: Vec<f64> = self.basics.iter().map(|&variable| self.cost(variable)).collect();
        self.factors.solve_transposed(&mut duals);
        duals
    }

    pub fn compute_reduced_costs(&mut self) {
        let duals = self.duals();
        let reduced = self.statuses.iter().enumerate().map(|(variable, status)| match status {
            BasisStatus::Basic => 0.0,
            _ => self.cost(variable) - dot(self.columns.get(variable), &duals),
        });
        self.reduced_costs = reduced.collect();
    }

    /// Puts each nonbasic variable on its bound, and solves for the others.
    pub fn compute_values(&mut self) {
        self.basic_values.clear();
        self.basic_values.resize(self.basics.len(), 0.0);
        for (variable, status) in self.statuses.iter_mut().enumerate() {
            let (lower, upper) = (self.lower[variable], self.upper[variable]);
            (*status, self.values[variable]) = match *status {
                BasisStatus::Basic => continue,
                BasisStatus::Upper if upper.is_finite() => (BasisStatus::Upper, upper),
                _ if lower.is_finite() => (BasisStatus::Lower, lower),
                _ if upper.is_finite() => (BasisStatus::Upper, upper),
                _ => (BasisStatus::Lower, 0.0),
            };
            if self.values[variable] != 0.0 {
                subtract(&mut self.basic_values, self.values[variable], self.columns.get(variable));
            }
        }
        self.factors.solve(&mut self.basic_values);
        self.basic_bounds.clear();
        self.basic_bounds.extend(self.basics.iter().map(|&basic| (self.lower[basic], self.upper[basic])));
    }

    /// Whether a nonbasic variable has room in the direction of `sign`.
    #[inline]
    pub fn can_move(&self, variable: usize, sign: f64) -> bool {
        let value = self.values[variable];
        if sign > 0.0 { value < self.upper[variable] } else { value > self.lower[variable] }
    }

    /// Moves nonbasic variables to their other bounds.
    pub fn flip(&mut self, variables: impl Iterator<Item = usize>) {
        let mut has_moved = false;
        for variable in variables {
            let (status, value) = match self.statuses[variable] {
                BasisStatus::Upper => (BasisStatus::Lower, self.lower[variable]),
                _ => (BasisStatus::Upper, self.upper[variable]),
            };
            subtract(&mut self.row_work, value - self.values[variable], self.columns.get(variable));
            (self.statuses[variable], self.values[variable], has_moved) = (status, value, true);
        }
        if has_moved {
            self.factors.solve(&mut self.row_work);
            let changes = self.row_work.iter_mut().map(std::mem::take);
            self.basic_values.iter_mut().zip(changes).for_each(|(value, change)| *value += change);
        }
    }

    pub fn compute_pivot_row(&mut self, row: usize) {
        self.inverse_row.clear();
        self.inverse_row.resize(self.basics.len(), 0.0);
        self.inverse_row[row] = 1.0;
        self.factors.solve_transposed(&mut self.inverse_row);
        keep_sizable(
            &mut self.inverse_entries,
            (0..).zip(self.inverse_row.iter().copied()),
            self.basics.len(),
        );
        // The rows come from a few neighbouring steps, and so do their columns.
        let (columns, mut span) = (self.column_count(), self.column_count()..0);
        for &(row, multiple) in &self.inverse_entries {
            let terms = self.program.terms(Row::from_index(row as usize));
            terms.iter().for_each(|&(column, coefficient)| {
                self.column_work[column.index()] += multiple * coefficient
            });
            if let (Some(first), Some(last)) = (terms.first(), terms.last()) {
                span = span.start.min(first.0.index())..span.end.max(last.0.index() + 1);
            }
        }
        let most = span.len() + self.inverse_entries.len();
        let own = span.map(|column| (column as u32, std::mem::take(&mut self.column_work[column])));
        let slacks = self.inverse_entries.iter().map(|&(row, multiple)| (columns as u32 + row, -multiple));
        let nonbasic = own.chain(slacks).map(|(variable, rate)| {
            (variable, if self.statuses[variable as usize] == BasisStatus::Basic { 0.0 } else { rate })
        });
        keep_sizable(&mut self.pivot_row, nonbasic, most);
    }

    pub fn compute_pivot_column(&mut self, variable: usize) {
        subtract(&mut self.row_work, -1.0, self.columns.get(variable));
        self.factors.solve(&mut self.row_work);

        keep_sizable(&mut self.pivot_column, (0..).zip(self.row_work.iter().copied()), self.basics.len());
        self.row_work.fill(0.0);
    }

    /// The pivot column's entry in a row, unless the pivot row contradicts it.
    pub fn agreed_pivot(&self, row: usize, entering: usize) -> Option<f64> {
        let find =
            |entries: &[Entry], index: usize| Some(entries.iter().find(|entry| entry.0 as usize == index)?.1);
        let (by_column, by_row) = (find(&self.pivot_column, row)?, find(&self.pivot_row, entering)?);
        ((by_column - by_row).abs() <= 1e-7 * by_column.abs()).then_some(by_column)
    }

    /// Exchanges a row's basic variable, which stops at `bound`, for the entering one.
    pub fn pivot(&mut self, row: usize, entering: usize, pivot: f64, bound: BasisStatus) {
        let leaving = std::mem::replace(&mut self.basics[row], entering);
        self.values[leaving] =
            if bound == BasisStatus::Upper { self.upper[leaving] } else { self.lower[leaving] };
        let step = (self.basic_values[row] - self.values[leaving]) / pivot;
        subtract(&mut self.basic_values, step, &self.pivot_column);
        self.basic_values[row] = self.values[entering] + step;
        self.basic_bounds[row] = (self.lower[entering], self.upper[entering]);

        let dual_step = self.reduced_costs[entering] / pivot;
        subtract(&mut self.reduced_costs, dual_step, &self.pivot_row);
        (self.reduced_costs[entering], self.reduced_costs[leaving]) = (0.0, -dual_step);

        self.update_weights(row, pivot);
        (self.statuses[entering], self.statuses[leaving]) = (BasisStatus::Basic, bound);
        self.factors.updates.push(row, pivot, &self.pivot_column);
    }

    /// Steepest edges, after Forrest and Goldfarb. It uses up the row of the inverse.
    fn update_weights(&mut self, row: usize, pivot: f64) {
        let weight =
            self.inverse_entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>() / (pivot * pivot);
        self.factors.solve(&mut self.inverse_row);
        for &(other, rate) in &self.pivot_column {
            let (own, overlap) = (&mut self.weights[other as usize], self.inverse_row[other as usize]);
            *own = (*own + rate * (rate * weight - 2.0 * overlap / pivot)).max(LEAST_WEIGHT);
        }
        self.weights[row] = weight;
    }

    /// More pivots than this mean that a method is going round in circles.
    pub fn pivot_limit(&self) -> usize {
        1000 + 20 * self.basics.len()
    }
}

/// Fills `kept` with those of at `most` so many entries that are not tiny. It avoids a branch that nothing predicts.
#[inline]
fn keep_sizable(kept: &mut Vec<Entry>, entries: impl Iterator<Item = Entry>, most: usize) {
    kept.resize(most + 1, (0, 0.0));
    let count = entries.fold(0, |count, entry| {
        kept[count] = entry;
        count + usize::from(entry.1.abs() > TINY)
    });
    kept.truncate(count);
}
