//! `stormgrid hazard`.

use std::path::{Path, PathBuf};

use clap::Args;
use stormgrid::io::table::MAX_ROWS;
use stormgrid::io::{load_buses_and_storms, write_footprints};

use crate::ending::{Ending, Exit};
use crate::{folders, terminal};

/// Show a study's storms and what they do to its lines, without planning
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
    /// Instead, write each storm's peak winds at the buses as a CSV table; the study needs no lines
    #[arg(long, value_name = "FILE", conflicts_with_all = ["plan", "json"])]
    footprints: Option<PathBuf>,
}

impl Options {
    pub fn perform(&self) -> Ending {
        if let Some(file) = &self.footprints {
            return self.write_winds(file);
        }
        let study = folders::read_study_without_forecast(&self.study)?;
        let (plan, _) = folders::plan_or_empty(self.plan.as_deref(), &study)?;
        let report = study.hazard_report(&plan)?;
        terminal::print(if self.json { folders::json_text(&report)? } else { report.to_string() })?;
        Ok(Exit::Done)
    }

    fn write_winds(&self, file: &Path) -> Ending {
        let loaded = load_buses_and_storms(&self.study)?;
        terminal::warn(&loaded.warnings);
        let footprints = loaded.study.footprints()?;
        write_footprints(&footprints, file)?;
        let storms = footprints.storms.len();
        let rows: usize = footprints.storms.iter().map(|storm| storm.winds.len()).sum();
        terminal::print(format_args!(
            "Storms that reach the buses: {storms}. Rows in {}: {rows}.",
            file.display()
        ))?;
        if rows > MAX_ROWS {
            terminal::print(format_args!(
                "A study can read only {MAX_ROWS} rows: take fewer years or copies."
            ))?;
        }
        Ok(Exit::Done)
    }
}
