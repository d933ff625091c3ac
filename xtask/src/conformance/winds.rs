//! The winds of sampled mode against NOAA's analysis of Ike, and the four track formats.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, absolute};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::Suite;
use super::binary::Binary;
use crate::process;

const MPS_PER_MPH: f64 = 0.447_04;
const MPS_PER_KNOT: f64 = 1.852 / 3.6;
const LEAST_COMPARED_MPS: f64 = 18.0;
const MAX_BIAS: f64 = 0.1;
const MAX_RMSE_MPS: f64 = 4.0;
const RECORD: &str = "hurdat2-1851-2024.txt";

/// A file, one of its storms, a place at sea on its track, and its one-minute wind there as the file gives it.
const PASSAGES: [(&str, &str, [f64; 2], f64); 4] = [
    (RECORD, "AL092008", [26.9, -92.2], 95.0 * MPS_PER_KNOT),
    ("atcf-ian-2022.dat", "AL092022", [26.0, -82.7], 140.0 * MPS_PER_KNOT),
    ("ibtracs.SA.list.v04r00.csv", "2004086S29318", [-29.5, -47.5], 75.0 * MPS_PER_KNOT),
    ("storm_test_tracks.txt", "EP.0000.0", [14.0, -113.3], 43.7 / 0.88),
];

pub fn check(suite: &mut Suite, public: &Path) {
    suite.check("wind/ike2008_hwind_swath.csv", |binary, scratch| ike(binary, scratch, public));
    for (file, storm, [latitude, longitude], recorded_mps) in PASSAGES {
        suite.check(&format!("hurricane/{file}"), |binary, scratch| {
            // The strongest wind passes beside the eye, so places lie all around it.
            let mut buses = String::from("bus,peak_load_mw,latitude,longitude\n");
            for (north, east) in (-5..=5).flat_map(|north| (-5..=5).map(move |east| (north, east))) {
                let at = [latitude + 0.1 * f64::from(north), longitude + 0.1 * f64::from(east)];
                buses += &format!("n{north}e{east},0,{},{}\n", at[0], at[1]);
            }
            let winds = sustained_mps(binary, scratch, &buses, &public.join("hurricane").join(file), storm)?;
            let peak_mps = winds.into_values().fold(0.0, f64::max);
            let finding =
                format!("{storm} peaks at {peak_mps:.1} m/s, against {recorded_mps:.1} in the file");
            ensure!((peak_mps / recorded_mps - 1.0).abs() < 0.15, finding);
            Ok(finding)
        });
    }
}

fn ike(binary: &Binary, scratch: &Path, public: &Path) -> Result<String> {
    let buses = process::read_file(&public.join("texas/hurricanes/buses.csv"))?;
    let ours = sustained_mps(binary, scratch, &buses, &public.join("hurricane").join(RECORD), "AL092008")?;
    let swath = process::read_file(&public.join("wind/ike2008_hwind_swath.csv"))?;
    let swath = rows(&swath, "lon", ["lat", "lon", "peak_mph"])?;
    let (mut count, mut analysed_mps, mut excess_mps, mut squares) = (0.0_f64, 0.0, 0.0, 0.0_f64);
    for (bus, [latitude, longitude]) in rows(&buses, "bus", ["latitude", "longitude"])? {
        let apart = |[north, east, _]: &[f64; 3]| (north - latitude).powi(2) + (east - longitude).powi(2);
        let near = swath.iter().map(|(_, point)| point).filter(|point| apart(point) < 0.05_f64.powi(2));
        let nearest = near.min_by(|one, other| apart(one).total_cmp(&apart(other)));
        let theirs_mps = nearest.map_or(0.0, |point| point[2] * MPS_PER_MPH);
        if theirs_mps > LEAST_COMPARED_MPS {
            let error_mps = ours.get(bus).unwrap_or(&0.0) - theirs_mps;
            (count, analysed_mps) = (count + 1.0, analysed_mps + theirs_mps);
            (excess_mps, squares) = (excess_mps + error_mps, squares + error_mps.powi(2));
        }
    }
    let (bias, rmse_mps) = (excess_mps / analysed_mps, (squares / count).sqrt());
    let finding = format!("bias {:+.1}%, RMSE {rmse_mps:.2} m/s at {count} buses", 100.0 * bias);
    ensure!(bias.abs() <= MAX_BIAS && rmse_mps <= MAX_RMSE_MPS, finding);
    Ok(finding)
}

/// One storm's wind by bus, from a study of buses alone.
fn sustained_mps(
    binary: &Binary,
    scratch: &Path,
    buses: &str,
    tracks: &Path,
    storm: &str,
) -> Result<HashMap<String, f64>> {
    let file = serde_json::to_string(&absolute(tracks)?)?;
    let tracks = format!("tracks = {{ file = {file}, storms = [\"{storm}\"] }}");
    fs::write(
        scratch.join("study.toml"),
        format!("format = 2\n[hurricane]\nmode = \"sampled\"\n{tracks}\n"),
    )?;
    fs::write(scratch.join("buses.csv"), buses)?;
    let table = scratch.join("footprints.csv");
    process::read(Command::new(&binary.0).arg("hazard").arg(scratch).arg("--footprints").arg(&table))?;
    let table = process::read_file(&table)?;
    Ok(rows(&table, "bus", ["sustained_mps"])?
        .into_iter()
        .map(|(bus, [wind_mps])| (bus.into(), wind_mps))
        .collect())
}

/// The `key` and the numbers of each row of a plain CSV table.
fn rows<'a, const COUNT: usize>(
    table: &'a str,
    key: &str,
    numbers: [&str; COUNT],
) -> Result<Vec<(&'a str, [f64; COUNT])>> {
    let mut lines = table.lines().map(|line| Vec::from_iter(line.split(',')));
    let header = lines.next().context("the table is empty")?;
    let row = |cells: Vec<&'a str>| {
        let cell = |name: &str| {
            let found = header.iter().zip(&cells).find(|(heading, _)| **heading == name);
            found.map(|(_, cell)| *cell).with_context(|| format!("a row has no {name}"))
        };
        let mut values = [0.0; COUNT];
        for (value, name) in values.iter_mut().zip(numbers) {
            *value = cell(name)?.parse()?;
        }
        Ok((cell(key)?, values))
    };
    lines.map(row).collect()
}
