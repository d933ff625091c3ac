//! The `stormgrid` command: arguments, progress and exit codes around the library.

mod arguments;
mod checkpoints;
mod commands;
mod ending;
mod folders;
mod numbers;
mod progress;
mod run;
mod signals;
mod terminal;

use std::panic;
use std::process::ExitCode;

use clap::Parser;

use arguments::Arguments;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    signals::survive_file_size_limit();
    panic::set_hook(Box::new(|panic| terminal::note(format_args!("error: internal failure: {panic}"))));
    ending::exit_of(|| arguments.command.perform()).into()
}
