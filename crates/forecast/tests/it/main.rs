//! Tests of the public interface.

#![cfg(test)]

mod accuracy;
mod backtest;
mod forecast;
mod history;
mod network;
mod properties;
mod saving;

use stormgrid_forecast::{ForecastError, Forecaster, History};

/// A history from 1990 whose values are a function of the years since.
fn series(years: i32, value: impl Fn(i32) -> f64) -> History {
    History::new((0..years).map(|age| (1990 + age, value(age)))).unwrap()
}

fn compound(age: i32) -> f64 {
    100.0 * 1.05_f64.powi(age)
}

fn line(age: i32) -> f64 {
    100.0 + 10.0 * f64::from(age)
}

fn message<Value: std::fmt::Debug>(result: Result<Value, ForecastError>) -> String {
    result.unwrap_err().to_string()
}

/// A researcher's own model, from a closure.
struct Custom(fn(&History, usize) -> Vec<f64>);

const NO_CHANGE: Custom = Custom(|history, years| vec![history.last_value(); years]);

impl Forecaster for Custom {
    fn name(&self) -> &str {
        "custom"
    }

    fn predict(&self, history: &History, years: usize) -> Result<Vec<f64>, ForecastError> {
        Ok(self.0(history, years))
    }
}
