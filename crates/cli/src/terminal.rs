//! All printing: results go to the standard output, and everything else to the standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};

use stormgrid::io::diagnostic::Diagnostics;

use crate::ending::Failure;

/// A longer line would wrap in a standard window, and could then not be drawn over.
const MAX_LIVE_WIDTH: usize = 79;

/// The width of the line that is being updated in place; 0 if there is none.
static LIVE_WIDTH: Mutex<usize> = Mutex::new(0);

/// Prints a result. A reader that has left, as `head` does, is no failure.
pub fn print(text: impl Display) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(as_lines(text).as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::Output(error)),
        _ => Ok(()),
    }
}

/// Prints a warning, an error or a step of progress.
pub fn note(text: impl Display) {
    replace_live_line(&as_lines(text), 0);
}

pub fn warn(warnings: &Diagnostics) {
    if !warnings.is_empty() {
        note(warnings);
    }
}

/// Whether the standard error can show a line that updates in place.
pub fn is_live() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb")
}

/// Shows `text` until the next call or note.
pub fn show_live(text: &str) {
    let shown: String = text.chars().filter(|letter| !letter.is_control()).take(MAX_LIVE_WIDTH).collect();
    replace_live_line(&shown, shown.chars().count());
}

fn replace_live_line(text: &str, new_width: usize) {
    let mut width = LIVE_WIDTH.lock().unwrap_or_else(PoisonError::into_inner);
    // Two more columns cover the `^C` that a terminal echoes.
    let eraser =
        if *width == 0 { String::new() } else { format!("\r{:1$}\r", "", (*width + 2).min(MAX_LIVE_WIDTH)) };
    *width = new_width;
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all((eraser + text).as_bytes());
}

/// Names from a study's files must not steer the terminal.
fn as_lines(text: impl Display) -> String {
    let is_unsafe = |letter: char| letter.is_control() && letter != '\n';
    text.to_string().trim_end_matches('\n').replace(is_unsafe, " ") + "\n"
}
