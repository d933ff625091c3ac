"""Times tsam 4.1 and this crate on the reference year in one run, and prints both with their errors."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import tsam

ROOT: Path = Path(__file__).resolve().parents[3]
DAYS: int = 12
STEPS_PER_DAY: int = 8
TSAM_RUNS: int = 21


class Measurement(NamedTuple):
    name: str
    median_ms: float
    load_rmse: float
    wind_rmse: float
    largest_load: float


def read_year() -> pd.DataFrame:
    year = pd.read_csv(ROOT / "testdata/rts24-pipeline/year.csv", index_col="time", parse_dates=True)
    return pd.DataFrame({"load": year["load_mw"] / year["load_mw"].max(), "wind": year["wind"]})


def measure_tsam(name: str, year: pd.DataFrame, cluster: tsam.ClusterConfig) -> Measurement:
    times_ms: list[float] = []
    for _ in range(TSAM_RUNS):
        start = time.perf_counter()
        result = tsam.aggregate(year, DAYS, cluster=cluster, segments=tsam.SegmentConfig(STEPS_PER_DAY))
        times_ms.append(1e3 * (time.perf_counter() - start))
    kept = result.reconstructed
    rmse = ((kept - year) ** 2).mean() ** 0.5
    return Measurement(name, statistics.median(times_ms), rmse["load"], rmse["wind"], kept["load"].max())


def measure_crate() -> list[Measurement]:
    with tempfile.TemporaryDirectory() as results:
        output = subprocess.check_output(
            ["cargo", "bench", "--quiet", "-p", "stormgrid-ctpc", "--bench", "year"],
            cwd=ROOT,
            env={**os.environ, "CRITERION_HOME": results},
            text=True,
        )
        rows = [line.split()[1:] for line in output.splitlines() if line.startswith("errors ")]
        return [Measurement(name, median_ms(Path(results, name)), *map(float, errors)) for name, *errors in rows]


def median_ms(benchmark: Path) -> float:
    estimates = json.loads((benchmark / "new/estimates.json").read_text())
    return float(estimates["median"]["point_estimate"]) / 1e6


def main() -> None:
    ours = measure_crate()
    year = read_year()
    theirs = [
        measure_tsam(f"tsam {tsam.__version__}, defaults", year, tsam.ClusterConfig()),
        measure_tsam(f"tsam {tsam.__version__}, means", year, tsam.ClusterConfig(representation="mean")),
    ]
    print(pd.DataFrame(ours + theirs).to_string(index=False, float_format="{:.4f}".format))
    print(f"{ours[0].name} is {theirs[0].median_ms / ours[0].median_ms:.1f} times as fast as tsam's defaults")


if __name__ == "__main__":
    main()
