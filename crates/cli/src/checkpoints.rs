//! The checkpoint file of `stormgrid plan`.

use std::convert::Infallible;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use stormgrid::io::atomic::write_file;
use stormgrid::io::diagnostic::{Diagnostic, Diagnostics};
use stormgrid::io::text::read_bytes;
use stormgrid::planner::{Checkpoint, Planner};
use stormgrid::prelude::Study;

use crate::ending::Failure;
use crate::{folders, terminal};

pub const FILE: &str = "checkpoint.json";
const MAX_BYTES: u64 = 2 << 30;

/// Writes a run's checkpoints, at most one in each interval.
#[derive(Debug)]
pub struct Keeper {
    path: PathBuf,
    interval: Duration,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    tried_at: Instant,
    unwritten: Option<Checkpoint>,
    has_warned: bool,
}

impl Keeper {
    pub fn attach(planner: Planner, folder: &Path, interval: Duration) -> (Planner, Arc<Self>) {
        let state = Mutex::new(State { tried_at: Instant::now(), unwritten: None, has_warned: false });
        let keeper = Arc::new(Self { path: folder.join(FILE), interval, state });
        let receiver = Arc::clone(&keeper);
        let planner = planner.on_checkpoint(interval, move |checkpoint| {
            receiver.receive(checkpoint);
            Ok::<(), Infallible>(())
        });
        (planner, keeper)
    }

    /// The newest checkpoint, unless the file already holds it.
    pub fn unwritten_json(&self) -> Result<Option<String>, Failure> {
        Ok(self.state().unwritten.as_ref().map(serde_json::to_string).transpose()?)
    }

    /// A failed write does not end the run: there may be room again by the time that it has results.
    fn receive(&self, checkpoint: &Checkpoint) {
        let mut state = self.state();
        if state.tried_at.elapsed() >= self.interval {
            state.tried_at = Instant::now();
            match self.write(checkpoint) {
                Ok(()) => {
                    state.unwritten = None;
                    return;
                }
                Err(cause) if !state.has_warned => {
                    state.has_warned = true;
                    terminal::note(format_args!("warning: {cause}; planning goes on, and will try again"));
                }
                Err(_) => {}
            }
        }
        state.unwritten = Some(checkpoint.clone());
    }

    fn write(&self, checkpoint: &Checkpoint) -> Result<(), Box<dyn std::error::Error>> {
        Ok(write_file(&self.path, serde_json::to_vec(checkpoint)?)?)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Has the planner continue from the folder's checkpoint. A run killed before its first one starts afresh.
pub fn resume(planner: Planner, study: &Study, folder: &Path) -> Result<Planner, Failure> {
    let path = folder.join(FILE);
    let checkpoint = path.exists().then(|| read(&path, study)).transpose().map_err(Diagnostics::from)?;
    remove_half_written_files(folder);
    let Some(checkpoint) = checkpoint else {
        terminal::note(format_args!("There is no {} yet, so planning starts afresh.", path.display()));
        return Ok(planner);
    };
    terminal::note(format_args!("Resuming from {}.", path.display()));
    Ok(planner.resume(checkpoint))
}

fn read(path: &Path, study: &Study) -> Result<Checkpoint, Diagnostic> {
    let refusal =
        |cause: &str| Diagnostic::error(path, format!("{cause}; leave out --resume to start afresh"));
    let checkpoint: Checkpoint = serde_json::from_slice(&read_bytes(path, MAX_BYTES)?)
        .map_err(|error| refusal(&format!("cannot be read as a checkpoint: {error}")))?;
    if !checkpoint.belongs_to(study) {
        return Err(refusal(
            "belongs to another study, or to this one with other data, settings or --commitment",
        ));
    }
    Ok(checkpoint)
}

/// Clears away what a killed run was writing, as far as it can: such files only take up room.
fn remove_half_written_files(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if folders::is_temporary(&entry.file_name().to_string_lossy()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
