#![doc = include_str!("../README.md")]

mod certification;
mod classic;
mod cut;
mod decomposition;
mod error;
mod extensive;
mod job;
mod master;
mod monitor;
mod outcome;
mod relaxed_master;
mod search;
mod separator;
mod settings;
mod simplex;
mod subproblem;
mod tree;

pub use certification::{Effort, Verdict};
pub use classic::ClassicOutcome;
pub use decomposition::Decomposition;
pub use error::BendersError;
pub use job::{Job, Reply};
pub use master::{Master, Part};
pub use monitor::{Bounds, Monitor};
pub use outcome::{Memory, Outcome, Statistics, Status};
pub use settings::Benders;
pub use subproblem::{Completion, Subproblem, WarmStart};

// TUNING
pub(crate) fn knob(name: &str, default: f64) -> f64 {
    static KNOBS: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(key, value)| Some((key.strip_prefix("K_")?.to_owned(), value.parse().ok()?)))
            .collect()
    });
    KNOBS.iter().find(|knob| knob.0 == name).map_or(default, |knob| knob.1)
}
#[allow(clippy::print_stderr)]
pub(crate) fn trace(message: impl FnOnce() -> String) {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    if knob("TRACE", 0.0) > 0.0 {
        eprintln!("{:7.2} {}", START.elapsed().as_secs_f64(), message());
    }
}
