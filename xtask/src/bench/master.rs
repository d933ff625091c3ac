//! The master's simplex against HiGHS, on the cuts that a run has left in its checkpoint.

use std::process::Command;

use anyhow::Result;
use serde_json::Value;

use super::Table;
use super::run::{DEFAULT, Problem, Programs, measure};
use crate::{cargo, process};

const STUDIES: [&str; 3] = ["rts24-small", "rts24", "rts73"];
const RECORDING_S: f64 = 40.0;
const NODES: u32 = 300;

pub fn run(programs: &Programs) -> Result<Vec<Table>> {
    let mut table = Table::new(
        "| Study | Stages | Columns | Rows | Dense (ms) | HiGHS, all rows (ms) | HiGHS, lazy rows (ms) | Best HiGHS over dense | Bounds differ by |",
    );
    for name in STUDIES {
        let problem =
            Problem { study: cargo::root().join("testdata").join(name), commitment: "integer", gap: 0.005 };
        measure(programs, &problem, DEFAULT, RECORDING_S)?;
        let mut command = Command::new(&programs.master_race);
        command
            .arg(&problem.study)
            .arg(programs.folder(DEFAULT).join("checkpoint.json"))
            .arg(NODES.to_string());
        for line in process::read(&mut command)?.lines() {
            let race: Value = serde_json::from_str(line)?;
            let [dense_ms, all_ms, lazy_ms] = [&race["dense_s"], &race["highs_s"][0], &race["highs_s"][1]]
                .map(|seconds| 1e3 * seconds.as_f64().unwrap_or(f64::NAN) / f64::from(NODES));
            table.push(format!(
                "| `{name}` | {} | {} | {} | {dense_ms:.3} | {all_ms:.2} | {lazy_ms:.2} | {:.1} | {:.0e} |",
                race["stages"].as_str().unwrap_or_default(),
                race["columns"],
                race["rows"],
                all_ms.min(lazy_ms) / dense_ms,
                race["disagreement"].as_f64().unwrap_or(f64::NAN),
            ));
        }
    }
    Ok(vec![table])
}
