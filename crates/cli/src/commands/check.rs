//! `stormgrid check`.

use std::path::PathBuf;

use clap::Args;
use stormgrid::prelude::Study;

use crate::ending::{Ending, Exit};
use crate::{folders, terminal};

/// List every problem in a study's files, without planning
///
/// Errors and warnings come with their file, row and column. Warnings alone leave the exit code at 0.
#[derive(Debug, Args)]
pub struct Options {
    /// The study's folder
    study: PathBuf,
}

impl Options {
    pub fn perform(&self) -> Ending {
        terminal::print(inventory(&folders::read_study_without_forecast(&self.study)?))?;
        Ok(Exit::Done)
    }
}

fn inventory(study: &Study) -> String {
    let grid = study.grid();
    let counts = [
        ("Buses", grid.buses.len()),
        ("AC lines", grid.lines.len()),
        ("HVDC links", grid.links.len()),
        ("Generators", grid.generators.len()),
        ("Candidate lines", grid.candidates.len()),
        ("Wind sites", grid.wind_sites.len()),
        ("Battery sites", grid.storage_sites.len()),
        ("Hardenings", grid.hardenings.len()),
        ("Stages", grid.horizon.stages),
        ("Steps in the first stage", grid.stage_hours(0).steps.len()),
        ("Contingencies", grid.contingencies.len()),
        ("Priced outages", grid.priced_outages.len()),
        ("Lines in the hurricane zone", grid.lines.iter().filter(|line| line.hurricane_zone).count()),
    ];
    let rows = counts.iter().filter(|(_, count)| *count > 0);
    let rows = String::from_iter(rows.map(|(label, count)| format!("  {label:<28}{count:>8}\n")));
    format!("{}: no errors\n{rows}", grid.name)
}
