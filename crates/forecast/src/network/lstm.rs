use nalgebra::{DMatrixView, DMatrixViewMut, DVector};

use super::layer::{Layer, sigmoid, tanh};

/// Each unit has four rows of weights: input gate, forget gate, output gate and candidate.
const GATES: usize = 4;
/// Holds the forget gate open at the start, so that early years reach the output.
const FORGET_BIAS: f64 = 1.0;

/// The order in which an LSTM reads its window.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    OldestFirst,
    NewestFirst,
}

/// One direction of an LSTM. Its features are its last hidden state.
pub(super) struct Lstm {
    direction: Direction,
    steps: Vec<Step>,
    cell: Vec<f64>,
    cell_gradient: Vec<f64>,
    hidden_gradient: DVector<f64>,
    gate_gradient: DVector<f64>,
}

/// What back-propagation needs to remember of one time step.
#[derive(Clone)]
struct Step {
    /// The previous hidden state, the year's input, and a constant 1 for the bias.
    input: DVector<f64>,
    gates: DVector<f64>,
    previous_cell: Vec<f64>,
    squashed_cell: Vec<f64>,
}

impl Lstm {
    pub(super) fn new(window_years: usize, units: usize, direction: Direction) -> Self {
        let step = Step {
            input: DVector::repeat(units + 2, 1.0),
            gates: DVector::zeros(GATES * units),
            previous_cell: vec![0.0; units],
            squashed_cell: vec![0.0; units],
        };
        Self {
            direction,
            steps: vec![step; window_years],
            cell: vec![0.0; units],
            cell_gradient: vec![0.0; units],
            hidden_gradient: DVector::zeros(units),
            gate_gradient: DVector::zeros(GATES * units),
        }
    }
}

impl Layer for Lstm {
    fn shape(&self) -> (usize, usize) {
        (GATES * self.cell.len(), self.cell.len() + 2)
    }

    fn forward(&mut self, weights: DMatrixView<f64>, window: &[f64], hidden: &mut [f64]) {
        hidden.fill(0.0);
        self.cell.fill(0.0);
        for (index, step) in self.steps.iter_mut().enumerate() {
            let input = step.input.as_mut_slice();
            input[..hidden.len()].copy_from_slice(hidden);
            input[hidden.len()] = match self.direction {
                Direction::OldestFirst => window[index],
                Direction::NewestFirst => window[window.len() - 1 - index],
            };
            step.gates.gemv(1.0, &weights, &step.input, 0.0);
            step.update_state(&mut self.cell, hidden);
        }
    }

    /// Back-propagation through time.
    fn backward(
        &mut self,
        weights: DMatrixView<f64>,
        feature_gradient: &[f64],
        mut gradient: DMatrixViewMut<f64>,
    ) {
        let recurrent_weights = weights.columns(0, self.cell.len());
        self.hidden_gradient.copy_from_slice(feature_gradient);
        self.cell_gradient.fill(0.0);
        for step in self.steps.iter().rev() {
            step.differentiate(
                self.hidden_gradient.as_slice(),
                &mut self.cell_gradient,
                self.gate_gradient.as_mut_slice(),
            );
            gradient.ger(1.0, &self.gate_gradient, &step.input, 1.0);
            self.hidden_gradient.gemv_tr(1.0, &recurrent_weights, &self.gate_gradient, 0.0);
        }
    }
}

impl Step {
    /// Turns the gates' weighted sums into activations, and moves the state on by one year.
    fn update_state(&mut self, cell: &mut [f64], hidden: &mut [f64]) {
        self.previous_cell.copy_from_slice(cell);
        let (units, _) = self.gates.as_mut_slice().as_chunks_mut::<GATES>();
        for (unit, [input, forget, output, candidate]) in units.iter_mut().enumerate() {
            *input = sigmoid(*input);
            *forget = sigmoid(*forget + FORGET_BIAS);
            *output = sigmoid(*output);
            *candidate = tanh(*candidate);
            cell[unit] = *forget * cell[unit] + *input * *candidate;
            self.squashed_cell[unit] = tanh(cell[unit]);
            hidden[unit] = *output * self.squashed_cell[unit];
        }
    }

    /// Finds the gradient of the gates' weighted sums, and moves the cell's back by one year.
    fn differentiate(&self, hidden_gradient: &[f64], cell_gradient: &mut [f64], gate_gradient: &mut [f64]) {
        let (units, _) = self.gates.as_slice().as_chunks::<GATES>();
        let (gate_gradient, _) = gate_gradient.as_chunks_mut::<GATES>();
        for (unit, &[input, forget, output, candidate]) in units.iter().enumerate() {
            let squashed = self.squashed_cell[unit];
            let by_hidden = hidden_gradient[unit];
            let by_cell = cell_gradient[unit] + by_hidden * output * (1.0 - squashed * squashed);
            gate_gradient[unit] = [
                by_cell * candidate * input * (1.0 - input),
                by_cell * self.previous_cell[unit] * forget * (1.0 - forget),
                by_hidden * squashed * output * (1.0 - output),
                by_cell * input * (1.0 - candidate * candidate),
            ];
            cell_gradient[unit] = by_cell * forget;
        }
    }
}
