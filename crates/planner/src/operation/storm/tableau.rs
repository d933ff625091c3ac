//! The dual simplex method on a dense tableau, for programs with few rows and bounds on every column.
//!
//! A storm's program has about ten rows and is solved in as many pivots, which is less work than handing it to a
//! general solver. Its caller checks every result.

use std::ops::Range;

use stormgrid_solver::Program;

use super::linear_program::Optimum;

const FEASIBILITY_TOLERANCE: f64 = 1e-9;
const PIVOT_TOLERANCE: f64 = 1e-10;
const PIVOTS_PER_ROW: usize = 30;
/// Ratios are sorted into this many classes, of which four span a factor of two, from this ratio up.
const CLASSES: usize = 256;
const LEAST_CLASSED_RATIO: f64 = 1e-14;

/// A column or a row's activity. Rows are numbered after the columns.
#[derive(Clone, Copy, Debug)]
struct Variable {
    number: usize,
    lower: f64,
    upper: f64,
    value: f64,
}

pub(super) struct Tableau {
    /// Each at one of its bounds.
    nonbasic: Vec<Variable>,
    /// By nonbasic variable, how far its other bound is: negative from the upper one.
    ways: Vec<f64>,
    /// The places of the rows among the nonbasic variables.
    tight_rows: Vec<usize>,
    /// By nonbasic variable. Each has the sign that keeps it at its bound.
    reduced_costs: Vec<f64>,
    basic: Vec<Variable>,
    /// By basic variable, how it moves with each nonbasic one.
    rates: Vec<Vec<f64>>,
    /// Room for the ratio test.
    helpers: Vec<(u32, u32)>,
}

impl Tableau {
    /// With every column at zero, and no rows yet.
    pub fn new(program: &Program) -> Self {
        let at_zero = |number: usize, upper: f64| Variable { number, lower: 0.0, upper, value: 0.0 };
        Self {
            nonbasic: program
                .columns()
                .map(|column| at_zero(column.index(), program.bounds(column).1))
                .collect(),
            reduced_costs: program.columns().map(|column| program.cost(column)).collect(),
            ways: program.columns().map(|column| program.bounds(column).1).collect(),
            tight_rows: Vec::new(),
            basic: Vec::new(),
            rates: Vec::new(),
            helpers: vec![(0, 0); program.columns().len()],
        }
    }

    /// Takes in the program's new rows and solves. `None` if that fails.
    pub fn solve(&mut self, program: &Program) -> Option<Optimum> {
        self.take_in(program);
        for _ in 0..=PIVOTS_PER_ROW * self.basic.len() {
            let Some(leaving) = self.steepest_violation() else { return Some(self.optimum()) };
            let entering = self.ratio_test(leaving)?;
            self.pivot(leaving, entering);
        }
        None
    }

    /// The basic variable that lies furthest outside its bounds, for the distance that the duals must move.
    fn steepest_violation(&self) -> Option<usize> {
        let violations =
            self.basic.iter().zip(&self.rates).enumerate().filter_map(|(row, (variable, rates))| {
                let excess = (variable.lower - variable.value).max(variable.value - variable.upper);
                let own = f64::from(variable.number >= self.nonbasic.len());
                let length = || own + self.tight_rows.iter().map(|&place| rates[place].powi(2)).sum::<f64>();
                (excess > FEASIBILITY_TOLERANCE).then(|| (excess * excess / length(), row))
            });
        violations.max_by(|left, right| left.0.total_cmp(&right.0)).map(|(_, row)| row)
    }

    fn take_in(&mut self, program: &Program) {
        let columns = self.nonbasic.len();
        for row in program.rows().skip(self.basic.len()) {
            let mut coefficients = vec![0.0; columns];
            program
                .terms(row)
                .iter()
                .for_each(|&(column, coefficient)| coefficients[column.index()] = coefficient);
            let coefficient = |variable: &Variable| coefficients.get(variable.number).copied().unwrap_or(0.0);
            let mut rates: Vec<f64> = self.nonbasic.iter().map(coefficient).collect();
            for (variable, own_rates) in self.basic.iter().zip(&self.rates) {
                add_scaled(&mut rates, coefficient(variable), own_rates);
            }
            let value = rates.iter().zip(&self.nonbasic).map(|(rate, variable)| rate * variable.value).sum();
            let (lower, upper) = program.sides(row);
            self.basic.push(Variable { number: columns + row.index(), lower, upper, value });
            self.rates.push(rates);
        }
    }

    /// Sends the variables that mend a row most cheaply to their other bounds, until one of them is more than enough.
    /// Returns that one.
    fn ratio_test(&mut self, row: usize) -> Option<usize> {
        let Variable { lower, upper, value, .. } = self.basic[row];
        let missing = value.clamp(lower, upper) - value;
        let (rates, sign) = (&self.rates[row], missing.signum());
        let reach = |place: usize| sign * rates[place] * self.ways[place];
        let ratio = |place: usize| (self.reduced_costs[place] / rates[place]).abs();
        // Hundreds may be needed, so they are counted by class, and only the last class needed is sorted.
        let mut count = 0;
        for (place, (rate, way)) in rates.iter().zip(&self.ways).enumerate() {
            self.helpers[count].0 = place as u32;
            count += usize::from((sign * rate * way > 0.0) & (rate.abs() > PIVOT_TOLERANCE));
        }
        let (helpers, mut reaches) = (&mut self.helpers[..count], [0.0; CLASSES]);
        for (place, class) in helpers.iter_mut() {
            *class = class_of(ratio(*place as usize));
            reaches[*class as usize] += reach(*place as usize);
        }
        let mut missing = missing.abs() - FEASIBILITY_TOLERANCE;
        let mut is_enough = |reach: f64| {
            reach >= missing || {
                missing -= reach;
                false
            }
        };
        let last_class = reaches.into_iter().position(&mut is_enough)? as u32;
        let of_classes = |classes: Range<u32>| {
            helpers.iter().filter(move |helper| classes.contains(&helper.1)).map(|helper| helper.0 as usize)
        };
        let mut last: Vec<usize> = of_classes(last_class..last_class + 1).collect();
        last.sort_by(|&left, &right| ratio(left).total_cmp(&ratio(right)));
        let needed =
            last.iter().position(|&place| is_enough(reach(place))).unwrap_or(last.len().saturating_sub(1));
        let entering = *last.get(needed)?;
        for place in Vec::from_iter(of_classes(0..last_class).chain(last[..needed].iter().copied())) {
            let Variable { lower, upper, .. } = self.nonbasic[place];
            self.shift(place, if self.ways[place] > 0.0 { upper } else { lower });
            self.ways[place] = -self.ways[place];
        }
        Some(entering)
    }

    fn shift(&mut self, place: usize, value: f64) {
        let distance = value - std::mem::replace(&mut self.nonbasic[place].value, value);
        self.basic
            .iter_mut()
            .zip(&self.rates)
            .for_each(|(variable, rates)| variable.value += distance * rates[place]);
    }

    fn pivot(&mut self, row: usize, place: usize) {
        let (Variable { lower, upper, value, .. }, pivot) = (self.basic[row], self.rates[row][place]);
        let bound = value.clamp(lower, upper);
        self.shift(place, self.nonbasic[place].value + (bound - value) / pivot);
        self.basic[row].value = bound;
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[place]);
        self.ways[place] = if bound == lower { upper - lower } else { lower - upper };
        self.tight_rows.retain(|&tight| tight != place);
        self.tight_rows.extend((self.nonbasic[place].number >= self.nonbasic.len()).then_some(place));

        let mut entering = std::mem::take(&mut self.rates[row]);
        entering.iter_mut().for_each(|rate| *rate /= -pivot);
        entering[place] = 1.0 / pivot;
        for rates in self.rates.iter_mut().chain([&mut self.reduced_costs]).filter(|rates| !rates.is_empty())
        {
            let factor = std::mem::take(&mut rates[place]);
            add_scaled(rates, factor, &entering);
        }
        self.rates[row] = entering;
    }

    fn optimum(&self) -> Optimum {
        let columns = self.nonbasic.len();
        let mut optimum = Optimum { values: vec![0.0; columns], duals: vec![0.0; self.basic.len()] };
        for variable in self.basic.iter().chain(&self.nonbasic).filter(|variable| variable.number < columns) {
            optimum.values[variable.number] = variable.value.clamp(variable.lower, variable.upper);
        }
        for (variable, &cost) in
            self.nonbasic.iter().zip(&self.reduced_costs).filter(|(variable, _)| variable.number >= columns)
        {
            optimum.duals[variable.number - columns] = cost;
        }
        optimum
    }
}

/// The bits of floats that are not negative sort as the floats do.
fn class_of(ratio: f64) -> u32 {
    (ratio.to_bits().saturating_sub(LEAST_CLASSED_RATIO.to_bits()) >> 50).min(CLASSES as u64 - 1) as u32
}

fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    if factor != 0.0 {
        target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
    }
}
