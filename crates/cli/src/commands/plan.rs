//! `stormgrid plan`.

use std::path::PathBuf;

use clap::Args;
use stormgrid::io::write_results;

use crate::ending::Ending;
use crate::folders;
use crate::run::{PlanningOptions, Run};

const FILES: [&str; 4] = ["result.json", "summary.txt", "dispatch.csv", "flows.csv"];

/// Find the least-cost plan for a study
///
/// Writes result.json, report.html, summary.txt, dispatch.csv and flows.csv. At Ctrl-C, SIGTERM or the time
/// limit it writes the best plan so far and exits with 4.
#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub struct Options {
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    planning: PlanningOptions,
}

impl Options {
    pub fn perform(&self) -> Ending {
        let Run { study, planner, ticker } = self.planning.start()?;
        folders::prepare_output(&self.out, &FILES)?;
        let outcome = planner.plan(&study)?;
        drop(ticker);
        let written = write_results(&outcome, &self.out, &[]);
        folders::conclude(&outcome, &self.out, written)?;
        Ok(outcome.solution.status.into())
    }
}
