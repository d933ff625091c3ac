//! The master rows that join groups. Those on integers alone are branched on; the rest are priced.

use stormgrid_solver::{Column, Row};

use crate::Master;
use crate::relaxed_master::{Assignment, RelaxedMaster};
use crate::tree::{Restriction, Tree};

const TOLERANCE: f64 = 1e-7;

/// An integer variable by its group and its position among that group's integers.
pub(super) type Place = (usize, usize);

/// `terms · integers >= at_least`.
#[derive(Debug)]
struct IntegerRow {
    terms: Vec<(Place, f64)>,
    at_least: f64,
}

#[derive(Debug)]
pub(super) struct Coupling {
    integer_rows: Vec<IntegerRow>,
    priced_rows: Vec<Row>,
}

/// The master's objective with the priced rows moved into it. Its minimum is a lower bound.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Lagrangian {
    pub costs: Vec<f64>,
    pub constant: f64,
}

impl Coupling {
    pub fn new(master: &Master, trees: &[Tree]) -> Self {
        let program = &master.program;
        let mut places = vec![None; program.columns().len()];
        for (group, tree) in trees.iter().enumerate() {
            for (position, &variable) in tree.relaxed.integers.iter().enumerate() {
                places[tree.relaxed.columns[variable].index()] = Some((group, position));
            }
        }
        let mut coupling = Self { integer_rows: Vec::new(), priced_rows: Vec::new() };
        for row in program.rows().filter(|&row| master.group_of_row(row).is_none()) {
            let place = |&(column, coefficient): &(Column, f64)| Some((places[column.index()]?, coefficient));
            let Some(terms) = program.terms(row).iter().map(place).collect::<Option<Vec<_>>>() else {
                coupling.priced_rows.push(row);
                continue;
            };
            let (lower, upper) = program.sides(row);
            for (side, sign) in [(lower, 1.0), (upper, -1.0)].into_iter().filter(|(side, _)| side.is_finite())
            {
                let terms = terms.iter().map(|&(place, coefficient)| (place, sign * coefficient)).collect();
                coupling.integer_rows.push(IntegerRow { terms, at_least: sign * side });
            }
        }
        coupling
    }

    /// Prices the rows at their duals in the joint relaxation's last solution.
    pub fn lagrangian(&self, master: &Master, joint: &RelaxedMaster) -> Lagrangian {
        let program = &master.program;
        let mut lagrangian = Lagrangian {
            costs: program.columns().map(|column| program.cost(column)).collect(),
            constant: program.constant_cost(),
        };
        for (constraint, dual) in joint.simplex.duals() {
            let Some(&(row, is_upper)) = joint.row_origins.get(constraint) else { continue };
            let is_bounded = |&(column, _): &(Column, f64)| program.bounds(column).1.is_finite();
            if self.priced_rows.binary_search(&row).is_ok() && program.terms(row).iter().all(is_bounded) {
                let (price, side) =
                    if is_upper { (-dual, program.sides(row).1) } else { (dual, program.sides(row).0) };
                lagrangian.constant += price * side;
                program.terms(row).iter().for_each(|&(column, coefficient)| {
                    lagrangian.costs[column.index()] -= price * coefficient
                });
            }
        }
        lagrangian
    }

    /// Narrows the ranges by what the integer rows imply. Returns whether anything is left.
    pub fn propagate(&self, region: &mut [Restriction]) -> bool {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for row in &self.integer_rows {
                let largest = |&((group, position), coefficient): &(Place, f64)| {
                    let (least, most) = region[group].ranges[position];
                    coefficient * f64::from(if coefficient > 0.0 { most } else { least })
                };
                let room = row.terms.iter().map(largest).sum::<f64>() - row.at_least;
                if room < -TOLERANCE {
                    return false;
                }
                for &((group, position), coefficient) in &row.terms {
                    let (least, most) = &mut region[group].ranges[position];
                    let reach = ((room + TOLERANCE) / coefficient.abs()).floor();
                    if reach < f64::from(*most) - f64::from(*least) {
                        changed = true;
                        if coefficient > 0.0 {
                            *least = (f64::from(*most) - reach) as i16;
                        } else {
                            *most = (f64::from(*least) + reach) as i16;
                        }
                    }
                }
            }
        }
        true
    }

    /// For each broken integer row, a variable that could still move to mend it, and the largest value
    /// below the border that it would cross.
    pub fn conflicts<'a>(
        &'a self,
        region: &'a [Restriction],
        assignments: &'a [Assignment],
    ) -> impl Iterator<Item = (Place, i16)> + 'a {
        let value = |(group, position): Place| assignments[group][position];
        let is_broken = move |row: &&IntegerRow| {
            row.terms.iter().map(|&(place, coefficient)| coefficient * f64::from(value(place))).sum::<f64>()
                < row.at_least - TOLERANCE
        };
        self.integer_rows.iter().filter(is_broken).filter_map(move |row| {
            row.terms.iter().find_map(|&(place, coefficient)| {
                let (least, most) = region[place.0].ranges[place.1];
                if coefficient > 0.0 {
                    (value(place) < most).then(|| (place, value(place)))
                } else {
                    (value(place) > least).then(|| (place, value(place) - 1))
                }
            })
        })
    }
}
