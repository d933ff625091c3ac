//! The command line.

use std::path::PathBuf;

use anyhow::{Result, bail};

pub const USAGE: &str = "\
Usage: cargo xtask COMMAND

  demo                  Build stormgrid and plan the 26-bus study into out/demo
  test                  Run every test and example         [--scip] [--mpi] [--chromium] [--release]
  setup                 Only install what is missing       [--scip] [--mpi] [--chromium]
  conformance DIR       Check against the reference data   [--large] [--mpi] [--release]
  bench [SECTION...]    Measure speed, and rewrite docs/benchmarks.md.
                        Sections: rts24, large, scaling, large-rivals
  scip CARGO-COMMAND    Run cargo with SCIP, as in `cargo xtask scip build --release`.
                        The `scip` feature is on, unless you choose features yourself

Each command first installs the system packages that it lacks. On a terminal it asks, unless given --yes.";

#[derive(Debug, PartialEq)]
pub enum Task {
    Help,
    Setup,
    Demo,
    Test,
    Scip { subcommand: String, arguments: Vec<String> },
    Conformance(PathBuf),
    Bench(Vec<String>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flags {
    pub scip: bool,
    pub mpi: bool,
    pub chromium: bool,
    pub release: bool,
    pub large: bool,
    pub yes: bool,
}

pub fn parse(words: &[String]) -> Result<(Task, Flags)> {
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    if let ["scip", "--yes", subcommand, rest @ ..] | ["scip", subcommand, rest @ ..] = words.as_slice() {
        let arguments = rest.iter().map(ToString::to_string).collect();
        let flags = Flags { yes: words[1] == "--yes", ..Flags::default() };
        return Ok((Task::Scip { subcommand: subcommand.to_string(), arguments }, flags));
    }
    if words.iter().any(|word| ["--help", "-h"].contains(word)) {
        return Ok((Task::Help, Flags::default()));
    }
    let (options, positional): (Vec<&str>, Vec<&str>) = words.iter().partition(|word| word.starts_with('-'));
    let (task, allowed): (Task, &[&str]) = match positional.as_slice() {
        [] | ["help"] => (Task::Help, &[]),
        ["setup"] => (Task::Setup, &["--scip", "--mpi", "--chromium"]),
        ["demo"] => (Task::Demo, &[]),
        ["test"] => (Task::Test, &["--scip", "--mpi", "--chromium", "--release"]),
        ["conformance", folder] => (Task::Conformance(folder.into()), &["--large", "--mpi", "--release"]),
        ["bench", sections @ ..] => (Task::Bench(sections.iter().map(ToString::to_string).collect()), &[]),
        _ => bail!("`{}` is not a whole command\n\n{USAGE}", positional.join(" ")),
    };
    if let Some(option) = options.iter().find(|&&option| option != "--yes" && !allowed.contains(&option)) {
        bail!("this command has no option `{option}`\n\n{USAGE}");
    }
    let [scip, mpi, chromium, release, large, yes] =
        ["--scip", "--mpi", "--chromium", "--release", "--large", "--yes"]
            .map(|flag| options.contains(&flag));
    Ok((task, Flags { scip, mpi, chromium, release, large, yes }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(line: &str) -> Result<(Task, Flags)> {
        parse(&line.split_whitespace().map(String::from).collect::<Vec<_>>())
    }

    #[test]
    fn options_stand_anywhere() {
        let expected =
            (Task::Conformance("data".into()), Flags { large: true, mpi: true, ..Flags::default() });
        assert_eq!(parsed("conformance --large data --mpi").unwrap(), expected);
    }

    #[test]
    fn words_after_scip_go_to_cargo() {
        let task =
            Task::Scip { subcommand: "build".into(), arguments: vec!["--release".into(), "--help".into()] };
        assert_eq!(parsed("scip build --release --help").unwrap(), (task, Flags::default()));
    }

    #[test]
    fn mistakes_are_refused() {
        for line in ["tset", "test --large", "conformance", "scip", "demo now"] {
            assert!(parsed(line).is_err(), "{line}");
        }
    }
}
