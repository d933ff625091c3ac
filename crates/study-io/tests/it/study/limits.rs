//! Oversized studies are refused before anything of their size is built.

use std::fs::File;

use super::Folder;

#[test]
fn huge_counts_are_refused() {
    let speeds = "speeds = { distribution = \"weibull\", shape = 9, scale_mps = 35 }";
    let toml = format!("[horizon]\nstages = 1000000000000\n[hurricane]\n{speeds}\nsamples = 1000000000000\n");
    let candidates = "line,kind,from,to,rating_mw,cost_musd,max_builds\nx,dc,north,south,1,1,4000000000\n";
    Folder::new().with("study.toml", toml).with("candidate_lines.csv", candidates).assert_errors(&[
        "key horizon.stages: is 1000000000000, but must be a number from 1 to 50",
        "key hurricane.samples",
        "column max_builds: is 4000000000, but must be a number from 0 to 50",
        "the study is too large",
    ]);
}

#[test]
fn too_many_rows_are_refused() {
    let hours = format!("weight_h,load,wind\n{}", "1,1,0\n".repeat(50_001));
    Folder::new().with("hours.csv", hours).assert_errors(&["more rows than the limit of 50000"]);
    let sites = format!("bus,max_mw\n{}", "south,1\n".repeat(300_000));
    Folder::new().with("wind_sites.csv", sites).assert_errors(&["more rows than the limit of 200000"]);
}

#[test]
fn too_large_a_model_is_refused() {
    Folder::new()
        .with("study.toml", "[horizon]\nstages = 50\n")
        .with("hours.csv", format!("weight_h,load,wind\n{}", "1,1,0\n".repeat(8760)))
        .with("wind_sites.csv", format!("bus,max_mw\n{}", "south,1\n".repeat(100)))
        .assert_errors(&["the study is too large: elements times steps times stages"]);
}

#[test]
fn huge_files_are_refused_unread() {
    for name in ["lines.csv", "study.toml"] {
        let folder = Folder::new();
        File::create(folder.path().join(name)).unwrap().set_len(200 << 20).unwrap();
        folder.assert_errors(&["is too large"]);
    }
}
