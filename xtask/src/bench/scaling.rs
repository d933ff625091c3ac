//! How time and memory grow with threads, steps and contingencies.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::Table;
use super::run::{Contender, DEFAULT, Problem, Programs, measure};
use crate::{cargo, process};

const LIMIT_S: f64 = 900.0;
const TENFOLD_STEPS: &str = r#"
[profiles]
load = { file = "year.csv", column = "load_mw" }
wind = { file = "year.csv", column = "wind", capacity = 1.0 }
days = 120
steps = 960
close_loop = false
"#;

pub fn run(programs: &Programs) -> Result<Vec<Table>> {
    let testdata = cargo::root().join("testdata");
    let more_steps = copy_of_rts24(&testdata, &programs.scratch.join("steps"))?;
    fs::remove_file(more_steps.join("hours.csv"))?;
    fs::copy(testdata.join("rts24-pipeline/year.csv"), more_steps.join("year.csv"))?;
    fs::write(
        more_steps.join("study.toml"),
        process::read_file(&more_steps.join("study.toml"))? + TENFOLD_STEPS,
    )?;
    let more_outages = copy_of_rts24(&testdata, &programs.scratch.join("outages"))?;
    fs::copy(testdata.join("rts24-160-contingencies.csv"), more_outages.join("contingencies.csv"))?;

    let solve = |study: PathBuf, threads| {
        measure(
            programs,
            &Problem { study, commitment: "relaxed", gap: 0.01 },
            Contender { threads, ..DEFAULT },
            LIMIT_S,
        )
    };
    let base = solve(testdata.join("rts24"), 2)?;
    let mut table = Table::new(
        "| `rts24`, relaxed, 1% | Ends with | Time (s) | Ratio | Memory (MB) | Ratio | Same plan |",
    );
    let variants = [
        ("as it is, 2 threads", None),
        ("1 thread", Some((testdata.join("rts24"), 1))),
        ("120 days of 8 steps", Some((more_steps, 2))),
        ("160 contingencies", Some((more_outages, 2))),
    ];
    for (label, variant) in variants {
        let measured = variant.map(|(study, threads)| solve(study, threads)).transpose()?;
        let run = measured.as_ref().unwrap_or(&base);
        let same = if run.result["plan"] == base.result["plan"] { "yes" } else { "no" };
        let (time_ratio, memory_ratio) = (run.seconds / base.seconds, run.peak_mb / base.peak_mb);
        table.push(format!(
            "| {label} | {} | {:.1} | {time_ratio:.2} | {:.0} | {memory_ratio:.2} | {same} |",
            run.verdict(),
            run.seconds,
            run.peak_mb
        ));
    }
    Ok(vec![table])
}

fn copy_of_rts24(testdata: &Path, folder: &Path) -> Result<PathBuf> {
    process::copy_files(&testdata.join("rts24"), folder)?;
    Ok(folder.into())
}
