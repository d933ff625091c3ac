use approx::assert_relative_eq;
use stormgrid_forecast::{Accuracy, Architecture, Drift, Forecaster, Network};

use crate::{compound, line, message, series};

/// Asserts that every architecture misses the next year by under a third of the bare trend's miss.
/// These series have no noise, so the penalty is far below the default.
fn assert_training_learns(value: impl Fn(i32) -> f64) {
    let history = series(40, &value);
    let miss = |network: Network| {
        let predicted = network.predict(&history, 1).unwrap();
        Accuracy::new(&[value(40)], &predicted).unwrap().mae
    };
    let untrained = miss(Network::default().max_epochs(0));
    for architecture in [Architecture::BLstm, Architecture::Lstm, Architecture::Mlp] {
        let trained = miss(Network::new(architecture).l2_penalty(0.001));
        assert!(trained < untrained / 3.0, "{trained} against {untrained}");
    }
}

#[test]
fn networks_learn_compound_growth_beyond_the_range_of_the_history() {
    assert_training_learns(compound);
}

#[test]
fn networks_learn_a_cycle_that_no_trend_can_follow() {
    assert_training_learns(|age| line(age) * (1.0 + 0.03 * f64::from(age % 2)));
}

#[test]
fn an_untrained_network_with_equal_weights_on_all_years_is_linear_drift() {
    let history = series(25, compound);
    let untrained = Network::default().max_epochs(0).trend_decay(1.0);
    assert_relative_eq!(
        untrained.predict(&history, 8).unwrap()[..],
        Drift.predict(&history, 8).unwrap()[..],
        max_relative = 1e-12
    );
}

#[test]
fn the_unit_of_the_history_does_not_matter() {
    let [small, large] = [1e-6, 1e9].map(|unit| {
        let history = series(25, |age| unit * compound(age));
        Network::default().predict(&history, 8).unwrap()[7] / unit
    });
    assert_relative_eq!(small, large, max_relative = 1e-9);
}

#[test]
fn the_seed_decides_the_forecast() {
    let history = series(20, compound);
    let [first, again, other] =
        [1, 1, 2].map(|seed| Network::default().seed(seed).predict(&history, 2).unwrap());
    assert_eq!(first, again);
    assert_ne!(first, other);
}

#[test]
fn bad_settings_give_their_name_and_range() {
    let history = series(12, line);
    let error = |network: Network| message(network.train(&history));
    assert_eq!(error(Network::default().max_epochs(1001)), "max_epochs is 1001: it must be from 0 to 1000");
    assert!(error(Network::default().dropout(f64::NAN)).starts_with("dropout is NaN"));
    assert!(error(Network::default().batch_size(0)).starts_with("batch_size is 0"));
}
