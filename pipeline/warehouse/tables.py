"""The tables and views that the declarations call for.

`stored.NAME` holds each row once, with the first and last run that it belongs to; `last_run` is null while it stands.
`written_by` names the step that wrote it. `NAME` shows the latest run, and `history.NAME` shows every run with its
`run_id`.
"""

import hashlib
from collections.abc import Callable

from duckdb import DuckDBPyConnection

from pipeline.warehouse.connection import literal, quoted
from schemas.catalog import VIEWS
from schemas.declaration import View
from schemas.views.runs import RUNS


def match_declarations(connection: DuckDBPyConnection) -> None:
    """Add the tables and columns that are new, and renew the views. Any other change needs a migration."""
    views = [*_for_every_view(_views), *_for_every_view(_comments)]
    fingerprint = hashlib.sha256("".join(views).encode()).hexdigest()
    if connection.execute("SELECT declarations FROM stored.format").fetchall() == [(fingerprint,)]:
        return
    present = set(
        connection.execute(
            "SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'stored'"
        ).fetchall()
    )
    tables = [statement for view in VIEWS.values() if not view.query for statement in _table(view, present)]
    record = f"UPDATE stored.format SET declarations = {literal(fingerprint)}"
    connection.execute(";\n".join(["BEGIN", "CREATE SCHEMA IF NOT EXISTS history", *tables, *views, record, "COMMIT"]))


def _for_every_view(statements: Callable[[View], list[str]]) -> list[str]:
    ordered = sorted(VIEWS.values(), key=lambda view: (view is not RUNS, bool(view.query), view.name))
    return [statement for view in ordered for statement in statements(view)]


def _table(view: View, present: set[tuple[str, str]]) -> list[str]:
    name = f"stored.{quoted(view.name)}"
    columns = {"written_by": "VARCHAR"} | {column.name: column.sql_type for column in view.columns}
    missing = [f"{quoted(column)} {kind}" for column, kind in columns.items() if (view.name, column) not in present]
    if (view.name, "first_run") not in present:
        return [f"CREATE TABLE {name} (first_run INTEGER, last_run INTEGER, {', '.join(missing)})"]
    return [f"ALTER TABLE {name} ADD COLUMN {column}" for column in missing]


def _views(view: View) -> list[str]:
    name = quoted(view.name)
    columns = ", ".join(f"kept.{quoted(column.name)}" for column in view.columns)
    latest = f"SELECT {columns} FROM stored.{name} AS kept WHERE last_run IS NULL"
    every_run = f"SELECT {columns} FROM stored.runs AS kept"
    if view.query:
        latest = f"SELECT {columns} FROM ({view.query.format(schema='main', run='')}) AS kept"
        every_run = f"SELECT run_id, {columns} FROM ({view.query.format(schema='history', run='run_id,')}) AS kept"
    elif view is not RUNS:
        every_run = (
            f"SELECT run.run_id, {columns} FROM stored.{name} AS kept JOIN stored.runs AS run"
            " ON run.run_id BETWEEN kept.first_run AND coalesce(kept.last_run, 2147483647)"
        )
    return [f"CREATE OR REPLACE VIEW main.{name} AS {latest}", f"CREATE OR REPLACE VIEW history.{name} AS {every_run}"]


def _comments(view: View) -> list[str]:
    name = quoted(view.name)
    return [
        f"COMMENT ON VIEW main.{name} IS {literal(view.description)}",
        f"COMMENT ON VIEW history.{name} IS {literal(f'Every run of {view.name}, by run_id')}",
        *(f"COMMENT ON COLUMN main.{name}.{quoted(c.name)} IS {literal(c.comment)}" for c in view.columns),
    ]
