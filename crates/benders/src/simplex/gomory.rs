//! Gomory's mixed-integer cuts, read from the edges of the current vertex.

use super::constraints::Constraint;
use super::{Simplex, Tight};

/// A variable closer than this to a whole number gives a cut that rounding errors could make invalid.
const LEAST_FRACTION: f64 = 0.02;
/// Coefficients further below the largest than this are dropped.
const LARGEST_SPREAD: f64 = 1e-6;
/// How far each cut is moved back, to absorb rounding errors.
const SAFETY: f64 = 1e-8;
const CUTS_PER_ROUND: usize = 50;
const LEAST_DEPTH: f64 = 1e-4;

impl Simplex {
    /// Adds cuts that remove the current solution, and returns how many.
    ///
    /// `binaries` marks the variables that are 0 or 1. The cuts hold wherever those are: one that a branch
    /// has fixed sits at a bound that it also has at the root.
    pub fn add_gomory_cuts(&mut self, binaries: &[bool]) -> usize {
        self.factor(&self.vertex.tight.clone());
        let fractional = self.vertex.free.iter().filter(|(variable, _)| binaries[*variable]);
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
        norm.is_normal().then(|| Constraint {
            first: 0,
            coefficients: coefficients.iter().map(|coefficient| coefficient / norm).collect(),
            at_least: at_least / norm - SAFETY,
            tolerance: 1e-7,
            norm,
        })
    }
}
