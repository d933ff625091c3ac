//! The reference year, shared with the benchmark.

use stormgrid_ctpc::{Clustering, Method};

/// A numeric column of a CSV file under `testdata`.
pub fn column(file: &str, index: usize) -> Vec<f64> {
    let path = format!("{}/../../testdata/{file}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).expect("the test data are in the repository");
    let number = |line: &str| line.split(',').nth(index)?.parse().ok();
    text.lines().skip(1).map(|line| number(line).expect("the column holds numbers")).collect()
}

/// Load over its maximum, and wind over its capacity, for 8,784 hours.
pub fn load_and_wind() -> [Vec<f64>; 2] {
    let [load_mw, wind] = [1, 2].map(|index| column("rts24-pipeline/year.csv", index));
    let peak_mw = load_mw.iter().copied().fold(0.0, f64::max);
    [load_mw.iter().map(|load_mw| load_mw / peak_mw).collect(), wind]
}

/// Typical days that keep the peaks of load and of load net of a fifth of wind.
pub fn with_both_peaks() -> Clustering {
    Clustering::new(Method::TypicalDays).keep_peak([1.0, 0.0]).keep_peak([1.0, -0.2])
}
