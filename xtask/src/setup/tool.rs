//! What the build needs from the system, and how to tell that it is there.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::arguments::Flags;
use crate::process::{entries, file_name, succeeds};

/// Folders that hold libclang, or hold an `llvm*` or `*-linux-*` folder that does.
const LIBRARY_ROOTS: [&str; 8] = [
    "/usr/lib",
    "/usr/lib64",
    "/usr/local/lib",
    "/usr/local",
    "/usr/local/opt",
    "/opt/homebrew/opt",
    "/Library/Developer/CommandLineTools/usr/lib",
    "/Applications/Xcode.app/Contents/Developer/Toolchains/XcodeDefault.xctoolchain/usr/lib",
];
const CHROMIUM_PROGRAMS: [&str; 4] =
    ["chromium", "chromium-browser", "google-chrome", "/Applications/Chromium.app/Contents/MacOS/Chromium"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Compiler,
    Make,
    Cmake,
    Libclang,
    Pip,
    OpenMpi,
    Chromium,
}

impl Tool {
    pub fn needed_for(flags: Flags) -> Vec<Self> {
        let always = [Self::Compiler, Self::Make, Self::Cmake, Self::Libclang];
        let on_request = [flags.mpi.then_some(Self::OpenMpi), flags.chromium.then_some(Self::Chromium)];
        always.into_iter().chain(on_request.into_iter().flatten()).collect()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Compiler => "a C++ compiler",
            Self::Make => "make",
            Self::Cmake => "cmake",
            Self::Libclang => "libclang",
            Self::Pip => "Python's pip",
            Self::OpenMpi => "Open MPI",
            Self::Chromium => "Chromium",
        }
    }

    /// What to try when the tool is installed but not found.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Libclang => "set LIBCLANG_PATH to its folder",
            Self::OpenMpi => "put mpicc and mpirun on the PATH, perhaps with `module load mpi`",
            _ => "put it on the PATH",
        }
    }

    pub fn is_installed(self) -> bool {
        let runs = |program: &str| succeeds(program, &["--version"]);
        let chosen_or = |variable, default: &str| env::var(variable).unwrap_or_else(|_| default.into());
        match self {
            // Visual Studio brings both, and keeps them off the PATH.
            Self::Compiler | Self::Make if cfg!(target_env = "msvc") => true,
            Self::Compiler => chosen_or("CXX", "c++").split_whitespace().next().is_some_and(runs),
            Self::Make => runs("make"),
            Self::Cmake => runs(&chosen_or("CMAKE", "cmake")),
            Self::Libclang => has_libclang(),
            Self::Pip => succeeds("python3", &["-m", "pip", "--version"]),
            Self::OpenMpi => succeeds("mpicc", &["-show"]) && runs("mpirun"),
            Self::Chromium => CHROMIUM_PROGRAMS.into_iter().any(runs),
        }
    }
}

/// Looks where bindgen will.
fn has_libclang() -> bool {
    if let Some(chosen) = env::var_os("LIBCLANG_PATH") {
        return Path::new(&chosen).is_file() || holds_libclang(Path::new(&chosen));
    }
    let mut folders: Vec<PathBuf> = LIBRARY_ROOTS.iter().map(PathBuf::from).collect();
    let mut nested: Vec<PathBuf> =
        folders.iter().flat_map(|root| entries(root).unwrap_or_default()).collect();
    nested.retain(|path| file_name(path).starts_with("llvm") || file_name(path).contains("-linux-"));
    folders.extend(nested.into_iter().flat_map(|path| [path.join("lib"), path.join("lib64"), path]));
    let search_path = env::var_os(if cfg!(windows) { "PATH" } else { "LD_LIBRARY_PATH" });
    folders.extend(search_path.iter().flat_map(env::split_paths));
    if let Ok(output) = Command::new("llvm-config").arg("--libdir").output() {
        folders.push(String::from_utf8_lossy(&output.stdout).trim().into());
    }
    folders.iter().any(|folder| holds_libclang(folder))
}

fn holds_libclang(folder: &Path) -> bool {
    // A removed package can leave a link that leads nowhere.
    entries(folder).unwrap_or_default().iter().any(|path| is_libclang(&file_name(path)) && path.is_file())
}

fn is_libclang(file: &str) -> bool {
    let Some(rest) = file.strip_prefix("libclang") else { return false };
    let ending = rest.trim_start_matches(|letter: char| letter.is_ascii_digit() || "-.".contains(letter));
    ["so", "dylib", "dll"].contains(&ending) || ending.starts_with("so.")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn libclang_is_told_from_its_neighbours() {
        for file in
            ["libclang.so", "libclang-14.so.1", "libclang-14.0.6.so", "libclang.so.19.1", "libclang.dylib"]
        {
            assert!(is_libclang(file), "{file}");
        }
        for file in ["libclang-cpp.so.14", "libclangAST.so", "libclang.a", "libc.so"] {
            assert!(!is_libclang(file), "{file}");
        }
    }
}
