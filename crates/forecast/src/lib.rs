#![doc = include_str!("../README.md")]

mod accuracy;
mod backtest;
mod drift;
mod error;
mod forecast;
mod forecaster;
mod history;
mod interval;
mod model;
mod network;

pub use accuracy::Accuracy;
pub use backtest::{Backtest, BacktestLead};
pub use drift::Drift;
pub use error::ForecastError;
pub use forecast::{Forecast, ForecastYear};
pub use forecaster::{Forecaster, MAX_HORIZON_YEARS};
pub use history::History;
pub use model::Model;
pub use network::{Architecture, Network, TrainedNetwork};
