use approx::assert_abs_diff_eq;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;

fn random_values(count: usize, rng: &mut ChaCha8Rng) -> Vec<f64> {
    (0..count).map(|_| rng.random_range(-1.0..1.0)).collect()
}

fn assert_gradient_matches_central_differences(settings: &Network) {
    const STEP: f64 = 1e-5;
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let mut regressor = Regressor::new(settings);
    let parameters = random_values(regressor.parameter_count(), &mut rng);
    let samples = [-2.0, 0.1, 0.7, 1.5]
        .map(|target| Sample { window: random_values(settings.window_years, &mut rng), target });
    // Each call clones the generator, so that all of them drop the same units.
    let mut evaluate = |parameters: &[f64]| {
        let mut gradient = vec![f64::NAN; parameters.len()];
        let (batch, rng) = (samples.each_ref(), &mut rng.clone());
        let objective = regressor.batch_objective(settings, parameters, &batch, rng, &mut gradient);
        (objective, gradient)
    };
    let (_, gradient) = evaluate(&parameters);
    for (index, &slope) in gradient.iter().enumerate() {
        let [above, below] = [STEP, -STEP].map(|shift| {
            let mut shifted = parameters.clone();
            shifted[index] += shift;
            evaluate(&shifted).0
        });
        assert_abs_diff_eq!(slope, (above - below) / (2.0 * STEP), epsilon = 1e-8);
    }
}

#[test]
fn every_gradient_matches_finite_differences() {
    for architecture in [Architecture::BLstm, Architecture::Lstm, Architecture::Mlp] {
        let default = Network::new(architecture);
        for settings in [
            default.clone().dropout(0.0).l2_penalty(0.0),
            default.clone().window_years(1).hidden_units(1),
            default.clone().window_years(9).hidden_units(3).dropout(0.5),
            default,
        ] {
            assert_gradient_matches_central_differences(&settings);
        }
    }
}

#[test]
fn one_unit_matches_the_textbook_lstm_equations_in_both_directions() {
    let mut regressor = Regressor::new(&Network::default().hidden_units(1).window_years(3));
    let parameters = random_values(27, &mut ChaCha8Rng::seed_from_u64(3));
    let last_state = |weights: &[f64], window: [f64; 3]| {
        let logistic = |sum: f64| 0.5 + 0.5 * (sum / 2.0).tanh();
        let (mut hidden, mut cell) = (0.0, 0.0);
        for input in window {
            let sum = |gate: usize| weights[gate] * hidden + weights[4 + gate] * input + weights[8 + gate];
            cell = logistic(sum(1) + 1.0) * cell + logistic(sum(0)) * sum(3).tanh();
            hidden = logistic(sum(2)) * cell.tanh();
        }
        hidden
    };
    let expected = parameters[24] * last_state(&parameters[..12], [0.3, -1.2, 0.8])
        + parameters[25] * last_state(&parameters[12..24], [0.8, -1.2, 0.3])
        + parameters[26];
    let output = regressor.predict(&parameters, &[0.3, -1.2, 0.8]);
    assert_abs_diff_eq!(output, expected, epsilon = 1e-14);
}
