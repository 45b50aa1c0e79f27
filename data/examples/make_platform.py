"""Make the generation records of the example `platform`, a synthetic offshore production platform.

Each turbine generator's log adds up to its counters in table 3.4 of Patrício Fernandes de Castro, "Análise de
Confiabilidade do Sistema Elétrico de uma Plataforma de Produção de Petróleo e Gás" (UFPB, 2020).
The events themselves, the other machines, the load, the plan and the costs are invented.

Run `python data/examples/make_platform.py [FOLDER]`. The seed is fixed, so the cells are the same every time.
"""

import sys
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from make_utility import Row, table, write_workbook

SEED = 2025
START, NEXT_YEAR = datetime(2025, 1, 1), datetime(2026, 1, 1)
YEAR_H = 8760
SYSTEM = "Main generation"


@dataclass(frozen=True)
class Totals:
    starts: int
    start_failures: int
    running_failures: int
    service_h: int
    available_h: int
    forced_outage_h: int
    long_outage_h: int = 0


TURBINES = {
    "TG-A": Totals(70, 9, 10, 6291, 8316, 444),
    "TG-B": Totals(98, 24, 15, 7245, 8365, 395),
    "TG-C": Totals(75, 4, 18, 5598, 6580, 2180, long_outage_h=1528),
    "TG-D": Totals(50, 6, 10, 4910, 8594, 166),
}
MODES = {
    "start_failure": ("no ignition", "starter motor trip", "fuel valve stuck"),
    "failure": ("high vibration", "low fuel gas pressure", "high exhaust temperature", "control fault", "oil leak"),
}
# Family, prefix of the tag, units, and the failures of the year that needed a spare.
MACHINES = (("Compressor motor", "MC", 12, 1), ("Injection pump", "BI", 10, 2), ("Seawater lift pump", "BC", 16, 3))


def share_out(rng: np.random.Generator, hours: int, parts: int, evenness: float) -> list[int]:
    """Lengths in minutes, each at least half an hour, that add up to `hours` exactly."""
    return (30 + rng.multinomial(hours * 60 - 30 * parts, rng.dirichlet(np.full(parts, evenness)))).tolist()


def states(rng: np.random.Generator, totals: Totals) -> list[str]:
    """A run for each start that worked. The unit comes to it from reserve, or straight from a repair."""
    runs = totals.starts - totals.start_failures
    balky = set(rng.choice(runs, totals.start_failures, replace=False).tolist())
    tripped = set(rng.choice(runs - 1, totals.running_failures, replace=False).tolist())
    order = []
    for run in range(runs):
        order += ["reserve", "start_failure"] if run in balky else [] if run - 1 in tripped else ["reserve"]
        order += ["running", "failure"] if run in tripped else ["running"]
    return order


def turbine_log(rng: np.random.Generator, asset_id: str, totals: Totals) -> list[Row]:
    order = states(rng, totals)
    ordinary = totals.start_failures + totals.running_failures - bool(totals.long_outage_h)
    repairs = sorted(share_out(rng, totals.forced_outage_h - totals.long_outage_h, ordinary, 0.8))
    repairs += [totals.long_outage_h * 60] if totals.long_outage_h else []
    minutes = {
        "running": share_out(rng, totals.service_h, order.count("running"), 1.5),
        "reserve": share_out(rng, totals.available_h - totals.service_h, order.count("reserve"), 1.5),
        "start_failure": rng.permutation(repairs[: totals.start_failures]).tolist(),
        "failure": rng.permutation(repairs[totals.start_failures :]).tolist(),
    }
    rows: list[Row] = []
    now = START
    for state in order:
        length = timedelta(minutes=minutes[state].pop())
        if state != "running":
            is_long = state == "failure" and length == timedelta(hours=totals.long_outage_h)
            mode = "turbine blade damage" if is_long else str(rng.choice(MODES[state])) if state in MODES else None
            rows.append(
                {"asset_id": asset_id, "event_type": state, "start": now, "end": now + length, "failure_mode": mode}
            )
        now += length
    return rows


def machine_log(rng: np.random.Generator, asset_ids: list[str], replaced: int) -> list[Row]:
    """A few repairs on board, and the failures that took a spare."""
    rows: list[Row] = []
    for number, day in enumerate(rng.choice(np.arange(0, 350, 10), replaced + len(asset_ids), replace=False)):
        on_board = number >= replaced
        start = START + timedelta(days=int(day), hours=int(rng.integers(24)))
        rows.append(
            {
                "asset_id": str(rng.choice(asset_ids)),
                "event_type": "failure",
                "start": start,
                "end": start + timedelta(hours=int(rng.integers(3, 20) if on_board else rng.integers(60, 140))),
                "failure_mode": str(rng.choice(("overheating", "high vibration"))) if on_board else "bearing seizure",
                "repairable_on_site": on_board,
            }
        )
    return rows


def load(rng: np.random.Generator) -> list[Row]:
    """A steady process that draws more in the southern summer, in the afternoon, and while offloading each week."""
    hour = np.arange(YEAR_H)
    season = 3.0 * np.cos(2 * np.pi * (hour / YEAR_H - 0.1))
    day = 1.0 * np.cos(2 * np.pi * (hour % 24 - 15) / 24)
    offloading = 4.0 * (hour % 168 < 24)
    drift = np.convolve(rng.normal(0, 0.2, YEAR_H + 23), np.ones(24), mode="valid")
    demand = np.round(44 + season + day + offloading + drift, 1)
    return [
        {"system": SYSTEM, "time": NEXT_YEAR + timedelta(hours=n), "load_mw": mw}
        for n, mw in enumerate(demand.tolist())
    ]


GENERATORS = table(
    "system asset_id capacity_mw mttf_h mttr_h out_of_service",
    *((SYSTEM, asset_id, 25, None, None, None) for asset_id in TURBINES),
    (SYSTEM, "TG-E", 25, 400, 20, True),
)
PLAN = table(
    "asset_id start end",
    ("TG-A", datetime(2026, 2, 9), datetime(2026, 2, 19)),
    ("TG-B", datetime(2026, 5, 11), datetime(2026, 5, 21)),
    ("TG-C", datetime(2026, 8, 3), datetime(2026, 8, 17)),
    ("TG-D", datetime(2026, 10, 19), datetime(2026, 10, 29)),
)
SPARES = table(
    "family lead_time_years unit_cost life_years outage_cost_per_h min_reliability in_stock in_repair",
    ("Compressor motor", 0.5, 1_400_000, 20, 600, 0.9, 1, 0),
    ("Injection pump", 0.4, 620_000, 15, 250, 0.9, 1, 1),
    ("Seawater lift pump", 0.25, 180_000, 12, 60, 0.9, 6, 0),
)


def scenarios(log: list[Row]) -> tuple[str, list[Row]]:
    long_outage = next(row["start"] for row in log if row["failure_mode"] == "turbine blade damage")
    return table(
        "scenario target field value cost life_years",
        ("Without the long outage", "TG-C", "exclude_outage", f"{long_outage:%Y-%m-%d}", None, None),
        ("Exchange engine for TG-C", "TG-C", "mttr_h", 35, 4_500_000, 15),
        ("Overhaul of TG-B's starter", "TG-B", "mttf_h", 330, 600_000, 8),
        ("Fifth generator", "TG-E", "out_of_service", "no", 38_000_000, 25),
    )


def make(inbox: Path) -> None:
    rng = np.random.default_rng(SEED)
    assets: list[Row] = [{"asset_id": tag, "family": "Turbine generator", "capacity_mw": 25} for tag in TURBINES]
    log = [row for asset_id, totals in TURBINES.items() for row in turbine_log(rng, asset_id, totals)]
    for family, prefix, units, replaced in MACHINES:
        asset_ids = [f"{prefix}-{number:02}" for number in range(1, units + 1)]
        assets += [{"asset_id": asset_id, "family": family} for asset_id in asset_ids]
        log += machine_log(rng, asset_ids, replaced)
    log.sort(key=lambda row: (row["start"], row["asset_id"]))
    sheets = {
        "Assets": ("asset_id family capacity_mw", assets),
        "Log": ("asset_id event_type start end failure_mode repairable_on_site", log),
        "Generators": GENERATORS,
        "Load": ("system time load_mw", load(rng)),
        "Maintenance plan": PLAN,
        "Spares": SPARES,
        "Scenarios": scenarios(log),
    }
    write_workbook(inbox / "generation.xlsx", sheets)


if __name__ == "__main__":
    make(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "platform" / "inbox")
