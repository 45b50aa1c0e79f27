"""Is the advice right as often as it says? Whole runs on synthetic sites whose true rates are known.

`python -m benchmarks.calibration [FAMILIES_OF_EACH_PROCESS [SEED]]`
"""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.processes import PROCESSES, Generator
from benchmarks.sites import confia

YEARS, UNITS, SECTIONS = 8, 60, 25
FIRST_DAY = pd.Timestamp("2016-01-01")
SETTINGS = """[period]
start = 2016-01-01
end = 2023-12-31
[economics]
interest_rate = 0
interruption_cost_per_mwh = 1
[spares]
criterion = "reliability"
"""
SPREADS = (1e6, 4.0, 1.0)  # gamma shapes of the sections' rates
BANDS = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1)
DRAWS = 20_000


@dataclass(frozen=True)
class Truth:
    """Of one family with a stock, or one feeder."""

    name: str
    process: str
    pays: bool
    rate: float = np.nan  # of a unit, next year
    demand: np.ndarray | None = None  # draws of the failures in a lead time


def _log(assets: np.ndarray, years: np.ndarray) -> pd.DataFrame:
    start = (FIRST_DAY + pd.to_timedelta(years * 365.25, unit="D")).floor("s")
    return pd.DataFrame(
        {"asset_id": assets, "event_type": "failure", "start": start, "duration_h": 0.01, "repairable_on_site": "no"}
    )


def _stock(rng: Generator, name: str, kind: str) -> tuple[Truth, dict[str, pd.DataFrame]]:
    """A family that is to buy two spares, at a price drawn around what its past failures suggest that they save."""
    process, rate, lead_time = PROCESSES[kind], 3 * 20 ** rng.random(), rng.choice([0.25, 0.5, 1])
    times, coming = process.draw(rng, rate, YEARS)
    demand = process.demand(rng, coming, lead_time, DRAWS)
    past = (np.sum(times > YEARS - 4) + 1) / 4 * lead_time
    held = round(past + np.sqrt(past) / 2)
    price = 8760 * stats.poisson.sf([held, held + 1], past).mean() * rng.lognormal(0, 0.4)
    saving = 8760 * np.clip(demand - held, 0, 2).mean()
    tags = np.array([f"{name}/{unit}" for unit in range(UNITS)])
    row = {"family": name, "lead_time_years": lead_time, "in_stock": held, "min_stock": held + 2, "min_reliability": 0}
    return Truth(name, kind, saving > 2 * price, rate / UNITS, demand), {
        "assets": pd.DataFrame({"asset_id": tags, "family": name}),
        "events": _log(rng.choice(tags, len(times)), times),
        "spare_families": pd.DataFrame([row | {"unit_cost": price, "life_years": 1, "outage_cost_per_h": 1}]),
    }


def _feeder(rng: Generator, name: str, spread: float) -> tuple[Truth, dict[str, pd.DataFrame]]:
    """Sections in series, with a scenario that renews the one that failed most, to a known rate."""
    mean = 0.1 * 10 ** rng.random()
    rates = rng.gamma(spread, mean / spread, SECTIONS)
    failures = rng.poisson(rates * YEARS)
    tags, worst = np.array([f"{name}/{section}" for section in range(SECTIONS)]), failures.argmax()
    break_even = (
        (failures.mean() + 0.1) / YEARS * ((failures.max() + 1) / (failures.mean() + 1)) ** rng.uniform(-0.3, 1.2)
    )
    nodes = [f"n{node}" for node in range(SECTIONS + 1)]
    lines = {"component_id": tags, "kind": "line", "from_node": nodes[:-1], "to_node": nodes[1:], "repair_h": 1}
    source = {"component_id": [f"{name} source"], "kind": "source", "from_node": "n0", "active_per_year": 0}
    renewal = {"scenario": name, "target": tags[worst], "field": "failures_per_year", "value": break_even / 10}
    return Truth(name, "worst section", rates[worst] > break_even), {
        "assets": pd.DataFrame({"asset_id": tags, "family": name}),
        "events": _log(np.repeat(tags, failures), rng.uniform(0, YEARS, failures.sum())),
        "components": pd.concat([pd.DataFrame(source), pd.DataFrame(lines)]).assign(network=name),
        "load_points": pd.DataFrame([{"network": name, "load_point": name, "node": nodes[-1], "average_mw": 1000}]),
        "scenarios": pd.DataFrame([renewal | {"cost": 900 * break_even, "life_years": 1}]),
    }


def make_site(folder: Path, families: int, feeders: int, seed: int) -> list[Truth]:
    """So many families of each process, and so many feeders of each spread."""
    rng = np.random.default_rng(seed)
    made = [_stock(rng, f"{kind} {number}", kind) for kind in PROCESSES for number in range(families)]
    made += [_feeder(rng, f"feeder {shape:g} {number}", shape) for shape in SPREADS for number in range(feeders)]
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    (folder / "confia.toml").write_text(SETTINGS, encoding="utf-8")
    for table in {table for _, tables in made for table in tables}:
        rows = pd.concat(tables[table] for _, tables in made if table in tables)
        rows.to_csv(folder / "inbox" / f"{table}.csv", index=False)
    return [truth for truth, _ in made]


def _query(folder: Path, sql: str) -> pd.DataFrame:
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as snapshot:
        return snapshot.sql(sql).df().set_index("name")


def outcomes(folder: Path, truths: list[Truth]) -> pd.DataFrame:
    """For each action: the chance that it was given, whether it pays, and whether the rate's interval held."""
    rows = pd.DataFrame(truths).set_index("name")
    rows = rows.join(_query(folder, "SELECT coalesce(scenario, family) AS name, chance_pays FROM actions"))
    rows = rows.join(_query(folder, "SELECT family AS name, rate_lower, rate_upper FROM family_forecasts"))
    held = rows["rate"].between(rows["rate_lower"], rows["rate_upper"])
    return rows.assign(held=held.astype(float).where(rows["rate"].notna()))


def true_risks(folder: Path, truths: list[Truth]) -> pd.DataFrame:
    """Size the stocks again for the default target, and give each one's true chance of a shortage and its excess."""
    path = folder / "inbox" / "spare_families.csv"
    pd.read_csv(path)[["family", "lead_time_years"]].to_csv(path, index=False)
    confia("run", folder)
    needed = _query(folder, "SELECT family AS name, needed FROM spare_recommendations WHERE scenario = 'base'")[
        "needed"
    ]
    return pd.DataFrame(
        {
            one.name: {
                "short": np.mean(one.demand > needed[one.name]),
                "stock": needed[one.name] / np.quantile(one.demand, 0.995),
            }
            for one in truths
            if one.demand is not None
        }
    ).T


def main(families: int = 100, seed: int = 1) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        truths = make_site(folder, families, families // 2, seed)
        confia("run", folder)
        rows = outcomes(folder, truths).join(true_risks(folder, truths))
    chances = {"actions": ("chance_pays", "count"), "given": ("chance_pays", "mean"), "paid": ("pays", "mean")}
    bands = pd.cut(rows["chance_pays"], BANDS, include_lowest=True)
    print(rows.groupby(bands, observed=True).agg(**chances).round(3), end="\n\n")
    stocks = {
        "rate_held": ("held", "mean"),
        "short": ("short", "mean"),
        "median_short": ("short", "median"),
        "stock_over_true": ("stock", "median"),
    }
    print(rows.groupby("process", sort=False).agg(**chances, **stocks).round(4).to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
