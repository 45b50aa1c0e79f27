"""Sizing stocks: Confia's Markov model beside the same chain solved state by state in SciPy, and the whole study.

Run `python -m benchmarks.spares`.
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import spsolve

from benchmarks.measure import measure
from flows.runner import run_site
from pipeline.engines.spares.sizing import Policy, recommend
from pipeline.engines.spares.stock import DEFAULT_RELIABILITY, Family, Stock

RATE, LEAD_TIME_YEARS = 0.011, 1.0


def ours(units: int) -> int:
    return recommend(Stock("s", (Family("s", units, RATE, LEAD_TIME_YEARS),)), Policy())[0].needed


def reliability_by_sparse_solver(units: int, spares: int) -> float:
    away = np.arange(units + spares + 1)
    up, down = RATE * np.minimum(units, units + spares - away), away / LEAD_TIME_YEARS
    balance = sparse.diags([up[:-1], -up - down, down[1:]], [-1, 0, 1], format="csc")
    # The weight of a likely state is fixed at 1, which keeps the system sparse and the others within range.
    anchor = int(units * RATE * LEAD_TIME_YEARS / (1 + RATE * LEAD_TIME_YEARS))
    rest = away != anchor
    weights = np.ones(away.size)
    weights[rest] = spsolve(balance[rest][:, rest], -balance[rest][:, [anchor]].toarray().ravel())
    return float(weights[: spares + 1].sum() / weights.sum())


def by_sparse_solver(units: int) -> int:
    demand = units * RATE * LEAD_TIME_YEARS
    short, enough = int(demand) - 1, int(demand + 5 * demand**0.5) + 5
    while enough - short > 1:
        middle = (short + enough) // 2
        met = reliability_by_sparse_solver(units, middle) >= DEFAULT_RELIABILITY
        short, enough = (short, middle) if met else (middle, enough)
    return enough


def whole_run(families: int) -> int:
    rng = np.random.default_rng(0)
    rows = {
        "family": [f"family {number}" for number in range(families)],
        "units": (10 ** rng.uniform(0, 3.3, families)).astype(int),
        "failures_per_year": 10 ** rng.uniform(-2.5, -1, families),
        "lead_time_years": rng.uniform(0.2, 1.5, families),
    }
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "inbox").mkdir()
        (Path(folder) / "confia.toml").touch()
        priced = pd.DataFrame(rows).assign(unit_cost=1e5, life_years=30, outage_cost_per_h=1000, in_stock=3)
        priced.to_csv(Path(folder) / "inbox" / "spares.csv", index=False)
        return run_site(Path(folder), None).status


def main() -> None:
    for units in (132, 10_000, 1_000_000):
        print(f"The least stock for {DEFAULT_RELIABILITY:.1%}, with {units:,} units")
        found = measure("Confia", partial(ours, units), repeats=5).result
        peer = measure("SciPy spsolve on the whole chain, with bisection", partial(by_sparse_solver, units), limit_s=60)
        print(f"  spares: {found:,} and {peer.result}")
    print("A whole run, with every view and the report")
    for families in (100, 1000):
        assert measure(f"{families:,} priced families", partial(whole_run, families)).result == 0


if __name__ == "__main__":
    main()
