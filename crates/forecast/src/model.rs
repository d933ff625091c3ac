use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Architecture, Drift, ForecastError, Forecaster, Network};

/// A built-in model with default settings, chosen by name: `b-lstm`, `lstm`, `mlp` or `drift`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Model {
    /// The bidirectional LSTM.
    #[default]
    BLstm,
    /// The one-directional LSTM.
    Lstm,
    /// The multi-layer perceptron.
    Mlp,
    /// Linear drift, the baseline.
    Drift,
}

impl Model {
    /// Every built-in model, the default first.
    pub const ALL: &[Self] = &[Self::BLstm, Self::Lstm, Self::Mlp, Self::Drift];

    /// The model, ready to use. Drift ignores the seed.
    pub fn forecaster(self, seed: u64) -> Box<dyn Forecaster> {
        let architecture = match self {
            Self::BLstm => Architecture::BLstm,
            Self::Lstm => Architecture::Lstm,
            Self::Mlp => Architecture::Mlp,
            Self::Drift => return Box::new(Drift),
        };
        Box::new(Network::new(architecture).seed(seed))
    }
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.forecaster(0).name())
    }
}

impl FromStr for Model {
    type Err = ForecastError;

    fn from_str(name: &str) -> Result<Self, ForecastError> {
        let names: Vec<_> = Self::ALL.iter().map(Self::to_string).collect();
        match names.iter().position(|own| own.eq_ignore_ascii_case(name)) {
            Some(index) => Ok(Self::ALL[index]),
            None => {
                let allowed = format!("one of {}", names.join(", "));
                Err(ForecastError::out_of_range("the model", name, allowed))
            }
        }
    }
}
