//! SCIP from a Python wheel. `scip-sys` would download it from GitHub, which many build machines cannot reach.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use crate::setup::{self, Tool};
use crate::{cargo, process};

/// This wheel holds SCIP 10.0.2, the very version that the bindings of this `scip-sys` describe.
const WHEEL_VERSION: &str = "6.3.0";
const SCIP_SYS_VERSION: &str = "0.1.28";
const TARGET: &str = "x86_64-unknown-linux-gnu";

pub struct Scip {
    /// A cargo configuration that replaces the build script of `scip-sys`.
    pub config: PathBuf,
    /// The search path for shared libraries, with SCIP's folder first.
    pub library_path: OsString,
}

/// Unpacks SCIP under `target/` unless it is there. On other platforms `scip-sys` is left to fetch its own.
pub fn provide(assume_yes: bool) -> Result<Option<Scip>> {
    if !cfg!(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu")) {
        return Ok(None);
    }
    let folder = cargo::target_folder()?.join(format!("scip-{WHEEL_VERSION}"));
    let (libraries, bindings, config) =
        (folder.join("lib"), folder.join("bindings.rs"), folder.join("config.toml"));
    // The bindings arrive last, so an interrupted set-up starts again.
    if !bindings.exists() {
        let source = bindings_source()?;
        setup::install_missing(&[Tool::Pip], assume_yes)?;
        process::fresh_folder(&folder)?;
        unpack_libraries(&folder.join("wheel"), &libraries)?;
        let partial = bindings.with_extension("partial");
        fs::copy(&source, &partial).with_context(|| format!("cannot copy {}", source.display()))?;
        fs::rename(partial, &bindings)?;
    }
    fs::write(&config, config_text(&folder)).with_context(|| format!("cannot write {}", config.display()))?;
    let inherited = env::var_os("LD_LIBRARY_PATH");
    let library_path =
        env::join_paths([libraries].into_iter().chain(inherited.iter().flat_map(env::split_paths)))?;
    Ok(Some(Scip { config, library_path }))
}

/// The option that turns SCIP on, for a cargo command that compiles and chooses no features itself.
pub fn feature(subcommand: &str, arguments: &[String]) -> Option<&'static str> {
    let compiles =
        ["bench", "build", "check", "clippy", "doc", "install", "run", "test"].contains(&subcommand);
    let chooses =
        |word: &String| ["--features", "--all-features", "-F"].iter().any(|flag| word.starts_with(flag));
    (compiles && !arguments.iter().take_while(|word| *word != "--").any(chooses)).then_some("--features=scip")
}

fn bindings_source() -> Result<PathBuf> {
    let metadata = cargo::metadata(&["--all-features", "--filter-platform", TARGET])?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let package =
        packages.find(|package| package["name"] == "scip-sys").context("no package needs `scip-sys`")?;
    ensure!(
        package["version"] == SCIP_SYS_VERSION,
        "the wheel fits `scip-sys` {SCIP_SYS_VERSION}, not {}; change both versions in xtask/src/scip.rs",
        package["version"]
    );
    let manifest = package["manifest_path"].as_str().context("cargo names no source for `scip-sys`")?;
    Ok(Path::new(manifest).with_file_name("src/bindings/linux.rs"))
}

fn unpack_libraries(scratch: &Path, libraries: &Path) -> Result<()> {
    // The wheel is only unzipped, so it need not suit the Python that is installed.
    let download = "-m pip download --quiet --disable-pip-version-check --no-deps --only-binary=:all: \
                    --python-version=3.11 --platform=manylinux_2_28_x86_64 --dest";
    let requirement = format!("pyscipopt=={WHEEL_VERSION}");
    println!("Fetching SCIP from the Python package {requirement}.");
    process::run(Command::new("python3").args(download.split_whitespace()).arg(scratch).arg(requirement))?;
    let wheel = file_starting_with("pyscipopt-", scratch)?;
    process::run(Command::new("python3").args(["-m", "zipfile", "--extract"]).arg(wheel).arg(scratch))?;
    fs::rename(scratch.join("pyscipopt.libs"), libraries).context("the wheel holds no libraries")?;
    fs::hard_link(file_starting_with("libscip-", libraries)?, libraries.join("libscip.so"))?;
    Ok(fs::remove_dir_all(scratch)?)
}

fn file_starting_with(prefix: &str, folder: &Path) -> Result<PathBuf> {
    let found =
        process::entries(folder)?.into_iter().find(|path| process::file_name(path).starts_with(prefix));
    found.with_context(|| format!("{} holds no {prefix}* file", folder.display()))
}

/// The run path lets binaries find SCIP when they are started by hand.
fn config_text(folder: &Path) -> String {
    let libraries = folder.join("lib").display().to_string();
    // JSON's strings and arrays are also TOML's.
    let flags = json!(["-Clink-arg=-Xlinker", format!("-Clink-arg=-rpath={libraries}")]);
    let (search, out) = (json!([libraries]), json!(folder.display().to_string()));
    format!(
        "[target.{TARGET}]\nrustflags = {flags}\n\n[target.{TARGET}.scip]\nrustc-link-lib = [\"scip\"]\n\
         rustc-link-search = {search}\nrustc-env = {{ OUT_DIR = {out} }}\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_feature_is_added_only_where_cargo_takes_it_and_none_is_chosen() {
        assert_eq!(feature("build", &["--release".into()]), Some("--features=scip"));
        assert_eq!(feature("run", &["--".into(), "-F".into()]), Some("--features=scip"));
        assert_eq!(feature("clippy", &["--all-features".into()]), None);
        assert_eq!(feature("clean", &[]), None);
    }
}
