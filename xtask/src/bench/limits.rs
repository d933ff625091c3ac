//! How soon a run ends after its time limit, or after `SIGTERM`.

use anyhow::{Result, ensure};

use super::Table;
use super::run::{Contender, DEFAULT, Problem, Programs, Stop, measure_until};
use crate::cargo;

const STOPS: [Stop; 4] = [Stop::Limit(3.0), Stop::Limit(20.0), Stop::Limit(100.0), Stop::Signal(20.0)];
const LATEST_S: f64 = 3.0;

pub fn run(programs: &Programs) -> Result<Vec<Table>> {
    let problem = Problem { study: cargo::root().join("testdata/rts24"), commitment: "integer", gap: 0.0001 };
    let titles = STOPS.map(|stop| match stop {
        Stop::Limit(seconds) => format!("Limit of {seconds} s"),
        Stop::Signal(seconds) => format!("`SIGTERM` at {seconds} s"),
    });
    let mut table = Table::new(&format!("| Method | {} |", titles.join(" | ")));
    let mut latest_s = 0.0_f64;
    for method in ["benders", "classic", "monolithic"] {
        let mut row = format!("| `{method}` |");
        for stop in STOPS {
            let run = measure_until(programs, &problem, Contender { method, ..DEFAULT }, stop)?;
            ensure!(!run.result.is_null(), "`{method}` wrote no result in {:.1} s", run.seconds);
            latest_s = latest_s.max(run.seconds - stop.seconds());
            row += &format!(" {:+.2} s, {} |", run.seconds - stop.seconds(), run.verdict());
        }
        table.push(row);
    }
    ensure!(latest_s <= LATEST_S, "a run ended {latest_s:.1} s late");
    Ok(vec![table])
}
