use nalgebra::{DMatrixView, DMatrixViewMut, DVector};

use super::layer::{Layer, tanh};

/// A fully connected `tanh` layer.
pub(super) struct Dense {
    /// The window, then a constant 1 for the bias.
    input: DVector<f64>,
    output: DVector<f64>,
    sum_gradient: DVector<f64>,
}

impl Dense {
    pub(super) fn new(window_years: usize, units: usize) -> Self {
        Self {
            input: DVector::repeat(window_years + 1, 1.0),
            output: DVector::zeros(units),
            sum_gradient: DVector::zeros(units),
        }
    }
}

impl Layer for Dense {
    fn shape(&self) -> (usize, usize) {
        (self.output.len(), self.input.len())
    }

    fn forward(&mut self, weights: DMatrixView<f64>, window: &[f64], features: &mut [f64]) {
        self.input.as_mut_slice()[..window.len()].copy_from_slice(window);
        self.output.gemv(1.0, &weights, &self.input, 0.0);
        self.output.apply(|sum| *sum = tanh(*sum));
        features.copy_from_slice(self.output.as_slice());
    }

    fn backward(
        &mut self,
        _weights: DMatrixView<f64>,
        feature_gradient: &[f64],
        mut gradient: DMatrixViewMut<f64>,
    ) {
        for (unit, output) in self.output.iter().enumerate() {
            self.sum_gradient[unit] = feature_gradient[unit] * (1.0 - output * output);
        }
        gradient.ger(1.0, &self.sum_gradient, &self.input, 1.0);
    }
}
