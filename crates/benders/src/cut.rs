//! Inequalities that the subproblems give the master.

use serde::{Deserialize, Serialize};
use stormgrid_solver::{Column, Program};

/// A term that can move its cut by less than this is dropped.
const NEGLIGIBLE: f64 = 1e-11;

/// `constant + slopes · links`: a lower bound on a subproblem's cost, or on its infeasibility.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Support {
    pub constant: f64,
    pub slopes: Vec<f64>,
}

impl Support {
    pub fn through(value: f64, slopes: Vec<f64>, links: &[f64]) -> Self {
        let mut support = Self { constant: 0.0, slopes };
        support.constant = value - support.at(links);
        support
    }

    pub fn at(&self, links: &[f64]) -> f64 {
        self.constant + self.slopes.iter().zip(links).map(|(slope, link)| slope * link).sum::<f64>()
    }
}

/// `terms · point >= at_least`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cut {
    pub terms: Vec<(Column, f64)>,
    pub at_least: f64,
    pub is_feasibility: bool,
}

impl Cut {
    /// The sum of `values` covers the sum of the supports; with no values, that sum must not be positive.
    pub fn new<'a>(
        master: &Program,
        values: &[Column],
        supports: impl IntoIterator<Item = (&'a [Column], &'a Support)>,
    ) -> Self {
        let mut coefficients =
            std::collections::BTreeMap::from_iter(values.iter().map(|&value| (value, 1.0)));
        let mut at_least = 0.0;
        for (links, support) in supports {
            at_least += support.constant;
            for (&link, slope) in links.iter().zip(&support.slopes) {
                *coefficients.entry(link).or_insert(0.0) -= slope;
            }
        }
        let mut terms = Vec::new();
        for (column, coefficient) in coefficients.into_iter().filter(|&(_, coefficient)| coefficient != 0.0) {
            let (lower, upper) = master.bounds(column);
            if coefficient.abs() * (upper - lower) < NEGLIGIBLE {
                // Granting the term its largest value keeps the cut valid.
                at_least -= (coefficient * lower).max(coefficient * upper);
            } else {
                terms.push((column, coefficient));
            }
        }
        let mut cut = Self { terms, at_least, is_feasibility: values.is_empty() };
        cut.tighten(master);
        cut
    }

    /// A binary that alone satisfies the cut gets no credit for more, so a fraction of it no longer does.
    fn tighten(&mut self, master: &Program) {
        let need = self.at_least - self.least_activity(master);
        for (column, coefficient) in &mut self.terms {
            if master.is_integer(*column)
                && master.bounds(*column) == (0.0, 1.0)
                && need > 0.0
                && coefficient.abs() > need
            {
                self.at_least += (-*coefficient - need).max(0.0);
                *coefficient = need.copysign(*coefficient);
            }
        }
    }

    /// The least that its terms can add up to within a program's bounds.
    pub fn least_activity(&self, program: &Program) -> f64 {
        let least = |&(column, coefficient): &(Column, f64)| {
            let (lower, upper) = program.bounds(column);
            coefficient * if coefficient > 0.0 { lower } else { upper }
        };
        self.terms.iter().map(least).sum()
    }

    pub fn violation(&self, point: &[f64]) -> f64 {
        self.at_least
            - self.terms.iter().map(|&(column, coefficient)| coefficient * point[column.index()]).sum::<f64>()
    }
}
