//! A scratch folder with a copy of the stored study, in which commands run.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Sandbox(TempDir);

pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

pub fn testdata(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata").join(name)
}

#[track_caller]
pub fn expect_exit(output: Output, code: i32) -> Printed {
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "{stdout}\n{stderr}");
    Printed { stdout, stderr }
}

#[track_caller]
pub fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

pub fn column(csv: &str, name: &str) -> Vec<String> {
    let mut rows = csv.lines().map(|row| Vec::from_iter(row.split(',')));
    let index = rows.next().unwrap().iter().position(|title| *title == name).unwrap();
    rows.map(|row| row[index].to_owned()).collect()
}

pub fn numbers(csv: &str, name: &str) -> Vec<f64> {
    column(csv, name).iter().map(|cell| cell.parse().unwrap()).collect()
}

impl Sandbox {
    /// Holds the small stored study, with its hurricane, as `study`.
    pub fn new() -> Self {
        Self::with_study("format-1/study")
    }

    pub fn with_study(name: &str) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.copy_in(name, "study");
        sandbox
    }

    pub fn copy_in(&self, name: &str, folder: &str) {
        fs::create_dir_all(self.path(folder)).unwrap();
        for entry in fs::read_dir(testdata(name)).unwrap().map(Result::unwrap) {
            fs::write(self.path(folder).join(entry.file_name()), fs::read(entry.path()).unwrap()).unwrap();
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn replace(&self, name: &str, old: &str, new: &str) {
        assert_holds(&self.read(name), old);
        self.write(name, &self.read(name).replace(old, new));
    }

    pub fn contents(&self, folder: &str) -> BTreeMap<OsString, Vec<u8>> {
        let entries = fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap);
        entries.map(|entry| (entry.file_name(), fs::read(entry.path()).unwrap())).collect()
    }

    pub fn names_in(&self, folder: &str) -> Vec<OsString> {
        self.contents(folder).into_keys().collect()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn cost_musd(&self, folder: &str) -> f64 {
        self.json(&format!("{folder}/result.json"))["total_cost_musd"].as_f64().unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        self.command_under(&[], arguments)
    }

    /// As [`command`](Self::command), started through another program.
    pub fn command_under(&self, launcher: &[&str], arguments: &str) -> Command {
        let mut words = launcher.iter().copied().chain([env!("CARGO_BIN_EXE_stormgrid")]);
        let mut command = Command::new(words.next().unwrap());
        command.args(words).args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str, code: i32) -> Printed {
        expect_exit(self.command(arguments).output().unwrap(), code)
    }
}
