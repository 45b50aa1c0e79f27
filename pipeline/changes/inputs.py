"""Which earlier run a report is compared with, and how its files, tables and settings differ."""

import json
from typing import Any

import pandas as pd

from pipeline.warehouse.connection import quoted
from pipeline.warehouse.database import Warehouse
from schemas.catalog import TABLES

# These say how the figures are shown, sent and computed, and never what they are.
NO_BEARING = ("name", "language", "report", "email", "schedule", "compute")


def settings_of(dump: str) -> dict[str, str | None]:
    """Each key that bears on the figures, as `section.key`, with its value as JSON."""
    flat: dict[str, Any] = {}
    for name, value in json.loads(dump).items():
        if name == "source":
            flat[name] = [{key: item for key, item in block.items() if item not in (None, {})} for block in value]
        elif name not in NO_BEARING:
            flat |= {f"{name}.{key}": item for key, item in value.items()} if isinstance(value, dict) else {name: value}
    return {key: None if value is None else json.dumps(value, ensure_ascii=False) for key, value in flat.items()}


def earlier_runs(warehouse: Warehouse) -> tuple[Any, Any]:
    """The run of the last report, and a later one whose report this run replaces. Either may be None.

    Neither depends on how often the same inputs were run, so running twice leaves the report as it was.
    """
    this, *earlier = warehouse.frame(
        """SELECT runs.*, (SELECT md5(string_agg(concat(file, sha256), '/' ORDER BY file, sha256))
                           FROM history.files WHERE run_id = runs.run_id) AS files
           FROM history.runs ORDER BY run_id DESC"""
    ).itertuples()
    revised = next((run for run in earlier if run.month == this.month and _given(run) != _given(this)), None)
    others = [run for run in earlier if run.month != this.month]
    # The month goes back by itself when the newest records are withdrawn, and that is a change to report.
    if others and others[0].month > this.month and not (this.as_of_month or others[0].as_of_month):
        last = others[0]
    else:
        last = max((run for run in others if run.month < this.month), key=lambda run: run.month, default=None)
    if last is None:
        return revised, None
    return last, revised if revised and revised.run_id > last.run_id else None


def _given(run: Any) -> tuple[object, ...]:
    return run.files, settings_of(run.settings), run.version, str(run.period_start), str(run.period_end)


def changed_files(warehouse: Warehouse, run_id: int) -> pd.DataFrame:
    return warehouse.frame(
        """WITH listed AS (
               SELECT run_id, file, any_value(sha256) AS sha256, sum(rows_accepted)::BIGINT AS rows
               FROM history.files WHERE run_id IN ($earlier, $this) GROUP BY ALL)
           SELECT 'file' AS kind, file AS name, old.rows AS rows_before, new.rows AS rows_now,
               CASE WHEN old.run_id ISNULL THEN 'new' WHEN new.run_id ISNULL THEN 'removed' ELSE 'changed' END AS change
           FROM (FROM listed WHERE run_id = $earlier) AS old FULL JOIN (FROM listed WHERE run_id = $this) AS new
               USING (file)
           WHERE old.run_id ISNULL OR new.run_id ISNULL OR old.sha256 IS DISTINCT FROM new.sha256
           ORDER BY name""",
        earlier=run_id,
        this=warehouse.run_id,
    )


def changed_settings(warehouse: Warehouse, earlier: Any) -> pd.DataFrame:
    """A key that only one of two releases knows was not changed by the user."""
    dump, version = warehouse.execute("SELECT settings, version FROM runs").fetchall()[0]
    old, new = settings_of(earlier.settings), settings_of(dump)
    rows = [("setting", key, old[key], new[key]) for key in new if key in old and old[key] != new[key]]
    if version != earlier.version:
        rows.append(("release", "Confia", earlier.version, version))
    return pd.DataFrame(rows, columns=["kind", "name", "before", "now"]).assign(change="changed")


def changed_tables(warehouse: Warehouse, run_id: int) -> pd.DataFrame:
    """Tables whose rows say something else, wherever in the inbox those rows now stand.

    It leaves the temporary table `touched`: the families, pools, systems and networks that such rows name.
    """
    warehouse.execute("CREATE TEMP TABLE touched (table_name VARCHAR, subject VARCHAR)")
    sizes = warehouse.frame(
        """SELECT 'table' AS kind, table_name AS name,
               sum(rows_accepted) FILTER (run_id = $earlier)::BIGINT AS rows_before,
               sum(rows_accepted) FILTER (run_id = $this)::BIGINT AS rows_now,
               CASE WHEN rows_before ISNULL THEN 'new' WHEN rows_now ISNULL THEN 'removed' ELSE 'changed' END AS change
           FROM history.files WHERE run_id IN ($earlier, $this) AND table_name <> 'events'
           GROUP BY table_name ORDER BY name""",
        earlier=run_id,
        this=warehouse.run_id,
    )
    sizes = sizes[sizes["name"].isin(TABLES)]
    for name in sizes["name"]:
        columns = [column.name for column in TABLES[name].columns]
        subject = next(
            (key for key in ("network", "system", "family", "scenario", "asset_id") if key in columns), "NULL"
        )
        warehouse.execute(
            f"""INSERT INTO touched SELECT DISTINCT $name, subject FROM (
                    SELECT {subject} AS subject FROM stored.{quoted(name)}
                    WHERE if(last_run ISNULL, first_run > $earlier, $earlier BETWEEN first_run AND last_run)
                    GROUP BY subject, hash({", ".join(map(quoted, columns))})
                    HAVING sum(if(last_run ISNULL, 1, -1)) <> 0)""",
            name=name,
            earlier=run_id,
        )
    return sizes[sizes["name"].isin(warehouse.frame("SELECT DISTINCT table_name FROM touched")["table_name"])]
