const MEAN_DECAY: f64 = 0.9;
const SQUARE_DECAY: f64 = 0.999;
const DIVISION_GUARD: f64 = 1e-8;

/// The Adam optimiser: steps along the gradient's running mean over its running size.
pub(super) struct Adam {
    learning_rate: f64,
    steps: i32,
    /// Running means of each parameter's slope and squared slope.
    moments: Vec<(f64, f64)>,
}

impl Adam {
    pub(super) fn new(parameter_count: usize, learning_rate: f64) -> Self {
        Self { learning_rate, steps: 0, moments: vec![(0.0, 0.0); parameter_count] }
    }

    pub(super) fn step(&mut self, parameters: &mut [f64], gradient: &[f64]) {
        self.steps += 1;
        // The running means start at zero, which these factors make up for.
        let mean_factor = 1.0 / (1.0 - MEAN_DECAY.powi(self.steps));
        let square_factor = 1.0 / (1.0 - SQUARE_DECAY.powi(self.steps));
        let entries = parameters.iter_mut().zip(gradient).zip(&mut self.moments);
        for ((parameter, slope), (mean, square)) in entries {
            *mean = MEAN_DECAY * *mean + (1.0 - MEAN_DECAY) * slope;
            *square = SQUARE_DECAY * *square + (1.0 - SQUARE_DECAY) * slope * slope;
            let size = (square_factor * *square).sqrt() + DIVISION_GUARD;
            *parameter -= self.learning_rate * mean_factor * *mean / size;
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn a_constant_gradient_gives_steps_of_the_learning_rate_whatever_its_size() {
        let mut adam = Adam::new(2, 0.1);
        let mut parameters = [0.0, 0.0];
        for _ in 0..5 {
            adam.step(&mut parameters, &[300.0, -0.5]);
        }
        assert_abs_diff_eq!(parameters[..], [-0.5, 0.5][..], epsilon = 1e-7);
    }
}
