//! Gomory's mixed-integer cuts, read from the edges of the current vertex.

use super::constraints::{Constraint, Places};
use super::{Simplex, Tight};

/// A variable closer than this to a whole number gives a cut that rounding errors could make invalid.
const LEAST_FRACTION: f64 = 0.02;
/// Coefficients further below the largest than this are dropped.
const LARGEST_SPREAD: f64 = 1e-6;
/// How far each cut is moved back, to absorb rounding errors.
const SAFETY: f64 = 1e-8;
/// A row of the tableau that may be wrong by more than this gives no cut.
const LARGEST_ROW_ERROR: f64 = 1e-9;
const CUTS_PER_ROUND: usize = 50;
const LEAST_DEPTH: f64 = 1e-4;

impl Simplex {
    /// Adds cuts that remove the current solution, and returns how many.
    ///
    /// `binaries` marks the variables that are 0 or 1. The cuts hold wherever those are: one that a branch
    /// has fixed sits at a bound that it also has at the root.
    pub fn add_gomory_cuts(&mut self, binaries: &[bool]) -> usize {
        self.factor(&self.vertex.tight.clone());
        // Scaled by anything else, a variable's whole values would not be 0 and 1.
        let is_binary = |(&is_binary, &scale): (&bool, &f64)| is_binary && scale == 1.0;
        let binaries = &binaries.iter().zip(&self.scales).map(is_binary).collect::<Vec<_>>();
        let fractional = (self.vertex.free.iter()).filter(|(variable, edges)| {
            binaries[*variable] && self.row_error(*variable, edges) <= LARGEST_ROW_ERROR
        });
        let cuts = fractional
            .filter_map(|(variable, edges)| self.gomory_cut(self.vertex.values[*variable], edges, binaries));
        let mut cuts: Vec<(f64, Constraint)> =
            cuts.map(|cut| (cut.violation(&self.vertex.values), cut)).collect();
        cuts.retain(|(depth, _)| *depth > LEAST_DEPTH);
        cuts.sort_by(|left, right| right.0.total_cmp(&left.0));
        cuts.truncate(CUTS_PER_ROUND);
        let count = cuts.len();
        for (_, cut) in cuts {
            let index = self.constraints.push(cut);
            self.constraints.bring_near(index);
        }
        count
    }

    /// How far `variable = value + edges · slacks` misses what the constraints themselves say, over a range of 1
    /// in each scaled variable.
    fn row_error(&self, variable: usize, edges: &[f64]) -> f64 {
        let values = &self.vertex.values;
        let (mut residuals, mut error) = (vec![0.0; edges.len()], 0.0);
        residuals[variable] = -1.0;
        for (&tight, &edge) in self.vertex.tight.iter().zip(edges).filter(|(_, edge)| **edge != 0.0) {
            if let Tight::Constraint(index) = tight {
                let constraint = &self.constraints.all[index as usize];
                error += edge.abs()
                    * (constraint.violation(values).abs() + f64::EPSILON * constraint.at_least.abs());
                constraint.terms().for_each(|(other, coefficient)| residuals[other] += edge * coefficient);
            } else if let Some((other, sign)) = tight.variable() {
                residuals[other] += edge * sign;
                error += f64::EPSILON * (edge * values[other]).abs();
            }
        }
        error + residuals.iter().map(|residual| residual.abs()).sum::<f64>()
    }

    /// The cut of a variable that equals `value + edges · slacks`.
    fn gomory_cut(&self, value: f64, edges: &[f64], binaries: &[bool]) -> Option<Constraint> {
        if !(LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(&value) {
            return None;
        }
        let continuous = |edge: f64| (-edge / value).max(edge / (1.0 - value));
        let whole = |edge: f64| (-edge).rem_euclid(1.0);
        let (mut coefficients, mut at_least) = (vec![0.0; edges.len()], 1.0);
        for (&tight, &edge) in self.vertex.tight.iter().zip(edges).filter(|(_, edge)| **edge != 0.0) {
            if let Tight::Constraint(index) = tight {
                let constraint = &self.constraints.all[index as usize];
                at_least += continuous(edge) * constraint.at_least;
                constraint.terms().for_each(|(variable, coefficient)| {
                    coefficients[variable] += continuous(edge) * coefficient
                });
            } else if let Some((variable, sign)) = tight.variable() {
                let bound = self.vertex.values[variable];
                let (weight, sign) = if binaries[variable] {
                    let inward = 1.0 - 2.0 * bound;
                    let fraction = whole(edge * sign * inward);
                    ((fraction / value).min((1.0 - fraction) / (1.0 - value)), inward)
                } else {
                    (continuous(edge), sign)
                };
                coefficients[variable] += weight * sign;
                at_least += weight * sign * bound;
            }
        }
        self.tidied(coefficients, at_least, binaries)
    }

    fn tidied(&self, mut coefficients: Vec<f64>, mut at_least: f64, binaries: &[bool]) -> Option<Constraint> {
        let norm = coefficients.iter().map(|coefficient| coefficient * coefficient).sum::<f64>().sqrt();
        for (variable, coefficient) in coefficients.iter_mut().enumerate() {
            let (lower, upper) = if binaries[variable] {
                (0.0, 1.0)
            } else {
                (self.variables.lower[variable], self.variables.upper[variable])
            };
            let largest = *coefficient * if *coefficient > 0.0 { upper } else { lower };
            if coefficient.abs() < LARGEST_SPREAD * norm && largest.is_finite() {
                (at_least, *coefficient) = (at_least - largest, 0.0);
            }
        }
        norm.is_normal().then(|| {
            Constraint::new(Places::From(0), coefficients, at_least - SAFETY * norm.max(10.0), 1e-7 * norm)
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use stormgrid_solver::Program;

    use crate::relaxed_master::RelaxedMaster;
    use crate::simplex::Reach;
    use crate::simplex::tests::seeded;

    /// The relaxation after up to three rounds of cuts, with its bounds before and after them.
    fn cut(program: &Program) -> (RelaxedMaster, [f64; 2]) {
        let mut relaxed = RelaxedMaster::new(program, program.columns().collect(), program.rows());
        let binaries = relaxed.binaries(program);
        let simplex = &mut relaxed.simplex;
        let mut bounds = [simplex.solve(Reach::All, &()).expect("nothing stops it"); 2];
        for _ in 0..3 {
            if bounds[1].is_finite() && simplex.add_gomory_cuts(&binaries) > 0 {
                bounds[1] = simplex.solve(Reach::All, &()).expect("nothing stops it");
            }
        }
        (relaxed, bounds)
    }

    #[test]
    fn a_knapsack_is_closed_also_where_an_integer_is_bounded_by_one_and_a_half() {
        for upper in [1.0, 1.5] {
            let mut program = Program::new();
            let items = [-3.0, -2.0].map(|cost| program.add_integer("", 0.0..=upper, cost));
            program.add_row("", f64::NEG_INFINITY..=3.0, items.map(|item| (item, 2.0)));
            let [before, after] = cut(&program).1;
            assert!((before + 4.0).abs() < 1e-6 && (after + 3.0).abs() < 1e-5, "{before} became {after}");
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        /// The last column is continuous, and is tried at some of its values.
        #[test]
        fn no_cut_removes_a_whole_point(
            columns in vec((-5.0..5.0, prop::sample::select(&[1.0, 1.0, 1.0, 1.5, 2.0, 2.5_f64][..])), 5),
            rows in vec((vec(-5.0..5.0, 5), -4.0..1.0), 1..5),
        ) {
            let mut program = Program::new();
            for (index, &(cost, upper)) in columns.iter().enumerate() {
                let column = program.add_column("", 0.0..=upper, cost);
                program.set_integer(column, index < 4);
            }
            for (coefficients, at_least) in rows {
                program.add_row("", at_least..=f64::INFINITY, program.columns().zip(coefficients));
            }
            let simplex = cut(&program).0.simplex;
            for code in 0..3_u32.pow(4) * 11 {
                let mut point: Vec<f64> = (0..4).map(|place| f64::from(code / 3_u32.pow(place) % 3)).collect();
                point.push(f64::from(code / 3_u32.pow(4)) / 4.0);
                let is_within = point.iter().zip(&columns).all(|(value, (_, upper))| value <= upper);
                if is_within && program.rows().all(|row| program.activity(row, &point) >= program.sides(row).0) {
                    let scaled: Vec<f64> = point.iter().zip(&simplex.scales).map(|(value, scale)| value / scale).collect();
                    prop_assert!(simplex.constraints.all.iter().all(|cut| cut.violation(&scaled) <= 1e-9));
                }
            }
        }
    }
}
