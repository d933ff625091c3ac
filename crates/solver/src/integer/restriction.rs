//! A MILP with some integers narrowed, in a form that a solver can be trusted with.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::{Column, Program, Row};

/// From this coefficient on, a solver cannot tell a binary's two values from what lies between them, and its
/// presolve and cuts go wrong too. Such a row is left out until its binary is fixed.
const BIG_M: f64 = 1e7;
const WIDEST_SAFE_SPREAD: f64 = 1e8;
const ROW_TOLERANCE: f64 = 1e-6;
/// The share of a row's largest term that rounding may add to the tolerance.
const ROUNDING: f64 = 1e-15;
const INTEGRALITY_TOLERANCE: f64 = 1e-7;

#[derive(Clone)]
pub(super) struct Restriction<'a> {
    program: &'a Program,
    narrowed: BTreeMap<Column, (f64, f64)>,
}

impl<'a> Restriction<'a> {
    pub fn none(program: &'a Program) -> Self {
        Self { program, narrowed: BTreeMap::new() }
    }

    /// Every integer at its value.
    pub fn only(program: &'a Program, values: &[f64]) -> Self {
        let columns = program.columns().zip(values).filter(|&(column, _)| program.is_integer(column));
        Self { program, narrowed: columns.map(|(column, &value)| (column, (value, value))).collect() }
    }

    pub fn is_split(&self) -> bool {
        !self.narrowed.is_empty()
    }

    /// The least and the greatest whole value of an integer column.
    fn range(&self, column: Column) -> Option<(f64, f64)> {
        let own =
            || self.narrowed.get(&column).copied().unwrap_or_else(|| whole_bounds(self.program, column));
        self.program.is_integer(column).then(own)
    }

    fn fixed_value(&self, column: Column) -> Option<f64> {
        self.range(column).filter(|(least, most)| least == most).map(|(least, _)| least)
    }

    /// The pieces with `column` below, above and at `value`, as far as they exist.
    pub fn split(&self, column: Column, value: f64) -> impl Iterator<Item = Self> {
        let (least, most) = self.range(column).unwrap_or((value, value));
        let pieces = [(least, value - 1.0), (value + 1.0, most), (value, value)];
        pieces.into_iter().filter(|(least, most)| least <= most).map(move |range| {
            let mut piece = self.clone();
            piece.narrowed.insert(column, range);
            piece
        })
    }

    /// The open binary that switches a row by a big M.
    fn switch(&self, row: Row) -> Option<Column> {
        let terms = self.program.terms(row);
        let dwarfs_another = |size: f64| {
            terms.iter().any(|&(other, small)| !self.program.is_integer(other) && small.abs() * BIG_M <= size)
        };
        let is_switch = |&&(column, coefficient): &&(Column, f64)| {
            coefficient.abs() >= BIG_M
                && self.range(column).is_some_and(|(least, most)| most - least == 1.0)
                && dwarfs_another(coefficient.abs())
        };
        terms.iter().find(is_switch).map(|&(column, _)| column)
    }

    /// The binary of some row that the relaxation leaves out, with one of its values.
    pub fn any_switch(&self) -> Option<(Column, f64)> {
        let column = self.program.rows().find_map(|row| self.switch(row))?;
        Some((column, self.range(column)?.0))
    }

    /// The program without the rows that are switched by a big M, and with fixed integers moved to the sides.
    pub fn relaxation(&self) -> Cow<'a, Program> {
        let program = self.program;
        let fixed: Vec<Option<f64>> = program.columns().map(|column| self.fixed_value(column)).collect();
        if !self.is_split() && fixed.iter().all(Option::is_none) && self.any_switch().is_none() {
            return Cow::Borrowed(program);
        }
        let mut relaxation = Program::new();
        relaxation.add_constant_cost(program.constant_cost());
        for (column, fixed) in program.columns().zip(&fixed) {
            let (lower, upper) = self.range(column).unwrap_or(program.bounds(column));
            relaxation.add_constant_cost(program.cost(column) * fixed.unwrap_or(0.0));
            relaxation.add_column(
                "",
                lower..=upper,
                if fixed.is_some() { 0.0 } else { program.cost(column) },
            );
            relaxation.set_integer(column, program.is_integer(column) && fixed.is_none());
        }
        for row in program.rows().filter(|&row| self.switch(row).is_none()) {
            let (terms, (lower, upper)) = (program.terms(row).iter().copied(), program.sides(row));
            let shift: f64 = terms
                .clone()
                .map(|(column, coefficient)| coefficient * fixed[column.index()].unwrap_or(0.0))
                .sum();
            let open = terms.filter(|(column, _)| fixed[column.index()].is_none());
            relaxation.add_row("", lower - shift..=upper - shift, open);
        }
        Cow::Owned(relaxation)
    }

    /// The open integer that is to blame for the row that rounded `values` break most, with its likeliest value.
    pub fn culprit(&self, values: &[f64]) -> Option<(Column, f64)> {
        let (program, rounded) = (self.program, rounded(self.program, values));
        let most_rounded = |row: Row| {
            let moves = program.terms(row).iter().map(|&(column, coefficient)| {
                (column, (coefficient * (rounded[column.index()] - values[column.index()])).abs())
            });
            let is_open = |column| self.range(column).is_some_and(|(least, most)| least < most);
            let moves = moves.filter(|&(column, size)| size > 0.1 * ROW_TOLERANCE && is_open(column));
            moves.max_by(|left, right| left.1.total_cmp(&right.1)).map(|(column, _)| column)
        };
        let broken =
            program.rows().map(|row| (row, excess(program, row, &rounded))).filter(|row| row.1 > 0.0);
        let blamed =
            broken.filter_map(|(row, excess)| Some((self.switch(row).or(most_rounded(row))?, excess)));
        let (column, _) = blamed.max_by(|left, right| left.1.total_cmp(&right.1))?;
        Some((column, self.with_switches_thrown(&rounded)[column.index()]))
    }

    /// Rounded values in which each binary whose row was left out, and is broken, takes its other value.
    pub fn with_switches_thrown(&self, rounded: &[f64]) -> Vec<f64> {
        let mut thrown = rounded.to_vec();
        let broken = self.program.rows().filter(|&row| excess(self.program, row, rounded) > 0.0);
        for column in broken.filter_map(|row| self.switch(row)) {
            self.range(column)
                .into_iter()
                .for_each(|(least, most)| thrown[column.index()] = least + most - rounded[column.index()]);
        }
        thrown
    }

    /// Whether its numbers lie so far apart that presolving may take a feasible program for infeasible.
    pub fn is_badly_scaled(&self) -> bool {
        let sizes = || self.program.terms.iter().map(|term| term.1.abs());
        sizes().fold(0.0, f64::max) >= WIDEST_SAFE_SPREAD * sizes().fold(f64::INFINITY, f64::min)
    }
}

fn whole_bounds(program: &Program, column: Column) -> (f64, f64) {
    let (lower, upper) = program.bounds(column);
    ((lower - INTEGRALITY_TOLERANCE).ceil() + 0.0, (upper + INTEGRALITY_TOLERANCE).floor())
}

/// The values within their bounds, and the integers whole.
pub(super) fn rounded(program: &Program, values: &[f64]) -> Vec<f64> {
    let round = |(column, &value): (Column, &f64)| {
        let (value, (lower, upper)) = if program.is_integer(column) {
            (value.round() + 0.0, whole_bounds(program, column))
        } else {
            (value, program.bounds(column))
        };
        value.max(lower).min(upper)
    };
    program.columns().zip(values).map(round).collect()
}

/// Whether rounded values are a solution.
pub(super) fn holds(program: &Program, values: &[f64]) -> bool {
    let is_within = |(column, &value): (Column, &f64)| value >= program.bounds(column).0 - ROW_TOLERANCE;
    program.columns().zip(values).all(is_within)
        && program.rows().all(|row| excess(program, row, values) <= 0.0)
}

/// How far a row is missed beyond its tolerance.
fn excess(program: &Program, row: Row, values: &[f64]) -> f64 {
    // The integers' terms meet the side first, so that a big M cancels before it can swallow the others.
    let (mut whole, mut rest, mut largest) = (0.0, 0.0, 0.0_f64);
    for &(column, coefficient) in program.terms(row) {
        let term = coefficient * values[column.index()];
        if program.is_integer(column) {
            whole += term;
        } else {
            (rest, largest) = (rest + term, largest.max(term.abs()));
        }
    }
    let (lower, upper) = program.sides(row);
    (lower - whole - rest).max(rest - (upper - whole)) - ROW_TOLERANCE - ROUNDING * largest
}
