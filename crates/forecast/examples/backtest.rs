//! Backtests every model on the yearly series in some CSV files, and prints Markdown tables.
//!
//! Each file needs a `year` column; every other numeric column is a series.
//!
//! ```text
//! cargo run --release -p stormgrid-forecast --example backtest -- peaks.csv [more.csv ...]
//! ```

#![expect(clippy::print_stdout, clippy::print_stderr, reason = "a program")]

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use stormgrid_forecast::{Backtest, Forecast, Forecaster, History, Model, Network};

const TARGET_YEARS: usize = 9;
const LONG_LEAD: usize = 8;
const SEED: u64 = 1;

type Result<Value> = std::result::Result<Value, Box<dyn Error>>;

struct Series {
    name: String,
    history: History,
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    let mut all_series = Vec::new();
    for path in std::env::args_os().skip(1).map(PathBuf::from) {
        let series = read_series(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        all_series.extend(series);
    }
    if all_series.is_empty() {
        return Err("give one or more CSV files, each with a year column and a numeric one".into());
    }

    let mut models: Vec<_> =
        (Model::ALL.iter()).map(|model| (model.to_string(), model.forecaster(SEED))).collect();
    let untrained: Box<dyn Forecaster> = Box::new(Network::default().max_epochs(0));
    models.push(("trend alone".to_owned(), untrained));
    let mut columns = Vec::new();
    for (title, model) in models {
        let backtests = all_series.iter().map(|series| {
            Backtest::new(&*model, &series.history, TARGET_YEARS, LONG_LEAD)
                .map_err(|error| format!("{}: {error}", series.name).into())
        });
        columns.push((title, backtests.collect::<Result<Vec<_>>>()?));
    }
    for years_ahead in [1, LONG_LEAD] {
        print_table(&all_series, &columns, years_ahead);
    }
    print_coverage(&all_series)
}

fn read_series(path: &Path) -> Result<Vec<Series>> {
    let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_path(path)?;
    let titles = reader.headers()?.clone();
    let rows = (reader.records()).collect::<csv::Result<Vec<_>>>()?;
    let year_column = (titles.iter())
        .position(|title| title.eq_ignore_ascii_case("year"))
        .ok_or("no column is named year")?;
    let is_numeric = |column: usize| rows.iter().any(|row| row[column].parse::<f64>().is_ok());
    let columns: Vec<_> =
        (0..titles.len()).filter(|&column| column != year_column && is_numeric(column)).collect();

    let read_column = |&column: &usize| {
        let title = &titles[column];
        let points = rows.iter().zip(2..).map(|(row, line)| {
            let (year, value) = (&row[year_column], &row[column]);
            (year.parse().ok().zip(value.parse().ok()))
                .ok_or_else(|| format!("row {line}, {title}: {year:?}, {value:?} is not a year and a number"))
        });
        let points = points.collect::<std::result::Result<Vec<_>, _>>()?;
        let name = match (columns.len(), path.file_stem()) {
            (1, Some(stem)) => stem.display().to_string(),
            _ => title.to_owned(),
        };
        let history = History::new(points).map_err(|error| format!("{title}: {error}"))?;
        Ok(Series { name, history })
    };
    columns.iter().map(read_column).collect()
}

fn print_table(all_series: &[Series], columns: &[(String, Vec<Backtest>)], years_ahead: usize) {
    let titles: Vec<_> = columns.iter().map(|(title, _)| title.as_str()).collect();
    println!("| MAPE (%), {years_ahead} ahead | {} |", titles.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len()));
    let print_mean = |name: &str, rows: std::ops::Range<usize>| {
        print!("| {name} |");
        for (_, backtests) in columns {
            let errors = (backtests[rows.clone()].iter())
                .map(|backtest| backtest.leads[years_ahead - 1].accuracy.mape_percent);
            print!(" {:.2} |", errors.sum::<f64>() / rows.len() as f64);
        }
        println!();
    };
    for (row, series) in all_series.iter().enumerate() {
        print_mean(&series.name, row..row + 1);
    }
    print_mean("**Mean**", 0..all_series.len());
    println!();
}

/// Hides each series' last years, and counts how many the default model's intervals contain.
fn print_coverage(all_series: &[Series]) -> Result<()> {
    let mut covered = 0;
    for Series { history, .. } in all_series {
        let known = history.values().len() - LONG_LEAD;
        let past = History::new(history.points().take(known))?;
        let forecast = Forecast::new(&Network::default().seed(SEED), &past, LONG_LEAD)?;
        covered += (forecast.years.iter().zip(&history.values()[known..]))
            .filter(|(year, actual)| (year.lower..=year.upper).contains(actual))
            .count();
    }
    let total = LONG_LEAD * all_series.len();
    println!("The B-LSTM's 90% intervals contain {covered} of {total} hidden years.");
    Ok(())
}
