//! Installs what the build needs from the system.

mod package_manager;
mod tool;

use std::io::{self, IsTerminal, Write};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::process;
use package_manager::PackageManager;
pub use tool::Tool;

pub fn install_missing(tools: &[Tool], assume_yes: bool) -> Result<()> {
    let missing: Vec<Tool> = tools.iter().copied().filter(|tool| !tool.is_installed()).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let names = missing.iter().map(|tool| tool.name()).collect::<Vec<_>>().join(", ");
    let manager = PackageManager::find()
        .with_context(|| format!("found no package manager that this task knows; please install {names}"))?;
    let (refresh, install) = manager.commands(&missing, is_root());
    let script: String = refresh.iter().chain([&install]).map(|line| format!("\n    {line}")).collect();
    let by_hand = format!("did not install {names}. Run this, then try again:{script}\n");

    eprintln!("Missing: {names}. This installs what is missing:{script}");
    ensure!(assume_yes || !io::stdin().is_terminal() || user_agrees()?, by_hand);
    // One unreachable source fails the refresh, but need not fail the installation.
    if let Some(Err(error)) = refresh.as_deref().map(run_line) {
        eprintln!("warning: {error:#}");
    }
    run_line(&install).context(by_hand)?;
    if let Some(tool) = missing.iter().find(|tool| !tool.is_installed()) {
        bail!("{} is installed but still cannot be found; {}", tool.name(), tool.advice());
    }
    Ok(())
}

fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout.trim_ascii() == b"0")
}

fn user_agrees() -> Result<bool> {
    eprint!("Go ahead? [Y/n] ");
    io::stderr().flush()?;
    let mut answer = String::new();
    let has_answered = io::stdin().read_line(&mut answer)? > 0;
    Ok(has_answered && ["", "y", "yes"].contains(&answer.trim().to_lowercase().as_str()))
}

fn run_line(line: &str) -> Result<()> {
    let mut words = line.split_whitespace();
    let program = words.next().context("the command is empty")?;
    // With nobody to type a password, sudo must fail rather than wait.
    let unattended = (program == "sudo" && !io::stdin().is_terminal()).then_some("-n");
    process::run(Command::new(program).args(unattended).args(words))
}
