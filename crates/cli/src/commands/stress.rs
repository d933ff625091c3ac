//! `stormgrid stress`.

use std::path::PathBuf;

use clap::{Args, value_parser};
use stormgrid::fragility::Track;
use stormgrid::io::tracks::read_tracks;
use stormgrid::io::write_stress;
use stormgrid::planner::StressSettings;
use stormgrid::report::stress_page;

use crate::ending::{Ending, Exit, Failure};
use crate::folders::{self, REPORT};
use crate::numbers;
use crate::run::{CommitmentName, Run, RunOptions};

/// Test a plan against every hour of the year, fresh storms and historical ones
///
/// Writes stress.json, stress.txt and report.html. A plan that sheds load is a finding, not a failure: the exit
/// code is 0, or 4 if the test was stopped and covers only a part.
#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub struct Options {
    /// The study's folder
    study: PathBuf,
    /// The plan: a result.json, or its folder
    #[arg(required_unless_present = "empty_plan")]
    result: Option<PathBuf>,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Test today's grid, with nothing built
    #[arg(long, conflicts_with = "result")]
    empty_plan: bool,
    /// How units and battery modes are switched in the full year
    #[arg(long, value_enum, default_value_t)]
    commitment: CommitmentName,
    /// Leave out the full year
    #[arg(long)]
    no_full_year: bool,
    #[command(flatten)]
    storms: StormOptions,
    #[command(flatten)]
    run: RunOptions,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Storms")]
struct StormOptions {
    /// Storms to draw from the study's hazard; 0 for none [default: 10000, fewer above 40 buses]
    #[arg(long, value_name = "N", value_parser = samples)]
    samples: Option<usize>,
    /// Decides the storms, their failures and their hours
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How long failed lines stay out [default: the study's outage duration, or 72]
    #[arg(long, value_name = "HOURS", value_parser = repair_h)]
    repair_time: Option<f64>,
    /// Merge similar hours of the repair time into at most this many steps [default: 8000 over the buses]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    repair_steps: Option<u16>,
    /// The stage that storms strike, from 1 [default: the last]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    stage: Option<u16>,
    /// A HURDAT2, IBTrACS, ATCF or STORM file of tracks to replay; buses need positions
    #[arg(long, visible_alias = "tracks", value_name = "FILE")]
    hurdat: Option<PathBuf>,
    /// Storms of that file, as AL092008, Ike or "Ike 2008", separated by commas [default: all]
    #[arg(long, value_name = "IDS", value_delimiter = ',', requires = "hurdat")]
    storm: Vec<String>,
    /// Replays of each track [default: --samples if given and not 0, or 200]
    #[arg(long, value_name = "N", value_parser = samples)]
    track_samples: Option<usize>,
}

impl Options {
    pub fn perform(&self) -> Ending {
        let Run { study, planner, deadline, ticker } = self.run.start(&self.study)?;
        let (plan, warnings) = folders::plan_or_empty(self.result.as_deref(), &study)?;
        let settings =
            self.storms.settings()?.full_year(!self.no_full_year).commitment(self.commitment.into());
        folders::prepare_output(&self.out, &["stress.json", "stress.txt", REPORT])?;
        let mut report = deadline.bind(planner).stress(&study, &plan, &settings)?;
        drop(ticker);
        report.notes.splice(0..0, warnings.iter().map(|warning| format!("Warning: {}.", warning.cause)));
        let page = stress_page(study.grid(), &report);
        folders::conclude(&report, &self.out, write_stress(&report, &self.out, &[(REPORT, &page)]))?;
        Ok(if report.partial { Exit::Limit } else { Exit::Done })
    }
}

impl StormOptions {
    fn settings(&self) -> Result<StressSettings, Failure> {
        let track_samples = self.track_samples.or(self.samples.filter(|&count| count > 0));
        let mut settings = StressSettings::new().seed(self.seed).tracks(self.tracks()?);
        settings = self.samples.into_iter().fold(settings, StressSettings::storms);
        settings = track_samples.into_iter().fold(settings, StressSettings::track_samples);
        settings = self.repair_time.into_iter().fold(settings, StressSettings::repair_h);
        settings =
            self.repair_steps.map(usize::from).into_iter().fold(settings, StressSettings::repair_steps);
        Ok(self.stage.map(usize::from).into_iter().fold(settings, StressSettings::stage))
    }

    fn tracks(&self) -> Result<Vec<Track>, Failure> {
        let Some(file) = &self.hurdat else { return Ok(Vec::new()) };
        let storms = Vec::from_iter(self.storm.iter().map(|name| name.trim()));
        folders::read_with(|diagnostics| read_tracks(file, &storms, diagnostics))
    }
}

fn samples(text: &str) -> Result<usize, String> {
    let most = StressSettings::MAX_SAMPLES;
    let count = text.parse().ok().filter(|&count| count != 1 && count <= most);
    count.ok_or_else(|| format!("must be 0, or a whole number from 2 to {most}"))
}

fn repair_h(text: &str) -> Result<f64, String> {
    let most_h = StressSettings::MAX_REPAIR_H;
    numbers::within(text, f64::MIN_POSITIVE..=most_h, &format!("above 0 and at most {most_h} hours"))
}
