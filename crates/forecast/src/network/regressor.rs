use nalgebra::{DMatrixView, DMatrixViewMut, DVector, DVectorView, DVectorViewMut};
use rand::{Rng, RngExt};

use super::dense::Dense;
use super::layer::Layer;
use super::lstm::{Direction, Lstm};
use super::samples::Sample;
use super::{Architecture, Network};

/// Hidden layers side by side, then dropout, then one linear output.
///
/// The parameters are one flat slice: each layer's matrix by columns, the output weights, and the
/// output bias.
pub(super) struct Regressor {
    layers: Vec<Box<dyn Layer>>,
    layer_shape: (usize, usize),
    units: usize,
    /// Every layer's outputs after dropout, then a constant 1 for the bias.
    features: DVector<f64>,
    /// The factor that dropout put on each feature.
    mask: DVector<f64>,
    feature_gradient: DVector<f64>,
}

impl Regressor {
    pub(super) fn new(settings: &Network) -> Self {
        let (window_years, units) = (settings.window_years, settings.hidden_units);
        let lstm = |direction| Box::new(Lstm::new(window_years, units, direction));
        let layers: Vec<Box<dyn Layer>> = match settings.architecture {
            Architecture::BLstm => vec![lstm(Direction::OldestFirst), lstm(Direction::NewestFirst)],
            Architecture::Lstm => vec![lstm(Direction::OldestFirst)],
            Architecture::Mlp => vec![Box::new(Dense::new(window_years, units))],
        };
        let ones = DVector::repeat(layers.len() * units + 1, 1.0);
        Self {
            layer_shape: layers[0].shape(),
            layers,
            units,
            features: ones.clone(),
            mask: ones.clone(),
            feature_gradient: ones,
        }
    }

    fn hidden_parameter_count(&self) -> usize {
        self.layers.len() * self.layer_shape.0 * self.layer_shape.1
    }

    pub(super) fn parameter_count(&self) -> usize {
        self.hidden_parameter_count() + self.features.len()
    }

    /// Random hidden weights and a zero output layer: training starts from the bare trend.
    pub(super) fn first_parameters(&self, rng: &mut impl Rng) -> Vec<f64> {
        let limit = (3.0 / self.layer_shape.1 as f64).sqrt();
        let mut parameters = vec![0.0; self.parameter_count()];
        parameters[..self.hidden_parameter_count()].fill_with(|| rng.random_range(-limit..limit));
        parameters
    }

    /// The output without dropout.
    pub(super) fn predict(&mut self, parameters: &[f64], window: &[f64]) -> f64 {
        self.mask.fill(1.0);
        self.forward(parameters, window)
    }

    /// The mean loss without dropout or penalty.
    pub(super) fn mean_loss(&mut self, parameters: &[f64], samples: &[Sample]) -> f64 {
        let losses =
            (samples.iter()).map(|sample| huber(self.predict(parameters, &sample.window) - sample.target).0);
        losses.sum::<f64>() / samples.len() as f64
    }

    /// The training objective on a mini-batch, with dropout and the L2 penalty. Sets `gradient`.
    pub(super) fn batch_objective(
        &mut self,
        settings: &Network,
        parameters: &[f64],
        batch: &[&Sample],
        rng: &mut impl Rng,
        gradient: &mut [f64],
    ) -> f64 {
        let mut objective = 0.0;
        for (slope, parameter) in gradient.iter_mut().zip(parameters) {
            *slope = settings.l2_penalty * parameter;
            objective += 0.5 * *slope * parameter;
        }
        let share = 1.0 / batch.len() as f64;
        for sample in batch {
            self.draw_mask(settings.dropout, rng);
            let (loss, slope) = huber(self.forward(parameters, &sample.window) - sample.target);
            objective += share * loss;
            self.backward(parameters, share * slope, gradient);
        }
        objective
    }

    /// Kept units are scaled up, so that prediction needs no correction.
    fn draw_mask(&mut self, dropout: f64, rng: &mut impl Rng) {
        let kept = 1.0 / (1.0 - dropout);
        self.mask.as_mut_slice()[..self.layers.len() * self.units]
            .fill_with(|| if rng.random_bool(dropout) { 0.0 } else { kept });
    }

    fn forward(&mut self, parameters: &[f64], window: &[f64]) -> f64 {
        let (rows, columns) = self.layer_shape;
        let (hidden, output) = parameters.split_at(self.hidden_parameter_count());
        for (index, layer) in self.layers.iter_mut().enumerate() {
            layer.forward(
                DMatrixView::from_slice(&hidden[index * rows * columns..], rows, columns),
                window,
                &mut self.features.as_mut_slice()[index * self.units..][..self.units],
            );
        }
        self.features.component_mul_assign(&self.mask);
        DVectorView::from_slice(output, output.len()).dot(&self.features)
    }

    fn backward(&mut self, parameters: &[f64], output_slope: f64, gradient: &mut [f64]) {
        let (rows, columns) = self.layer_shape;
        let (hidden, output) = parameters.split_at(self.hidden_parameter_count());
        let (hidden_gradient, output_gradient) = gradient.split_at_mut(hidden.len());
        let mut output_gradient = DVectorViewMut::from_slice(output_gradient, output.len());
        output_gradient.axpy(output_slope, &self.features, 1.0);
        let output = DVectorView::from_slice(output, output.len());
        self.feature_gradient.cmpy(output_slope, &output, &self.mask, 0.0);
        for (index, layer) in self.layers.iter_mut().enumerate() {
            let start = index * rows * columns;
            layer.backward(
                DMatrixView::from_slice(&hidden[start..], rows, columns),
                &self.feature_gradient.as_slice()[index * self.units..][..self.units],
                DMatrixViewMut::from_slice(&mut hidden_gradient[start..], rows, columns),
            );
        }
    }
}

/// The smooth Huber loss and its slope. It is linear in large errors, so that one recession does
/// not decide a fit to thirty samples.
fn huber(error: f64) -> (f64, f64) {
    let length = (1.0 + error * error).sqrt();
    (length - 1.0, error / length)
}

#[cfg(test)]
mod tests;
