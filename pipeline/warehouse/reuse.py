"""What lets a step keep its results: checksums of what it reads, and the fingerprint that it had in the last run."""

from collections.abc import Collection

import duckdb

from pipeline.warehouse.connection import quoted
from pipeline.warehouse.database import Warehouse
from schemas.catalog import VIEWS, WORK_TABLES

_NO_ROWS = "0 "  # as the query in `checksums` gives it


def last_fingerprints(warehouse: Warehouse) -> dict[str, str]:
    """The fingerprints of the run just before this one, by step. This run's are recorded in their place."""
    query = "SELECT step, fingerprint FROM work.fingerprints WHERE run_id = $last"
    found = dict(warehouse.execute(query, last=warehouse.run_id - 1).fetchall())
    warehouse.execute("DELETE FROM work.fingerprints")
    return found


def note_fingerprint(warehouse: Warehouse, step: str, writes: Collection[str], fingerprint: str) -> None:
    """Note the fingerprint of a step that has succeeded. It also serves as the checksum of the step's work tables."""
    warehouse.checksums |= dict.fromkeys(WORK_TABLES.keys() & writes, fingerprint)
    warehouse.fingerprints[step] = fingerprint


def save_fingerprints(warehouse: Warehouse) -> None:
    """Store the fingerprints noted so far, for the next run."""
    steps, fingerprints = list(warehouse.fingerprints), list(warehouse.fingerprints.values())
    insert = "INSERT INTO work.fingerprints SELECT $run_id, unnest($steps::VARCHAR[]), unnest($fingerprints::VARCHAR[])"
    warehouse.execute(insert, run_id=warehouse.run_id, steps=steps, fingerprints=fingerprints)


def keep_results(warehouse: Warehouse) -> None:
    """Let the rows that the step in progress had in the last run stand in this one."""
    for name in warehouse.writable & VIEWS.keys():
        warehouse.reinstate(name)


def drop_work_tables(warehouse: Warehouse) -> None:
    """Drop the work tables of the step in progress, which it is about to make again."""
    for name in warehouse.writable & warehouse.old_work_tables.keys():
        warehouse.execute(f"DROP {warehouse.old_work_tables[name]} IF EXISTS work.{quoted(name)}")


def checksums(warehouse: Warehouse, names: Collection[str]) -> dict[str, str | None]:
    """For each view or work table, a text that differs whenever its rows differ from those of the last run."""
    known = warehouse.checksums
    known |= dict.fromkeys(warehouse.empty.intersection(names), _NO_ROWS)
    for name in set(names) - known.keys():
        if name in VIEWS and VIEWS[name].log_sized:  # a run stores only the rows that changed
            figure, rows = "max(first_run)", f"stored.{quoted(name)} WHERE last_run ISNULL"
        else:
            figure, rows = "sum(hash(*COLUMNS(*)))", quoted(name)
        try:
            known[name] = warehouse.value(f"SELECT concat(count(*), ' ', {figure}) FROM {rows}")
        except duckdb.CatalogException:  # a work table that its step had no reason to make
            known[name] = None
    return {name: known[name] for name in names}
