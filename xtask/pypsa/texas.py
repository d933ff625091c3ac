"""Plans the Texas expansion study in PyPSA with HiGHS, as a rival for `cargo xtask bench texas-rivals`.

Usage: texas.py STUDY HOURS_CSV ALGORITHM SECONDS RESULT_JSON

The problem is easier than stormgrid's: a candidate only raises the rating of the line beside it, by any amount, for both
stages at once, and a battery has three hours of energy.
"""

import json
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pypsa

INTEREST = 0.05
BATTERY_HOURS = 3
# The defaults of a study, in dollars per MW and years.
WIND = (2e6, 20)
BATTERY = (0.5e6 + BATTERY_HOURS * 0.05e6, 10)
LINE_YEARS = 50


def yearly(capital: float | pd.Series, lifetime_years: int) -> float | pd.Series:
    return capital * INTEREST / (1 - (1 + INTEREST) ** -lifetime_years)


def table(study: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(study / f"{name}.csv", dtype={"bus": str, "from": str, "to": str})


def add_lines(network: pypsa.Network, study: Path) -> None:
    lines = table(study, "lines").set_index("line")
    candidates = table(study, "candidate_lines")
    beside = candidates.set_index(candidates["line"].str.removesuffix("-new")).reindex(lines.index)
    network.add(
        "Line",
        lines.index,
        bus0=lines["from"],
        bus1=lines["to"],
        x=lines["reactance_pu"] / 100,
        s_nom=lines["rating_mw"],
        s_nom_extendable=beside["rating_mw"].notna(),
        s_nom_min=lines["rating_mw"],
        s_nom_max=lines["rating_mw"] + beside["rating_mw"].fillna(0),
        capital_cost=yearly(1e6 * beside["cost_musd"] / beside["rating_mw"], LINE_YEARS).fillna(0),
    )


def add_wind(network: pypsa.Network, sites: pd.DataFrame, shapes: pd.DataFrame, **settings: object) -> None:
    available = shapes[sites["profile"].fillna("wind")].set_axis(sites.index, axis=1)
    network.add("Generator", sites.index, bus=sites["bus"], carrier="wind", p_max_pu=available, **settings)


def build(study: Path, hours: pd.DataFrame, settings: dict) -> tuple[pypsa.Network, dict[int, float]]:
    """The network, and the wind in MW that each stage must have built."""
    horizon = settings["horizon"]
    years = [stage * horizon["years_per_stage"] + 1 for stage in range(horizon["stages"])]
    network = pypsa.Network()
    network.set_snapshots(pd.MultiIndex.from_product([years, hours.index]))
    network.investment_periods = years
    network.investment_period_weightings["years"] = horizon["years_per_stage"]
    network.investment_period_weightings["objective"] = [
        sum((1 + INTEREST) ** -year for year in range(first, first + horizon["years_per_stage"])) for first in years
    ]
    shapes = pd.concat([hours] * len(years)).set_axis(network.snapshots)
    network.snapshot_weightings["objective"] = shapes["weight_h"]
    network.snapshot_weightings["stores"] = shapes["duration_h"]
    growth = pd.Series(horizon["load_growth"], years).reindex(network.snapshots, level=0) + 1

    buses = table(study, "buses").set_index("bus")
    network.add("Bus", buses.index)
    loaded = buses[buses["peak_load_mw"] > 0]
    load_mw = shapes[loaded["profile"]].set_axis(loaded.index, axis=1).mul(growth, axis=0) * loaded["peak_load_mw"]
    network.add("Load", loaded.index, bus=loaded.index, p_set=load_mw)
    shedding = settings["operation"]["shedding_usd_per_mwh"]
    network.add("Generator", loaded.index, " shed", bus=loaded.index, p_nom=load_mw.max(), marginal_cost=shedding)
    units = table(study, "generators").set_index("generator")
    network.add(
        "Generator", units.index, bus=units["bus"], p_nom=units["max_mw"], marginal_cost=units["cost_1_usd_per_mwh"]
    )
    add_lines(network, study)

    sites, batteries = table(study, "wind_sites"), table(study, "storage_sites")
    standing, open_sites = sites[sites["existing_mw"] > 0].rename("wind{}".format), sites[sites["max_mw"] > 0]
    add_wind(network, standing, shapes, p_nom=standing["existing_mw"])
    for year in years:
        new = open_sites.rename(f"new{year}-{{}}".format)
        extendable = {"p_nom_extendable": True, "build_year": year}
        add_wind(network, new, shapes, p_nom_max=new["max_mw"], capital_cost=yearly(*WIND), **extendable)
        new = batteries.rename(f"battery{year}-{{}}".format)
        network.add(
            "StorageUnit",
            new.index,
            bus=new["bus"],
            p_nom_max=new["max_mw"],
            max_hours=BATTERY_HOURS,
            efficiency_store=0.9,
            efficiency_dispatch=0.9,
            cyclic_state_of_charge_per_period=True,
            capital_cost=yearly(*BATTERY),
            **extendable,
        )
    target_mw = settings["wind"]["target_share"] * buses["peak_load_mw"].sum()
    return network, {
        year: target_mw * (1 + horizon["load_growth"][stage]) * (stage + 1) / len(years) - sites["existing_mw"].sum()
        for stage, year in enumerate(years)
    }


def main() -> None:
    study, hours, algorithm, seconds, result_file = sys.argv[1:]
    settings = tomllib.loads((Path(study) / "study.toml").read_text())
    network, targets_mw = build(Path(study), pd.read_csv(hours), settings)
    model = network.optimize.create_model(multi_investment_periods=True)
    new = network.generators.query("p_nom_extendable")
    for year, target_mw in targets_mw.items():
        model.add_constraints(model["Generator-p_nom"].loc[new.index[new["build_year"] <= year]].sum() >= target_mw)
    options = {"solver": algorithm, "time_limit": float(seconds), "run_crossover": "off", "output_flag": False}
    _, condition = network.optimize.solve_model(solver_name="highs", solver_options=options, io_api="direct")
    result = {"status": condition, "gap": 0.0 if condition == "optimal" else None}
    Path(result_file).write_text(json.dumps(result))


if __name__ == "__main__":
    main()
