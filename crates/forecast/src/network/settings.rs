use serde::{Deserialize, Serialize};

use super::TrainedNetwork;
use crate::error::{ForecastError, check_range};
use crate::forecaster::check_horizon;
use crate::{Forecaster, History};

/// The hidden layer of a [`Network`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Architecture {
    /// Two LSTMs that read the window in opposite directions, with their last states joined.
    #[default]
    BLstm,
    /// One LSTM that reads the window from its oldest year.
    Lstm,
    /// One fully connected `tanh` layer.
    Mlp,
}

/// A neural forecaster's settings; the default is the B-LSTM. They are checked on training.
///
/// The network learns how next year's growth departs from the recent trend, so an untrained one
/// continues that trend.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Network {
    pub(super) architecture: Architecture,
    pub(super) seed: u64,
    pub(super) members: usize,
    pub(super) window_years: usize,
    pub(super) hidden_units: usize,
    pub(super) trend_decay: f64,
    pub(super) damping: f64,
    pub(super) max_epochs: usize,
    pub(super) patience_epochs: usize,
    pub(super) batch_size: usize,
    pub(super) learning_rate: f64,
    pub(super) dropout: f64,
    pub(super) l2_penalty: f64,
}

/// Writes each setting's default, range check and documented setter from one entry.
macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $default:literal in $low:literal..=$high:literal;)*) => {
        impl Network {
            /// A network of the given architecture, with default settings.
            pub fn new(architecture: Architecture) -> Self {
                Self { architecture, seed: 1, $($name: $default),* }
            }

            $(
                $(#[$doc])*
                #[doc = concat!("\nFrom ", $low, " to ", $high, "; the default is ", $default, ".")]
                #[must_use]
                pub fn $name(mut self, $name: $type) -> Self {
                    self.$name = $name;
                    self
                }
            )*

            pub(super) fn check(&self) -> Result<(), ForecastError> {
                $(check_range(stringify!($name), self.$name, $low..=$high)?;)*
                Ok(())
            }
        }
    };
}

settings! {
    /// Networks trained from different random starts, whose forecasts are averaged.
    members: usize = 5 in 1..=100;
    /// Past yearly changes that the network reads.
    window_years: usize = 4 in 1..=30;
    /// Units in the hidden layer, for each direction.
    hidden_units: usize = 6 in 1..=128;
    /// Weight of a yearly change in the trend, relative to the next year's. 1 gives linear drift.
    trend_decay: f64 = 0.85 in 0.0..=1.0;
    /// Factor by which the network's correction shrinks with each further year ahead, where it
    /// reads its own forecasts and its errors compound.
    damping: f64 = 0.7 in 0.0..=1.0;
    /// Most passes over the training samples. 0 leaves the bare trend.
    max_epochs: usize = 1000 in 0..=1000;
    /// Epochs without a gain on the validation samples before training stops.
    patience_epochs: usize = 25 in 1..=1000;
    /// Samples for each step of Adam.
    batch_size: usize = 8 in 1..=500;
    /// Adam's step size.
    learning_rate: f64 = 0.01 in 0.000001..=1.0;
    /// Chance that a hidden unit's output is left out of a training sample.
    dropout: f64 = 0.2 in 0.0..=0.9;
    /// Factor on half the parameters' sum of squares in the loss.
    l2_penalty: f64 = 0.05 in 0.0..=100.0;
}

impl Network {
    /// Seeds the first weights, the batches and dropout. The default is 1.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Fits the ensemble to a history.
    ///
    /// # Errors
    /// A setting outside its range.
    pub fn train(&self, history: &History) -> Result<TrainedNetwork, ForecastError> {
        TrainedNetwork::fit(self, history)
    }
}

impl Default for Network {
    fn default() -> Self {
        Self::new(Architecture::default())
    }
}

impl Forecaster for Network {
    fn name(&self) -> &str {
        match self.architecture {
            Architecture::BLstm => "b-lstm",
            Architecture::Lstm => "lstm",
            Architecture::Mlp => "mlp",
        }
    }

    fn predict(&self, history: &History, years: usize) -> Result<Vec<f64>, ForecastError> {
        check_horizon(years)?;
        self.train(history)?.predict(history, years)
    }
}
