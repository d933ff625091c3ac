//! Checks that programs written against the last release still compile: its own examples and integration tests.
//!
//! They are checked by `rustc` against what `cargo check` has made of today's crates. A package of their own would
//! select other features, and so compile HiGHS again.

use std::collections::{BTreeMap, HashSet};
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::cargo::{self, Cargo};
use crate::process;

/// The commit of the release.
const RELEASE: &str = "4e9377c45fc558647661d14e49adb97dd6473581";

/// A library as `cargo check` left it.
struct Library {
    metadata: PathBuf,
    features: Vec<String>,
}

/// The libraries that the workspace's code can name, by that name.
type Libraries = BTreeMap<String, Library>;

pub fn run(cargo: &Cargo) -> Result<()> {
    let scratch = cargo::target_folder()?.join("compat");
    unpack_release(&scratch)?;
    let libraries = check_workspace(cargo)?;
    let (mut checked, mut broken) = (0, Vec::new());
    for package in process::entries(&scratch.join("crates"))? {
        for source in programs(&package)? {
            let name = source.strip_prefix(&scratch)?.display().to_string();
            let compiles =
                rustc(&package, &source, &libraries).arg("--out-dir").arg(&scratch).status()?.success();
            println!("{:6} {name}", if compiles { "ok" } else { "FAILED" });
            checked += 1;
            broken.extend((!compiles).then_some(name));
        }
    }
    ensure!(checked > 0, "{} holds nothing to check", scratch.display());
    ensure!(broken.is_empty(), "these programs of the release no longer compile: {}", broken.join(", "));
    println!("All {checked} programs of the release compile.");
    Ok(())
}

fn unpack_release(folder: &Path) -> Result<()> {
    process::fresh_folder(folder)?;
    let archive = folder.join("release.tar");
    let mut git = Command::new("git");
    git.current_dir(cargo::root())
        .args(["archive", "--output"])
        .arg(&archive)
        .args([RELEASE, "crates", "testdata"]);
    process::run(&mut git)
        .context("the release's files are needed; in a shallow clone, run `git fetch --unshallow`")?;
    process::run(Command::new("tar").arg("-xf").arg(&archive).current_dir(folder))
}

fn check_workspace(cargo: &Cargo) -> Result<Libraries> {
    let workspace = cargo::metadata(&["--all-features", "--filter-platform", "host-tuple"])?;
    let members = Vec::from_iter(items(&workspace["workspace_members"]));
    let nodes = items(&workspace["resolve"]["nodes"]).filter(|node| members.contains(&&node["id"]));
    let nameable: HashSet<&Value> =
        nodes.flat_map(|node| items(&node["dependencies"])).chain(members.clone()).collect();

    let mut check = cargo.on_workspace("check");
    let output = process::read(check.args(["--all-targets", "--message-format=json-render-diagnostics"]))?;
    let messages = output.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    Ok(messages
        .filter(|message| nameable.contains(&message["package_id"]))
        .filter_map(|found| library(&found))
        .collect())
}

/// A library that is compiled whole is a build script's copy, whose features may differ.
fn library(message: &Value) -> Option<(String, Library)> {
    let is_library = items(&message["target"]["kind"]).any(|kind| kind == "lib" || kind == "rlib");
    let [file] = message["filenames"].as_array()?.as_slice() else { return None };
    let metadata = file
        .as_str()
        .filter(|file| is_library && message["profile"]["test"] == false && file.ends_with(".rmeta"))?;
    let features = items(&message["features"]).filter_map(Value::as_str).map(String::from).collect();
    Some((
        message["target"]["name"].as_str()?.replace('-', "_"),
        Library { metadata: metadata.into(), features },
    ))
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// A package's integration tests, which are one program, and its examples.
fn programs(package: &Path) -> Result<Vec<PathBuf>> {
    let examples = package.join("examples");
    let mut sources = if examples.is_dir() { process::entries(&examples)? } else { Vec::new() };
    sources.push(package.join("tests/it/main.rs"));
    sources.retain(|source| source.is_file());
    Ok(sources)
}

fn rustc(package: &Path, source: &Path, libraries: &Libraries) -> Command {
    let mut command = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    command.arg(source).args(["--edition=2024", "--emit=metadata", "--cap-lints=allow"]);
    command.args(source.ends_with("main.rs").then_some("--test"));
    command.env("CARGO_MANIFEST_DIR", package).env("CARGO_BIN_EXE_stormgrid", "stormgrid");
    for (name, library) in libraries {
        command.arg(format!("--extern={name}={}", library.metadata.display()));
    }
    let folders: HashSet<&Path> =
        libraries.values().filter_map(|library| library.metadata.parent()).collect();
    command.args(folders.iter().map(|folder| format!("-Ldependency={}", folder.display())));
    // The command has no library, and only passes its features on to the facade.
    let own = libraries.get(&format!("stormgrid_{}", process::file_name(package).replace('-', "_")));
    let features = own.or(libraries.get("stormgrid")).into_iter().flat_map(|library| &library.features);
    command.args(features.map(|feature| format!("--cfg=feature=\"{feature}\"")));
    command
}
