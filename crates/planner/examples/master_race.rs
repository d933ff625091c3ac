//! Times the master's simplex against HiGHS on the cuts of a checkpoint, for `cargo xtask bench`.
//!
//! Usage: `master_race STUDY CHECKPOINT NODES`. Prints a line of JSON for the last stage, and one for all stages.
#![allow(clippy::print_stdout)]

use std::error::Error;

use stormgrid_planner::Checkpoint;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [study, checkpoint, nodes] = arguments.as_slice() else {
        return Err("usage: master_race STUDY CHECKPOINT NODES".into());
    };
    let checkpoint: Checkpoint = serde_json::from_str(&std::fs::read_to_string(checkpoint)?)?;
    let (master, memory) = checkpoint.recorded_master(&stormgrid_study_io::load_study(study)?.study)?;
    for (stages, is_joint) in [("last", false), ("all", true)] {
        let race = master.race(&memory, is_joint, nodes.parse()?)?;
        let line = serde_json::json!({
            "stages": stages, "columns": race.columns, "rows": race.rows,
            "dense_s": race.dense_s, "highs_s": race.highs_s, "disagreement": race.disagreement,
        });
        println!("{line}");
    }
    Ok(())
}
