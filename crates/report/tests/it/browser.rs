//! The pages as headless Chromium lays them out.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::grids::{lattice, mesh};
use crate::results::pages;

const PROGRAMS: [&str; 4] =
    ["chromium", "chromium-browser", "google-chrome", "/Applications/Chromium.app/Contents/MacOS/Chromium"];
const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    // The inspector looks into the frames beside it.
    "--allow-file-access-from-files",
    "--dump-dom",
];

/// Chromium refuses to start its sandbox as root. A folder that this process made is owned by its user.
#[cfg(unix)]
fn is_root(own_folder: &Path) -> bool {
    std::os::unix::fs::MetadataExt::uid(&own_folder.metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_own_folder: &Path) -> bool {
    false
}

/// What the inspector finds on each page.
fn inspect(pages: &[String]) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    let mut inspector = include_str!("inspector.html").to_owned();
    for (index, page) in pages.iter().enumerate() {
        fs::write(folder.path().join(format!("{index}.html")), page).unwrap();
        // The width of A4 paper, and that of a screen.
        inspector += &format!("<iframe src='{index}.html' width='{}'></iframe>", [720, 1100][index % 2]);
    }
    fs::write(folder.path().join("inspector.html"), inspector).unwrap();
    let run = |program| {
        let mut command = Command::new(program);
        command.args(FLAGS).args(is_root(folder.path()).then_some("--no-sandbox"));
        command.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
        command.arg(folder.path().join("inspector.html")).output().ok()
    };
    let output =
        PROGRAMS.into_iter().find_map(run).expect("the browser-tests feature needs Chromium on PATH");
    let dom = String::from_utf8_lossy(&output.stdout);
    let findings = dom.split_once("<output>").and_then(|rest| rest.1.split_once("</output>"));
    let findings =
        findings.unwrap_or_else(|| panic!("no findings: {}", String::from_utf8_lossy(&output.stderr))).0;
    serde_json::from_str(&findings.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")).unwrap()
}

#[test]
fn chromium_shows_a_bus_named_script_as_text_and_no_labels_collide() {
    let mut partial = lattice(79);
    partial[40..60].fill(None);
    let grids =
        [vec![None; 5], lattice(26), partial, lattice(2000)].map(|positions| mesh("<script>", &positions));
    let (kinds, pages): (Vec<_>, Vec<_>) = grids.iter().flat_map(pages).unzip();
    let findings = inspect(&pages);
    assert_eq!(findings.len(), pages.len());
    for (index, (found, kind)) in findings.iter().zip(kinds).enumerate() {
        let expected = json!({
            "heading": "<script>",
            "mapNamesTheBus": true,
            "activeElements": 1,
        "zooms": true,
        "switchesLayers": true,
            "requests": 0,
            "isStyled": true,
            "isTooWide": false,
            "deadLinks": [],
            "clippedLabels": [],
            "collidingLabels": [],
        });
        assert_eq!(found, &expected, "page {index}: {kind}");
    }
}
