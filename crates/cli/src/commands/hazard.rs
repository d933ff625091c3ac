//! `stormgrid hazard`.

use std::path::PathBuf;

use clap::Args;

use crate::ending::{Ending, Exit};
use crate::{folders, terminal};

/// Show a study's storm speeds, line failure probabilities and outage patterns, without planning
#[derive(Debug, Args)]
pub struct Options {
    /// The study's folder; its study.toml needs a hurricane section
    study: PathBuf,
    /// Expose the lines as this result.json builds and hardens them
    #[arg(long, value_name = "RESULT")]
    plan: Option<PathBuf>,
    /// Print JSON, with every line and pattern
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn perform(&self) -> Ending {
        let study = folders::read_study_without_forecast(&self.study)?;
        let (plan, _) = folders::plan_or_empty(self.plan.as_deref(), &study)?;
        let report = study.hazard_report(&plan)?;
        terminal::print(if self.json { folders::json_text(&report)? } else { report.to_string() })?;
        Ok(Exit::Done)
    }
}
