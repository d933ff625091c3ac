//! One solve as a child process, under caps on time and memory.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::Value;

use crate::arguments::Flags;
use crate::cargo::{self, Cargo};
use crate::process;

pub const MEMORY_CAP_MB: f64 = 8000.0;
/// A solver that overruns its own time limit by this much is killed.
const GRACE_S: f64 = 15.0;
const POLL: Duration = Duration::from_millis(20);

/// The executables, and a folder for their output.
pub struct Programs {
    pub stormgrid: PathBuf,
    pub peak_only: PathBuf,
    pub master_race: PathBuf,
    pub scratch: PathBuf,
}

impl Programs {
    /// A release build, or the given `stormgrid` with the examples that cargo has put beside it.
    pub fn find(binary: Option<PathBuf>, flags: Flags) -> Result<Self> {
        let build = || Cargo::set_up(Flags { scip: true, release: true, ..flags })?.build_binary();
        let stormgrid = binary.map_or_else(build, Ok)?;
        let [peak_only, master_race] =
            ["peak_only", "master_race"].map(|name| stormgrid.with_file_name("examples").join(name));
        Ok(Self { stormgrid, peak_only, master_race, scratch: cargo::target_folder()?.join("bench") })
    }

    /// Where a contender's results go.
    pub fn folder(&self, Contender { method, solver, .. }: Contender) -> PathBuf {
        self.scratch.join(format!("{method}-{solver}"))
    }
}

/// What ends a run after so many seconds.
#[derive(Clone, Copy)]
pub enum Stop {
    Limit(f64),
    Signal(f64),
}

impl Stop {
    pub fn seconds(self) -> f64 {
        let (Self::Limit(seconds) | Self::Signal(seconds)) = self;
        seconds
    }
}

/// What to solve.
#[derive(Clone)]
pub struct Problem {
    pub study: PathBuf,
    pub commitment: &'static str,
    pub gap: f64,
}

/// Who solves it. `peak-only` is the example of that name; other methods are the command line's.
#[derive(Clone, Copy)]
pub struct Contender {
    pub method: &'static str,
    pub solver: &'static str,
    pub threads: usize,
}

pub const DEFAULT: Contender = Contender { method: "benders", solver: "highs", threads: 2 };

pub struct Measurement {
    pub seconds: f64,
    /// Zero where the system does not tell.
    pub peak_mb: f64,
    /// `result.json`; null if the process wrote none.
    pub result: Value,
}

impl Measurement {
    pub fn reached_gap(&self) -> bool {
        self.result["status"] == "optimal"
    }

    pub fn timing_s(&self, part: &str) -> f64 {
        self.result["timing"][part].as_f64().unwrap_or(f64::NAN)
    }

    /// How it ended, in a few words.
    pub fn verdict(&self) -> String {
        match self.result["gap"].as_f64() {
            Some(gap) => format!("gap {:.2}%", 100.0 * gap),
            None if self.peak_mb > MEMORY_CAP_MB => "out of memory".into(),
            None => "no plan".into(),
        }
    }
}

pub fn measure(
    programs: &Programs,
    problem: &Problem,
    contender: Contender,
    limit_s: f64,
) -> Result<Measurement> {
    measure_until(programs, problem, contender, Stop::Limit(limit_s))
}

pub fn measure_until(
    programs: &Programs,
    problem: &Problem,
    contender: Contender,
    stop: Stop,
) -> Result<Measurement> {
    let (Contender { method, solver, threads }, folder) = (contender, programs.folder(contender));
    process::fresh_folder(&folder)?;
    let (gap, limit, result_file) =
        (problem.gap.to_string(), stop.seconds().to_string(), folder.join("result.json"));
    let mut command;
    if method == "peak-only" {
        command = Command::new(&programs.peak_only);
        command.arg(&problem.study).args([solver, &gap, &limit]).stdout(File::create(&result_file)?);
    } else {
        command = Command::new(&programs.stormgrid);
        command.arg("plan").arg(&problem.study).arg("--out").arg(&folder).stdout(Stdio::null());
        command.args(["--method", method, "--solver", solver, "--commitment", problem.commitment]);
        command.args(["--gap", &gap, "--threads", &threads.to_string()]);
        if let Stop::Limit(_) = stop {
            command.args(["--time-limit", &limit]);
        }
    }
    let (seconds, peak_mb) = supervise(command.stderr(Stdio::null()).spawn()?, stop)?;
    Ok(Measurement { seconds, peak_mb, result: read_json(&result_file).unwrap_or_default() })
}

pub fn read_json(path: &Path) -> Option<Value> {
    serde_json::from_str(&std::fs::read_to_string(path).ok()?).ok()
}

/// Waits for the process, and returns its seconds and its peak memory.
pub fn supervise(mut child: Child, stop: Stop) -> Result<(f64, f64)> {
    let (start, mut peak_mb) = (Instant::now(), 0.0);
    let mut awaits_signal = matches!(stop, Stop::Signal(_));
    while child.try_wait()?.is_none() {
        let overrun_s = start.elapsed().as_secs_f64() - stop.seconds();
        if overrun_s >= 0.0 && std::mem::take(&mut awaits_signal) {
            process::run(Command::new("sh").arg("-c").arg(format!("kill -TERM {}", child.id())))?;
        }
        peak_mb = high_water_mb(child.id()).unwrap_or(peak_mb);
        if peak_mb > MEMORY_CAP_MB || overrun_s > GRACE_S {
            child.kill()?;
        }
        std::thread::sleep(POLL);
    }
    Ok((start.elapsed().as_secs_f64(), peak_mb))
}

fn high_water_mb(process_id: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process_id}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024e-6)
}
