//! `stormgrid forecast`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, value_parser};
use stormgrid::forecast::{
    Backtest, Forecast, ForecastError, ForecastYear, History, MAX_HORIZON_YEARS, Model,
};
use stormgrid::io::diagnostic::Diagnostic;
use stormgrid::io::series::read_history;

use crate::ending::{Ending, Exit, Failure};
use crate::{folders, numbers, terminal};

const HEADER: &str = "year,forecast,lower,upper,baseline,mape_percent,baseline_mape_percent\n";

/// Forecast yearly peaks from their history
///
/// Prints CSV: each year's forecast, its interval, the linear-drift baseline, and the backtest error of both
/// that many years ahead. Which of the two did better goes to the standard error.
#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub struct Options {
    /// A CSV or xlsx table with a column of years, at least 12 in a row
    file: PathBuf,
    /// The heading of the values
    #[arg(long, value_name = "NAME")]
    column: String,
    /// How many years to forecast
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_HORIZON_YEARS as i64))]
    years: u16,
    /// The model
    #[arg(long, default_value_t, value_parser = model_parser())]
    model: Model,
    /// Decides the networks' first weights
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The probability that each interval is meant to cover
    #[arg(long, value_name = "SHARE", default_value = "0.9", value_parser = coverage)]
    coverage: f64,
}

impl Options {
    pub fn perform(&self) -> Ending {
        let model = self.model.forecaster(self.seed);
        let forecast = Forecast::with_coverage(&*model, &self.history()?, self.years.into(), self.coverage)?;
        terminal::print(table(&forecast))?;
        terminal::note(forecast.verdict());
        Ok(Exit::Done)
    }

    fn history(&self) -> Result<History, Failure> {
        let located =
            |error: ForecastError| Diagnostic::error(&self.file, error.to_string()).in_column(&self.column);
        folders::read_with(|diagnostics| {
            let points = read_history(&self.file, &self.column, diagnostics)?;
            diagnostics.record(History::new(points).map_err(located))
        })
    }
}

fn model_parser() -> impl TypedValueParser<Value = Model> {
    PossibleValuesParser::new(["b-lstm", "lstm", "mlp", "drift"]).try_map(|name| name.parse::<Model>())
}

fn coverage(text: &str) -> Result<f64, String> {
    numbers::within(text, 0.5..=0.999, "a share from 0.5 to 0.999")
}

fn table(forecast: &Forecast) -> String {
    let row = |(year, years_ahead): (&ForecastYear, usize)| {
        let error = |backtest: &Backtest| {
            backtest
                .accuracy(years_ahead)
                .map_or_else(String::new, |found| format!("{:.3}", found.mape_percent))
        };
        let values =
            [year.value, year.lower, year.upper, year.baseline].map(numbers::to_seven_digits).join(",");
        format!(
            "{},{values},{},{}\n",
            year.year,
            error(&forecast.backtest),
            error(&forecast.baseline_backtest)
        )
    };
    HEADER.to_owned() + &String::from_iter(forecast.years.iter().zip(1..).map(row))
}
