//! What the method's values and multipliers prove about the program itself.

use super::state::State;
use crate::{Program, Solution, Status};

const ROW_TOLERANCE: f64 = 2e-8;
/// The duals must bound the cost to within this share of its terms.
const GAP_SHARE: f64 = 1e-9;
/// A reduced cost is zero below this share of its terms, plus this much of the largest cost or multiplier.
const CANCELLATION: (f64, f64) = (1e-10, 1e-13);

/// The state's solution, if it keeps the rows and its duals bound its cost.
pub(super) fn optimum(state: &State) -> Option<Solution> {
    let (program, mut values) = (&state.program, state.values[..state.column_count()].to_vec());
    for (&variable, &value) in state.basics.iter().zip(&state.basic_values) {
        if let Some(own) = values.get_mut(variable) {
            *own = value.max(state.lower[variable]).min(state.upper[variable]);
        }
    }
    let holds = |row| {
        let (lower, upper) = program.sides(row);
        (lower - ROW_TOLERANCE..=upper + ROW_TOLERANCE).contains(&program.activity(row, &values))
    };
    program.rows().all(holds).then_some(())?;

    let mut row_duals: Vec<f64> = state.duals().into_iter().map(|dual| dual * state.cost_unit).collect();
    let bound = lagrangian(program, program.costs.clone(), &mut row_duals, state.cost_unit);
    let terms = program.costs.iter().zip(&values).map(|(cost, value)| cost * value);
    let (cost, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    let objective = program.constant_cost + cost;
    ((cost - bound).abs() <= GAP_SHARE * (size + state.cost_unit)).then_some(Solution {
        status: Status::Optimal,
        objective,
        bound: objective,
        values,
        row_duals,
    })
}

/// Farkas's lemma: whether the last row of the inverse adds the rows up to one that no values can come near.
pub(super) fn proves_infeasible(state: &State) -> bool {
    let largest = state.inverse_row.iter().map(|entry| entry.abs()).fold(0.0, f64::max);
    [1.0, -1.0].into_iter().any(|sign| {
        let mut multipliers: Vec<f64> =
            state.inverse_row.iter().map(|entry| sign * entry / largest).collect();
        lagrangian(&state.program, vec![0.0; state.column_count()], &mut multipliers, 1.0) > 1e-6
    })
}

/// The least of `costs · values` within the bounds, less these multiples of the rows' slacks. A multiplier for a side
/// that its row lacks becomes zero.
fn lagrangian(program: &Program, mut costs: Vec<f64>, multipliers: &mut [f64], unit: f64) -> f64 {
    let (mut bound, mut sizes) = (0.0, vec![0.0; costs.len()]);
    for (row, multiplier) in program.rows().zip(multipliers).filter(|(_, multiplier)| **multiplier != 0.0) {
        let side = if *multiplier > 0.0 { program.sides(row).0 } else { program.sides(row).1 };
        if side.is_infinite() {
            *multiplier = 0.0;
            continue;
        }
        bound += *multiplier * side;
        for &(column, coefficient) in program.terms(row) {
            costs[column.index()] -= *multiplier * coefficient;
            sizes[column.index()] += (*multiplier * coefficient).abs();
        }
    }
    for (column, (cost, size)) in program.columns().zip(costs.into_iter().zip(sizes)) {
        if cost.abs() > CANCELLATION.0 * size + CANCELLATION.1 * unit {
            bound += cost * if cost > 0.0 { program.bounds(column).0 } else { program.bounds(column).1 };
        }
    }
    bound
}
