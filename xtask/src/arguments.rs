//! The command line.

use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

pub const USAGE: &str = "\
Usage: cargo xtask COMMAND

  demo                  Build stormgrid and plan the 26-bus study into out/demo
  test                  Run every test and example         [--scip] [--mpi] [--chromium] [--release]
  setup                 Only install what is missing       [--scip] [--mpi] [--chromium]
  conformance DIR       Check against the reference data   [--large] [--mpi] [--release]
  fuzz [COUNT [SEED]]   Compare Benders with the MILP      [--scip] [--mpi] [--release] [--binary=PATH]
                        on COUNT random studies (2000), from this seed on (0); --scip solves with SCIP
  compat                Compile the last release's tests   [--scip] [--mpi]
  bench [SECTION...]    Rewrite docs/benchmarks.md         [--binary=PATH]
                        Sections: rts24, large, scaling, limits, master, large-rivals
  bench texas DIR       The same for the studies in DIR/public [--binary=PATH]
  bench texas-rivals DIR  One of them against the MILP and PyPSA [--binary=PATH]
  scip CARGO-COMMAND    Run cargo with SCIP, as in `cargo xtask scip build --release`.
                        The `scip` feature is on, unless you choose features yourself

Each command first installs the system packages that it lacks. On a terminal it asks, unless given --yes.";

const BINARY_OPTION: &str = "--binary=";
const FUZZED_STUDIES: u64 = 2000;

#[derive(Debug, PartialEq)]
pub enum Task {
    Help,
    Setup,
    Demo,
    Test,
    Scip { subcommand: String, arguments: Vec<String> },
    Conformance(PathBuf),
    Compat,
    Bench { sections: Vec<String>, binary: Option<PathBuf> },
    Fuzz { seeds: Range<u64>, binary: Option<PathBuf> },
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
    let (mut options, positional): (Vec<&str>, Vec<&str>) =
        words.iter().partition(|word| word.starts_with('-'));
    let mut binary = || {
        let given = options.extract_if(.., |option| option.starts_with(BINARY_OPTION)).last();
        given.map(|option| PathBuf::from(&option[BINARY_OPTION.len()..]))
    };
    let (task, allowed): (Task, &[&str]) = match positional.as_slice() {
        [] | ["help"] => (Task::Help, &[]),
        ["setup"] => (Task::Setup, &["--scip", "--mpi", "--chromium"]),
        ["demo"] => (Task::Demo, &[]),
        ["test"] => (Task::Test, &["--scip", "--mpi", "--chromium", "--release"]),
        ["conformance", folder] => (Task::Conformance(folder.into()), &["--large", "--mpi", "--release"]),
        ["fuzz", numbers @ ..] if numbers.len() <= 2 => {
            (Task::Fuzz { seeds: seeds(numbers)?, binary: binary() }, &["--scip", "--mpi", "--release"])
        }
        ["compat"] => (Task::Compat, &["--scip", "--mpi"]),
        ["bench", sections @ ..] => (
            Task::Bench { sections: sections.iter().map(ToString::to_string).collect(), binary: binary() },
            &[],
        ),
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

/// The seeds that a count and a first seed name; either may be left out.
fn seeds(numbers: &[&str]) -> Result<Range<u64>> {
    let number = |place: usize, default: u64| {
        let parsed = numbers
            .get(place)
            .map(|word| word.parse().with_context(|| format!("`{word}` is no whole number")));
        parsed.unwrap_or(Ok(default))
    };
    let (count, first) = (number(0, FUZZED_STUDIES)?, number(1, 0)?);
    let seeds = first..first.saturating_add(count);
    ensure!(!seeds.is_empty(), "there must be at least one study");
    Ok(seeds)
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
        for line in ["tset", "test --large", "conformance", "scip", "demo now", "fuzz many", "fuzz 0"] {
            assert!(parsed(line).is_err(), "{line}");
        }
    }
}
