//! What the long commands share: their flags, and the set-up of a planner that can be watched and stopped.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum, value_parser};
use stormgrid::prelude::{Backend, Commitment, Method, Planner, Study};

use crate::ending::Failure;
use crate::progress::{Progress, Ticker};
use crate::{folders, numbers, ranks};

const MAX_THREADS: i64 = 1024;

/// The flags of every command that solves.
#[derive(Debug, Args)]
#[command(next_help_heading = "Running")]
pub struct RunOptions {
    /// The solver of linear and integer programs
    #[arg(long, value_enum, default_value_t)]
    solver: SolverName,
    /// Stop this long after the command began, with what has been found
    #[arg(long, value_name = "SECONDS", value_parser = numbers::seconds)]
    time_limit: Option<Duration>,
    /// Threads to use; the result does not depend on them [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_THREADS))]
    threads: Option<u16>,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
}

/// The study and flags of every command that plans.
#[derive(Debug, Args)]
pub struct PlanningOptions {
    /// The study's folder
    study: PathBuf,
    /// How to solve; every method is exact
    #[arg(long, value_enum, default_value_t)]
    method: MethodName,
    /// Stop once the plan is proven within this share of the optimum [default: 0.01, unless --gap-musd is given]
    #[arg(long, value_name = "SHARE", value_parser = numbers::gap)]
    gap: Option<f64>,
    /// Stop once the plan is proven within this many M$ of the optimum; with --gap, either is enough
    #[arg(long, value_name = "MUSD", value_parser = numbers::gap_musd)]
    gap_musd: Option<f64>,
    /// How units and battery modes are switched [default: as the study says]
    #[arg(long, value_enum)]
    commitment: Option<CommitmentName>,
    #[command(flatten)]
    run: RunOptions,
}

/// A study with its planner. Progress shows for as long as the ticker lives.
pub struct Run {
    pub study: Study,
    pub planner: Planner,
    pub deadline: Deadline,
    pub ticker: Ticker,
}

/// When the command must end. Its clock has run since before the study was read.
pub struct Deadline(Option<Instant>);

impl Deadline {
    /// Gives the planner the time that is left, so this comes last before it starts.
    pub fn bind(&self, planner: Planner) -> Planner {
        let left = self.0.map(|end| end.saturating_duration_since(Instant::now()));
        left.into_iter().fold(planner, Planner::time_limit)
    }
}

impl RunOptions {
    pub fn start(&self, study: &Path) -> Result<Run, Failure> {
        let deadline = Deadline(self.time_limit.map(|limit| Instant::now() + limit));
        let (progress, ticker) = Progress::start("reading the study", self.quiet)?;
        // The global pool, so that training a forecast keeps to it too.
        let threads = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        threads
            .build_global()
            .map_err(|error| Failure::Internal(format!("cannot start threads: {error}")))?;
        let study = folders::read_study(study)?;
        progress.set_status("working");

        let planner = ranks::attach(Planner::new()).solver(self.solver.into()).observer(progress);
        Ok(Run { study, planner, deadline, ticker })
    }
}

impl PlanningOptions {
    pub fn start(&self) -> Result<Run, Failure> {
        let run = self.run.start(&self.study)?;
        let planner = self.gap.into_iter().fold(run.planner.method(self.method.into()), Planner::gap);
        let planner = self.gap_musd.into_iter().fold(planner, Planner::gap_musd);
        Ok(Run { study: with_commitment(run.study, self.commitment)?, planner, ..run })
    }
}

pub fn with_commitment(study: Study, commitment: Option<CommitmentName>) -> Result<Study, Failure> {
    match commitment {
        Some(commitment) => Ok(study.edited(|grid| grid.operation.commitment = commitment.into())?),
        None => Ok(study),
    }
}

/// Gives one of the library's enums a twin that `clap` can parse and explain.
macro_rules! flag_values {
    ($name:ident for $target:ident { $($(#[$attribute:meta])* $variant:ident,)* }) => {
        #[derive(Clone, Copy, Debug, Default, ValueEnum)]
        pub enum $name {
            $($(#[$attribute])* $variant,)*
        }

        impl From<$name> for $target {
            fn from(name: $name) -> Self {
                match name {
                    $($name::$variant => Self::$variant,)*
                }
            }
        }
    };
}

flag_values!(MethodName for Method {
    /// Parallel Benders decomposition, by far the fastest
    #[default]
    Benders,
    /// The paper's own decomposition, for reference and for tiny studies
    Classic,
    /// One MILP, for small studies
    Monolithic,
});

flag_values!(SolverName for Backend {
    /// Always built in
    #[default]
    Highs,
    /// Needs a build with the scip feature
    Scip,
});

flag_values!(CommitmentName for Commitment {
    /// On or off
    Integer,
    /// Anything between: faster, and a little cheaper than the truth
    #[default]
    Relaxed,
});
