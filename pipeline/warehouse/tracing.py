"""From an asset or a family in the snapshot to the rows behind its figures."""

import difflib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from pipeline.warehouse.connection import quoted
from schemas.catalog import TABLES
from schemas.messages import InputError
from schemas.names import name_key

RECORDS = Path(__file__).parent / "sql" / "records.sql"


@dataclass(frozen=True)
class Subject:
    column: str  # asset_id or family
    name: str


def find(snapshot: DuckDBPyConnection, key: str) -> list[Subject]:
    """Whatever its case and spaces. One name may be both an asset and a family."""
    known = [
        Subject(column, name)
        for column in ("asset_id", "family")
        for (name,) in snapshot.execute(
            " UNION ".join(f"SELECT {column} FROM {quoted(view)}" for view in views_with(snapshot, column))
        ).fetchall()
        if name is not None
    ]
    if found := [subject for subject in known if name_key(subject.name) == name_key(key)]:
        return found
    names = {name_key(subject.name): subject.name for subject in known}
    near = [names[close] for close in difflib.get_close_matches(name_key(key), names)]
    advice = f"Did you mean {' or '.join(near)}?" if near else "The views fleet and family_rates list them."
    raise InputError(f"The last run has no asset or family called {key!r}. {advice}")


def views_with(snapshot: DuckDBPyConnection, column: str) -> list[str]:
    """Those of the snapshot itself, which an earlier release may have written."""
    query = "SELECT table_name FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal AND column_name = ?"
    return sorted(name for (name,) in snapshot.execute(query, [column]).fetchall())


def log_records(snapshot: DuckDBPyConnection, subject: Subject) -> DuckDBPyConnection:
    query = RECORDS.read_text(encoding="utf-8").format(column=subject.column)
    return snapshot.execute(query, {"key": subject.name})


def other_inputs(snapshot: DuckDBPyConnection, subject: Subject) -> DuckDBPyConnection:
    """Where each other input table names the subject."""
    parts = [
        f"SELECT '{view}' AS \"table\", file, nullif(sheet, '') AS sheet, source_row AS row"
        f" FROM {quoted(view)} WHERE {subject.column} = $key"
        for view in views_with(snapshot, subject.column)
        if view in TABLES and view != "events"
    ]
    return snapshot.execute(f"{' UNION ALL '.join(parts)} ORDER BY ALL", {"key": subject.name})


def rejections(snapshot: DuckDBPyConnection, subject: Subject) -> DuckDBPyConnection:
    """A rejected row was never typed, so it is found by a cell that holds the name of the subject or of its assets."""
    return snapshot.execute(
        f"""SELECT DISTINCT file, nullif(sheet, '') AS sheet, source_row AS row, reason
            FROM (SELECT *, unnest(json_extract_string(cells, '$.*')) AS cell FROM rejected_rows)
            WHERE lower(replace(cell, ' ', '')) IN (
                SELECT lower(replace(asset_id, ' ', '')) FROM fleet WHERE {subject.column} = $key
                UNION SELECT lower(replace($key, ' ', ''))
            )
            ORDER BY ALL""",
        {"key": subject.name},
    )


def warnings(snapshot: DuckDBPyConnection, subject: Subject) -> DuckDBPyConnection:
    return snapshot.execute(
        f"""SELECT file, nullif(sheet, '') AS sheet, source_row AS row, message FROM warnings
            WHERE subject = $key OR subject IN (SELECT asset_id FROM fleet WHERE {subject.column} = $key)
            ORDER BY ALL""",
        {"key": subject.name},
    )


def results(snapshot: DuckDBPyConnection, subject: Subject) -> Iterator[tuple[str, int]]:
    """Each view of results that names the subject, and in how many rows."""
    for view in views_with(snapshot, subject.column):
        query = f"SELECT count(*) FROM {quoted(view)} WHERE {subject.column} = ?"
        if view not in TABLES and (rows := snapshot.execute(query, [subject.name]).fetchall()[0][0]):
            yield view, rows
