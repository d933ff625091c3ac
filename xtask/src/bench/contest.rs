//! The default method against its rivals.

use std::sync::{Mutex, PoisonError};

use anyhow::{Result, anyhow};

use super::Table;
use super::run::{Contender, DEFAULT, Measurement, Problem, Programs, measure};
use crate::{cargo, process};

const OWN_LIMIT_S: f64 = 1800.0;

/// A study's name, commitment and gap.
pub type Case = (&'static str, &'static str, f64);

const RIVALS: [(&str, &str, &str); 5] = [
    ("classic", "highs", "`classic`"),
    ("monolithic", "highs", "one MILP, HiGHS"),
    ("monolithic", "scip", "one MILP, SCIP"),
    ("peak-only", "highs", "peak-only MILP, HiGHS"),
    ("peak-only", "scip", "peak-only MILP, SCIP"),
];

/// Each rival gets `rival_factor` times our time; without one, no rival runs.
pub fn run(programs: &Programs, cases: &[Case], rival_factor: Option<f64>) -> Result<Vec<Table>> {
    let mut own = Table::new(
        "| Study | Commitment | Gap asked | Gap proven | Cost (M$) | Time (s) | Memory (MB) | Master (s) | Subproblems (s) | Certifying (s) |",
    );
    let mut rivals =
        Table::new("| Study | Commitment | Rival | Ends with | Time (s) | Times ours | Memory (MB) |");
    for &(name, commitment, gap) in cases {
        let problem = Problem { study: cargo::root().join("testdata").join(name), commitment, gap };
        let ours = measure(programs, &problem, DEFAULT, OWN_LIMIT_S)?;
        own.push(own_row(&problem, &ours));
        let Some(factor) = rival_factor else { continue };
        for (label, theirs) in measure_rivals(programs, &problem, factor * ours.seconds)? {
            let over = if theirs.reached_gap() { "" } else { "> " };
            let (verdict, ratio) = (theirs.verdict(), theirs.seconds / ours.seconds);
            rivals.push(format!(
                "| `{name}` | {commitment} | {label} | {verdict} | {:.0} | {over}{ratio:.1} | {:.0} |",
                theirs.seconds, theirs.peak_mb
            ));
        }
    }
    Ok(if rival_factor.is_some() { vec![own, rivals] } else { vec![own] })
}

fn own_row(problem: &Problem, ours: &Measurement) -> String {
    let number = |key: &str| ours.result[key].as_f64().unwrap_or(f64::NAN);
    let [master_s, subproblems_s, commitment_s] =
        ["master_s", "subproblems_s", "commitment_s"].map(|part| ours.timing_s(part));
    format!(
        "| `{}` | {} | {}% | {:.3}% | {:.2} | {:.1} | {:.0} | {master_s:.1} | {subproblems_s:.1} | {commitment_s:.1} |",
        process::file_name(&problem.study),
        problem.commitment,
        100.0 * problem.gap,
        100.0 * number("gap"),
        number("total_cost_musd"),
        ours.seconds,
        ours.peak_mb,
    )
}

/// Rivals use one core each, so two run at a time.
fn measure_rivals(
    programs: &Programs,
    problem: &Problem,
    limit_s: f64,
) -> Result<Vec<(&'static str, Measurement)>> {
    let is_comparable =
        |rival: &&(&str, &str, &str)| rival.0 != "peak-only" || problem.commitment == "relaxed";
    let queue = Mutex::new(RIVALS.iter().filter(is_comparable).enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || {
        let measured = std::iter::from_fn(next).map(|(place, &(method, solver, label))| {
            Ok((place, label, measure(programs, problem, Contender { method, solver, threads: 1 }, limit_s)?))
        });
        measured.collect::<Result<Vec<_>>>()
    };
    let (first, second) = std::thread::scope(|scope| {
        let other = scope.spawn(work);
        (work(), other.join())
    });
    let mut all = first?;
    all.extend(second.map_err(|_| anyhow!("a rival's thread panicked"))??);
    all.sort_by_key(|&(place, ..)| place);
    Ok(all.into_iter().map(|(_, label, measurement)| (label, measurement)).collect())
}
