"""Synthetic sites of any size, and the command that runs them."""

import multiprocessing
import subprocess
import sys
from pathlib import Path

import duckdb

from pipeline.warehouse.connection import connect, literal

COMMAND = (sys.executable, "-m", "confia")
YEARS = 10


def confia(*arguments: object) -> None:
    subprocess.run([*COMMAND, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def apart(work, *arguments) -> None:
    """So that the memory taken in making a site is not counted in the runs."""
    process = multiprocessing.get_context("spawn").Process(target=work, args=arguments)
    process.start()
    process.join()


def records(events: int, assets: int, families: int) -> duckdb.DuckDBPyConnection:
    """Views `assets`, `events` and `spare_families`. The log covers ten years, in order of time."""
    tables = connect()
    tables.execute(
        f"""CREATE MACRO uniform(i, salt) AS (hash(hash(i) // 7, salt) % 1000003 + 0.5) / 1000003;
        CREATE VIEW assets AS
        SELECT printf('EQ-%06d', i) AS asset_id, 'family ' || i % {families} AS family,
            DATE '1990-01-01' + (9000 * uniform(i, 1))::INT AS commissioned,
            [13.8, 69, 138, 230][1 + i // 7 % 4] AS voltage_kv, 'region ' || i // 3 % 12 AS region
        FROM range({assets}) AS numbers(i);
        CREATE VIEW events AS
        SELECT printf('EQ-%06d', floor({assets} * uniform(i, 2))::INT) AS asset_id,
            if(uniform(i, 3) < 0.8, 'failure', 'planned') AS event_type,
            TIMESTAMP '2015-01-01' + to_minutes(i * {(YEARS * 365 - 2) * 1440} // {events}) AS start,
            start + to_minutes(ceil(-300 * ln(uniform(i, 4)))::INT) AS "end",
            ['oil leak', 'short circuit', 'fails to open', 'overheating'][1 + floor(4 * uniform(i, 5))::INT]
                AS failure_mode,
            ['wear', 'lightning', 'animal', 'unknown', 'human error'][1 + floor(5 * uniform(i, 6))::INT] AS cause
        FROM range({events}) AS numbers(i);
        CREATE VIEW spare_families AS
        SELECT 'family ' || i AS family, 0.1 AS lead_time_years, 50000 AS unit_cost, 25 AS life_years,
            200 AS outage_cost_per_h, 2 AS in_stock
        FROM range({families}) AS numbers(i)"""
    )
    return tables


def save(tables: duckdb.DuckDBPyConnection, query: str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    tables.execute(f"COPY ({query}) TO {literal(str(path))}")


def csv_site(folder: Path, events: int, assets: int, families: int, scenarios: int = 0) -> Path:
    with records(events, assets, families) as tables:
        for name in ("assets", "events", "spare_families"):
            save(tables, f"FROM {name}", folder / "inbox" / f"{name}.csv")
        if scenarios:
            changes = f"""SELECT 'option ' || i AS scenario, 'family ' || i % {families} AS target,
                'lead_time_years' AS field, 0.05 + i / 1e4 AS value FROM range({scenarios}) AS numbers(i)"""
            save(tables, changes, folder / "inbox" / "scenarios.csv")
    return folder


def value(site: Path, query: str) -> object:
    with connect(site / "warehouse.duckdb", read_only=True) as snapshot:
        return snapshot.execute(query).fetchall()[0][0]
