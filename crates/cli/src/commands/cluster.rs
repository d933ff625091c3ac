//! `stormgrid cluster`.

use std::path::PathBuf;

use clap::Args;
use stormgrid::io::save_hours;
use stormgrid::results::{ClusteringFit, SeriesFit};

use crate::ending::{Ending, Exit, Failure};
use crate::{folders, terminal};

/// Reduce a study's hourly year to representative hours
///
/// Follows the profiles section of study.toml, writes hours.csv and prints how well it fits the year.
#[derive(Debug, Args)]
pub struct Options {
    /// The study's folder
    study: PathBuf,
    /// The folder for hours.csv
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Options {
    pub fn perform(&self) -> Ending {
        let study = folders::read_study_without_forecast(&self.study)?;
        let fit = study.clustering().ok_or_else(|| {
            let cause = "has no hourly year to cluster; name one under [profiles] in its study.toml";
            Failure::BadInput(format!("{} {cause}", self.study.display()))
        })?;
        folders::prepare_output(&self.out, &["hours.csv"])?;
        folders::conclude(summary(fit), &self.out, save_hours(&study.grid().hours, &self.out))?;
        if self.out.join("study.toml").exists() {
            terminal::note(
                "warning: a study takes hours.csv or [profiles]; remove one of them before planning",
            );
        }
        Ok(Exit::Done)
    }
}

fn summary(fit: &ClusteringFit) -> String {
    let row = |series: &SeriesFit| {
        let figures =
            [series.rmse, series.nrmse, series.error_criterion, series.original_max, series.kept_max];
        format!("  {:<14}{}\n", series.name, figures.map(|figure| format!("{figure:>11.4}")).concat())
    };
    let titles = ["RMSE", "NRMSE", "EC", "Peak", "Peak kept"].map(|title| format!("{title:>11}")).concat();
    let (hours, rows) = (fit.step_of_hour.len(), String::from_iter(fit.series.iter().map(row)));
    let headline =
        format!("{hours} hours as {} steps by {}; periods: {}", fit.steps, fit.method, fit.periods);
    format!("{headline}\n\n{:<16}{titles}\n{rows}", "Per unit")
}
