//! Hourly series as their publishers hand them out.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::binary::{DONE, ensure_close};
use super::{Suite, cases, has_extension, label, tables};
use crate::process;

const STEPS: usize = 96;
const YEAR_H: f64 = 8760.0;

/// A file and one of its columns.
type Source = (&'static str, &'static str);

/// The load, and the wind with its capacity, of the study that reads a file.
type Profiles = (Source, Option<(Source, f64)>);

const ERCOT_2019: Source = ("ercot-2019.csv", "ERCOT");
const STUDIES: [Profiles; 6] = [
    (ERCOT_2019, None),
    (("ercot-2021.csv", "ERCOT"), None),
    (("entsoe-ch-2019.csv", "Actual Total Load [MW] - BZN|CH"), None),
    (("pjm-1998-2001.csv", "PJM_Load_MW"), None),
    (
        ("opsd-greece.csv", "GR_load_actual_entsoe_transparency"),
        Some((("opsd-greece.csv", "GR_wind_onshore_generation_actual"), 4000.0)),
    ),
    (ERCOT_2019, Some((("ninja-wind-2019.csv", "electricity"), 1.0))),
];

const GRID: [(&str, &str); 3] = [
    ("buses.csv", "bus,peak_load_mw\nplant,0\ntown,100\n"),
    ("lines.csv", "line,from,to,reactance_pu,rating_mw\nlink,plant,town,0.1,200\n"),
    ("generators.csv", "generator,bus,max_mw,cost_1_usd_per_mwh\ngas,plant,200,50\n"),
];

pub fn check(suite: &mut Suite, folder: &Path) -> Result<()> {
    for file in cases(folder, has_extension("csv"))? {
        suite.check(&label(&file), |binary, scratch| {
            let name = process::file_name(&file);
            let reads_file =
                |(load, wind): &Profiles| load.0 == name || wind.is_some_and(|(wind, _)| wind.0 == name);
            let profiles =
                STUDIES.into_iter().find(reads_file).context("its columns are not listed in hourly.rs")?;
            let (study, out) = (scratch.join("study"), scratch.join("out"));
            write_study(&study, folder, profiles)?;
            binary.run("cluster", &study, &out, "", &[DONE])?;
            judge(&process::read_file(&out.join("hours.csv"))?)
        });
    }
    Ok(())
}

/// A two-bus study that reads the series where they lie.
fn write_study(study: &Path, series: &Path, (load, wind): Profiles) -> Result<()> {
    let series = std::path::absolute(series)?;
    let source = |(file, column): Source| {
        format!(
            "file = {}, column = \"{column}\"",
            serde_json::json!(series.join(file).display().to_string())
        )
    };
    process::fresh_folder(study)?;
    let mut settings = format!("format = 1\nname = \"hourly\"\n\n[profiles]\nsteps = {STEPS}\n");
    settings += &format!("load = {{ {} }}\n", source(load));
    if let Some((wind, capacity)) = wind {
        settings += &format!("wind = {{ {}, capacity = {capacity:?} }}\n", source(wind));
        fs::write(study.join("wind_sites.csv"), "bus,max_mw\nplant,50\n")?;
    }
    fs::write(study.join("study.toml"), settings)?;
    Ok(GRID.into_iter().try_for_each(|(file, text)| fs::write(study.join(file), text))?)
}

fn judge(hours: &str) -> Result<String> {
    let (weights_h, loads) = (column(hours, "weight_h")?, column(hours, "load")?);
    ensure!(loads.len() == STEPS, "{} steps were written, not {STEPS}", loads.len());
    let total_h: f64 = weights_h.iter().sum();
    ensure_close(total_h, YEAR_H, 0.01).context("the weights are not a year")?;
    // No system's load falls to a tenth of its peak; a cell that was misread or left empty does.
    ensure!(loads.iter().all(|load| (0.1..=1.0 + 1e-9).contains(load)), "a load is outside 0.1 to 1");
    ensure!(column(hours, "wind")?.iter().all(|wind| (0.0..=1.0).contains(wind)), "a wind is outside 0 to 1");
    let mean = weights_h.iter().zip(&loads).map(|(weight_h, load)| weight_h * load).sum::<f64>() / total_h;
    Ok(format!("{STEPS} steps, {total_h:.0} h, mean load {mean:.3} of the peak"))
}

fn column(csv: &str, name: &str) -> Result<Vec<f64>> {
    let mut lines = csv.lines();
    let index = lines.next().and_then(|header| header.split(',').position(|title| title == name));
    let index = index.with_context(|| format!("hours.csv has no column `{name}`"))?;
    lines.map(|line| tables::number(line.split(',').nth(index).unwrap_or_default())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hours_must_make_a_plausible_year() {
        let hours = |row: &str, steps| format!("period,weight_h,load,wind\n{}", row.repeat(steps));
        assert!(judge(&hours("1,91.25,0.6,0.3\n", STEPS)).is_ok());
        assert!(judge(&hours("1,91.25,0.6,0.3\n", STEPS - 1)).is_err());
        assert!(judge(&hours("1,365,0.6,0.3\n", STEPS)).is_err());
        assert!(judge(&hours("1,91.25,0.001,0.3\n", STEPS)).is_err());
    }
}
