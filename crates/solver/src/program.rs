//! A minimisation problem, stored by rows.

use std::fmt::Display;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

macro_rules! handles {
    ($($name:ident: $noun:literal),*) => {$(
        #[doc = concat!("The position of ", $noun, " in a [`Program`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(u32);

        impl $name {
            /// The handle for a position, from 0.
            #[inline]
            pub const fn from_index(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position, from 0.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

handles!(Column: "a variable", Row: "a constraint");

/// The names of columns and rows, kept only on request.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Names {
    pub columns: Vec<String>,
    pub rows: Vec<String>,
}

/// A linear or mixed-integer program to minimise.
///
/// Methods that take a handle panic when it belongs to another, larger program, as slices do.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    pub(crate) constant_cost: f64,
    pub(crate) costs: Vec<f64>,
    pub(crate) column_lower: Vec<f64>,
    pub(crate) column_upper: Vec<f64>,
    pub(crate) integer: Vec<bool>,
    pub(crate) row_lower: Vec<f64>,
    pub(crate) row_upper: Vec<f64>,
    /// Where each row's terms begin.
    pub(crate) row_starts: Vec<usize>,
    pub(crate) terms: Vec<(Column, f64)>,
    pub(crate) names: Option<Names>,
}

impl Program {
    /// An empty program that ignores names, so passing `format_args!` for one costs nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty program that keeps names, for export.
    pub fn named() -> Self {
        Self { names: Some(Names::default()), ..Self::default() }
    }

    /// Adds a continuous variable.
    pub fn add_column(&mut self, name: impl Display, bounds: RangeInclusive<f64>, cost: f64) -> Column {
        if let Some(names) = &mut self.names {
            names.columns.push(name.to_string());
        }
        self.costs.push(cost);
        self.column_lower.push(*bounds.start());
        self.column_upper.push(*bounds.end());
        self.integer.push(false);
        Column::from_index(self.costs.len() - 1)
    }

    /// Adds an integer variable.
    pub fn add_integer(&mut self, name: impl Display, bounds: RangeInclusive<f64>, cost: f64) -> Column {
        let column = self.add_column(name, bounds, cost);
        self.set_integer(column, true);
        column
    }

    /// Adds a constraint. Terms on the same column are summed, and zeros are dropped.
    pub fn add_row(
        &mut self,
        name: impl Display,
        sides: RangeInclusive<f64>,
        terms: impl IntoIterator<Item = (Column, f64)>,
    ) -> Row {
        if let Some(names) = &mut self.names {
            names.rows.push(name.to_string());
        }
        let start = self.terms.len();
        self.terms.extend(terms);
        self.tidy_terms_from(start);
        self.row_starts.push(start);
        self.row_lower.push(*sides.start());
        self.row_upper.push(*sides.end());
        Row::from_index(self.row_starts.len() - 1)
    }

    fn tidy_terms_from(&mut self, start: usize) {
        self.terms[start..].sort_by_key(|&(column, _)| column);
        let mut end = start;
        for index in start..self.terms.len() {
            let (column, coefficient) = self.terms[index];
            if end > start && self.terms[end - 1].0 == column {
                self.terms[end - 1].1 += coefficient;
            } else {
                self.terms[end] = (column, coefficient);
                end += 1;
            }
            end -= usize::from(self.terms[end - 1].1 == 0.0);
        }
        self.terms.truncate(end);
    }

    /// Adds to the objective's constant.
    pub fn add_constant_cost(&mut self, cost: f64) {
        self.constant_cost += cost;
    }

    /// Replaces a variable's cost.
    pub fn set_cost(&mut self, column: Column, cost: f64) {
        self.costs[column.index()] = cost;
    }

    /// Replaces a variable's bounds.
    pub fn set_bounds(&mut self, column: Column, bounds: RangeInclusive<f64>) {
        (self.column_lower[column.index()], self.column_upper[column.index()]) = bounds.into_inner();
    }

    /// Makes a variable integer or continuous.
    pub fn set_integer(&mut self, column: Column, integer: bool) {
        self.integer[column.index()] = integer;
    }

    /// Every variable, in order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = Column> + Clone + use<> {
        (0..self.costs.len()).map(Column::from_index)
    }

    /// Every constraint, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row> + Clone + use<> {
        (0..self.row_starts.len()).map(Row::from_index)
    }

    /// The objective's constant.
    pub fn constant_cost(&self) -> f64 {
        self.constant_cost
    }

    /// A variable's cost.
    #[inline]
    pub fn cost(&self, column: Column) -> f64 {
        self.costs[column.index()]
    }

    /// A variable's lower and upper bound.
    #[inline]
    pub fn bounds(&self, column: Column) -> (f64, f64) {
        (self.column_lower[column.index()], self.column_upper[column.index()])
    }

    /// Whether a variable is integer.
    #[inline]
    pub fn is_integer(&self, column: Column) -> bool {
        self.integer[column.index()]
    }

    /// A constraint's lower and upper side.
    #[inline]
    pub fn sides(&self, row: Row) -> (f64, f64) {
        (self.row_lower[row.index()], self.row_upper[row.index()])
    }

    /// A constraint's terms, ordered by column.
    #[inline]
    pub fn terms(&self, row: Row) -> &[(Column, f64)] {
        let end = self.row_starts.get(row.index() + 1).copied().unwrap_or(self.terms.len());
        &self.terms[self.row_starts[row.index()]..end]
    }

    /// The value of a constraint's terms, given a value for each variable.
    #[inline]
    pub fn activity(&self, row: Row, values: &[f64]) -> f64 {
        self.terms(row).iter().map(|&(column, coefficient)| coefficient * values[column.index()]).sum()
    }

    /// Whether the values keep every bound and row to within `tolerance` times one plus their size, and are whole where
    /// they must be.
    pub fn admits(&self, values: &[f64], tolerance: f64) -> bool {
        let is_within = |(lower, upper): (f64, f64), value: f64| {
            let slack = tolerance * (1.0 + value.abs());
            (lower - slack..=upper + slack).contains(&value)
        };
        let suits = |(column, &value): (Column, &f64)| {
            is_within(self.bounds(column), value) && (value.fract() == 0.0 || !self.is_integer(column))
        };
        values.len() == self.columns().len()
            && self.columns().zip(values).all(suits)
            && self.rows().all(|row| is_within(self.sides(row), self.activity(row, values)))
    }

    /// The objective, given a value for each variable.
    pub fn objective(&self, values: &[f64]) -> f64 {
        self.constant_cost + self.costs.iter().zip(values).map(|(cost, value)| cost * value).sum::<f64>()
    }
}
