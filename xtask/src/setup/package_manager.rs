//! The system's package managers, and their names for each tool.

use super::Tool;
use crate::process::succeeds;

pub struct PackageManager {
    program: &'static str,
    /// Fetches the package lists, where installing does not.
    refresh: Option<&'static str>,
    install: &'static str,
    /// In the order of [`Tool`].
    packages: [&'static str; 7],
}

const MANAGERS: [PackageManager; 6] = [
    PackageManager {
        program: "apt-get",
        refresh: Some("apt-get update"),
        install: "env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends",
        packages: [
            "g++",
            "make",
            "cmake",
            "libclang-dev",
            "python3-pip",
            "libopenmpi-dev openmpi-bin",
            "chromium",
        ],
    },
    PackageManager {
        program: "dnf",
        refresh: None,
        install: "dnf install -y",
        packages: ["gcc-c++", "make", "cmake", "clang-devel", "python3-pip", "openmpi-devel", "chromium"],
    },
    PackageManager {
        program: "pacman",
        refresh: None,
        install: "pacman -S --needed --noconfirm",
        packages: ["gcc", "make", "cmake", "clang", "python-pip", "openmpi", "chromium"],
    },
    PackageManager {
        program: "zypper",
        refresh: None,
        install: "zypper --non-interactive install",
        packages: ["gcc-c++", "make", "cmake", "clang-devel", "python3-pip", "openmpi4-devel", "chromium"],
    },
    PackageManager {
        program: "apk",
        refresh: None,
        install: "apk add --update-cache",
        packages: ["g++", "make", "cmake", "clang-dev", "py3-pip", "openmpi openmpi-dev", "chromium"],
    },
    PackageManager {
        program: "brew",
        refresh: None,
        install: "brew install",
        packages: ["gcc", "make", "cmake", "llvm", "python", "open-mpi", "chromium"],
    },
];

impl PackageManager {
    pub fn find() -> Option<&'static Self> {
        MANAGERS.iter().find(|manager| succeeds(manager.program, &["--version"]))
    }

    /// The command that refreshes the lists, if any, and the one that installs `tools`.
    pub fn commands(&self, tools: &[Tool], is_root: bool) -> (Option<String>, String) {
        // Homebrew refuses to run as root.
        let prefix = if is_root || self.program == "brew" { "" } else { "sudo " };
        let packages: Vec<&str> = tools.iter().map(|&tool| self.packages[tool as usize]).collect();
        let refresh = self.refresh.map(|refresh| format!("{prefix}{refresh}"));
        (refresh, format!("{prefix}{} {}", self.install, packages.join(" ")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn apt_refreshes_first_and_uses_sudo_unless_root() {
        let (refresh, install) = MANAGERS[0].commands(&[Tool::Cmake, Tool::Libclang], false);
        assert_eq!(refresh.unwrap(), "sudo apt-get update");
        assert!(install.starts_with("sudo ") && install.ends_with(" cmake libclang-dev"));
        assert!(!MANAGERS[0].commands(&[Tool::Cmake], true).1.contains("sudo"));
    }

    #[test]
    fn homebrew_never_uses_sudo() {
        assert_eq!(MANAGERS[5].commands(&[Tool::OpenMpi], false), (None, "brew install open-mpi".into()));
    }
}
