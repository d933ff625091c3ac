use nalgebra::{DMatrixView, DMatrixViewMut};

/// A hidden layer with one weight matrix. It owns its working memory, so a pass allocates nothing.
pub(super) trait Layer {
    /// Rows and columns of the weight matrix, whose last column holds the biases.
    fn shape(&self) -> (usize, usize);

    /// Turns a window into one feature for each hidden unit.
    fn forward(&mut self, weights: DMatrixView<f64>, window: &[f64], features: &mut [f64]);

    /// Adds the weights' gradient for the last forward pass to `gradient`.
    fn backward(
        &mut self,
        weights: DMatrixView<f64>,
        feature_gradient: &[f64],
        gradient: DMatrixViewMut<f64>,
    );
}

pub(super) fn sigmoid(input: f64) -> f64 {
    1.0 / (1.0 + (-input).exp())
}

/// The hyperbolic tangent by one `exp`, which is cheaper than `f64::tanh`.
pub(super) fn tanh(input: f64) -> f64 {
    2.0 * sigmoid(2.0 * input) - 1.0
}
