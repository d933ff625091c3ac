//! Networks in other programs' formats.

use std::path::Path;

use anyhow::{Result, ensure};

use super::binary::{BAD_INPUT, DONE, INFEASIBLE, ensure_close, number};
use super::{Suite, cases, has_extension, label, tables};
use crate::process;

const COST_TOLERANCE: f64 = 0.005;

/// Each case, imported and planned with no options, costs what its DC optimal power flow does.
pub fn check_matpower(suite: &mut Suite, public: &Path) -> Result<()> {
    let readme = process::read_file(&public.join("README.md"))?;
    for file in cases(&public.join("matpower"), has_extension("m"))? {
        suite.check(&label(&file), |binary, scratch| {
            let expected = tables::number(tables::cell(&readme, &process::file_name(&file), "$/h")?)?;
            let study = scratch.join("study");
            binary.run("import", &file, &study, "", &[DONE])?;
            let cost =
                number(&binary.plan(&study, &scratch.join("out"), "", &[DONE])?, "operation_usd_per_h")?;
            ensure_close(cost, expected, COST_TOLERANCE)?;
            Ok(format!("{cost:.2} $/h ({:+.3}%)", (cost / expected - 1.0) * 100.0))
        });
    }
    Ok(())
}

/// Each file becomes a study that can be planned, or is refused with a reason.
pub fn check_odd_files(suite: &mut Suite, public: &Path) -> Result<()> {
    let mut inputs = cases(&public.join("powermodels"), has_extension("m"))?;
    inputs.extend(cases(&public.join("pypsa"), Path::is_dir)?);
    for input in inputs {
        suite.check(&label(&input), |binary, scratch| {
            let study = scratch.join("study");
            let exit = binary.run("import", &input, &study, "", &[DONE, BAD_INPUT])?;
            if exit.code == BAD_INPUT {
                ensure!(!exit.message.is_empty(), "refused without a reason");
                return Ok(format!("refused: {}", exit.message.replace('\n', " ")));
            }
            let result = binary.plan(&study, &scratch.join("out"), "", &[DONE, INFEASIBLE])?;
            Ok(format!("imported, {}", result["status"].as_str().unwrap_or_default()))
        });
    }
    Ok(())
}
