use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::Network;
use super::adam::Adam;
use super::regressor::Regressor;
use super::samples::Samples;

/// A smaller fall in the validation loss does not count as a gain.
const MIN_GAIN: f64 = 1e-3;

/// Trains one member of the ensemble, and returns the parameters that validated best. Those are the
/// first ones, which give the bare trend, unless training improves on them.
pub(super) fn train_member(settings: &Network, samples: &Samples, member: usize) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(settings.seed);
    rng.set_stream(member as u64);
    let mut regressor = Regressor::new(settings);
    let mut parameters = regressor.first_parameters(&mut rng);
    let mut gradient = vec![0.0; parameters.len()];
    let mut adam = Adam::new(parameters.len(), settings.learning_rate);
    let mut order: Vec<_> = samples.training.iter().collect();

    let mut best_parameters = parameters.clone();
    let mut best_loss = regressor.mean_loss(&parameters, &samples.validation);
    let mut best_epoch = 0;
    for epoch in 1..=settings.max_epochs {
        order.shuffle(&mut rng);
        for batch in order.chunks(settings.batch_size) {
            regressor.batch_objective(settings, &parameters, batch, &mut rng, &mut gradient);
            adam.step(&mut parameters, &gradient);
        }
        let loss = regressor.mean_loss(&parameters, &samples.validation);
        if loss < best_loss - MIN_GAIN {
            best_parameters.copy_from_slice(&parameters);
            (best_loss, best_epoch) = (loss, epoch);
        } else if epoch - best_epoch >= settings.patience_epochs {
            break;
        }
    }
    best_parameters
}
