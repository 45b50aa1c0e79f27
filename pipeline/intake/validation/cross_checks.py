"""Checks that take more than one row or file: duplicates, rows that a newer file replaces, and unknown assets.

A `row_key` is one number for a row's sheet and row number. Older files have lower keys.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from pipeline.intake.validation.spellings import Spellings
from pipeline.run import Run
from pipeline.warehouse.connection import literal, quoted
from pipeline.warehouse.database import Warehouse
from schemas.declaration import Kind, Table
from schemas.messages import say

SQL = Path(__file__).parent / "sql"


@dataclass(frozen=True)
class StoredSheet:
    """One sheet that has been read."""

    number: int
    file_rank: int  # higher is newer
    file: str
    sheet: str
    table: str | None
    rows: str | None  # the Parquet file of its typed rows
    rejected: str | None  # and that of its rejected rows


def store_tables(
    run: Run, tables: Sequence[Table], parts: Sequence[StoredSheet], spellings: Spellings, dropped_rows: str
) -> None:
    """Write these input tables from their sheets, and the rows that are left out to the work table `dropped_rows`."""
    warehouse = run.warehouse
    listed = pd.DataFrame(
        [(p.number, p.file_rank, p.file, p.sheet, p.table) for p in parts],
        columns=["part", "file_rank", "file", "sheet", "name"],
        dtype=object,
    )
    warehouse.script(SQL / "dropped_rows.sql", listed=listed)
    if paths := {part.number: part.rejected for part in parts if part.rejected}:
        warehouse.execute(
            f"INSERT INTO dropped BY NAME SELECT * EXCLUDE (reason_id, reason_arguments) FROM ({_scan(paths)})"
        )
        reasons = f"SELECT reason AS text, reason_id AS id, reason_arguments AS arguments FROM ({_scan(paths)})"
        warehouse.messages.store(f"{reasons} WHERE id NOTNULL")
    for table in tables:
        if paths := {part.number: part.rows for part in parts if part.rows and part.table == table.name}:
            _store_table(run, table, paths, spellings)
        elif warehouse.run_id > 1 and warehouse.has(table.name):
            warehouse.write(table.name, f"FROM {quoted(table.name)} LIMIT 0")
    # Duplicates may run to millions, so each sheet's are one row, with no reason.
    warehouse.execute(
        f"""CREATE TABLE work.{dropped_rows} AS
            SELECT file, sheet, if(reason NOTNULL, row_of(row_key), NULL) AS source_row, table_name, subject, reason,
                cells, family, event_type, start, count(*) AS rows
            FROM dropped JOIN parts ON part = part_of(row_key) GROUP BY ALL"""
    )


def _store_table(run: Run, table: Table, paths: dict[int, str], spellings: Spellings) -> None:
    warehouse = run.warehouse
    present = {name for path in paths.values() for name in pq.read_schema(path).names}
    typed = ", ".join(
        f"CAST({quoted(c.name) if c.name in present else 'NULL'} AS {c.sql_type}) AS {quoted(c.name)}"
        for c in table.columns
    )
    rows = spellings.respell(table, f"SELECT row_key, {typed} FROM ({_scan(paths)})", present)
    warehouse.execute(
        f"CREATE OR REPLACE TEMP VIEW kept_rows AS FROM ({rows}) WHERE row_key NOT IN (SELECT row_key FROM dropped)"
    )
    # The derived flags depend on the rest of the sheet, so two exports of one row may differ in them.
    compared = [
        quoted(c.name) for c in table.columns if c.name in present and not (c.derived and c.kind is Kind.BOOLEAN)
    ]
    accepted = "kept_rows"
    if table.name == "events":
        _check_log(run, present)
        _drop_duplicate_events(warehouse, compared, paths, present)
        accepted = _with_own_reductions(warehouse) if "derating_adds" in present else "events_with_lost_share"
    else:
        if table.key:
            _drop_duplicate_keys(warehouse, table)
        elif not table.repeats_count:
            _drop_repeats(warehouse, compared)
    warehouse.write(
        table.name,
        f"""SELECT accepted.* EXCLUDE (row_key), file, sheet, row_of(row_key) AS source_row
            FROM {accepted} AS accepted JOIN parts ON part = part_of(row_key)""",
    )


def _scan(paths: dict[int, str]) -> str:
    # DuckDB reads a path as a pattern, in which a bracket or star of the site's own name has a meaning.
    plain = ["".join(f"[{c}]" if c in "[*?" else c for c in path) for path in paths.values()]
    return (
        f"SELECT make_row_key({list(paths)}[file_index::BIGINT + 1], source_row) AS row_key, * EXCLUDE (source_row)"
        f" FROM read_parquet([{', '.join(map(literal, plain))}], union_by_name = true, hive_partitioning = false)"
    )


def _check_log(run: Run, present: set[str]) -> None:
    warehouse = run.warehouse
    warehouse.script(
        SQL / "log_checks.sql",
        unknown=say("The asset {asset} is not in the register. Add it there, or mend the id."),
        misspelt=say("The asset {asset} is not in the register, which has {near}. Use one spelling in both."),
        no_capacity=say(
            "The row gives the capacity lost, but no file gives the capacity of {asset}, so it is not known "
            "whether the asset was out. Give capacity_mw in the register or in the log."
        ),
    )
    warehouse.messages.store("FROM unknown_asset_reasons")
    if "event_id" in present:
        warehouse.script(SQL / "superseded.sql")
        for file, newer, rows in warehouse.execute("FROM reused_ids").fetchall():
            message = say(
                "Rows that {newer} supersedes by event_id, though its asset or date is quite another: {rows}. "
                "If the numbering starts again in each file, make the ids unique or leave the column out.",
                newer=newer,
                rows=rows,
            )
            run.warn("superseded", file, message, file)


def _drop_duplicate_keys(warehouse: Warehouse, table: Table) -> None:
    """Keep one row for each key: the first in the newest file. A differing row of that same file is rejected."""
    key = ", ".join(map(quoted, table.key))
    content = "{" + ", ".join(f"{quoted(c.name)}: {quoted(c.name)}" for c in table.columns) + "}"
    warehouse.execute(
        f"""INSERT INTO dropped (row_key, subject, reason, cells)
            SELECT row_key, content.{quoted(table.key[0])}::VARCHAR, reason, if(reason NOTNULL, cells_of(content), NULL)
            FROM (
                SELECT row_key, {content} AS content, first(row_key) OVER same_key AS kept_key,
                    if(file_rank = first(file_rank) OVER same_key
                       AND content IS DISTINCT FROM first(content) OVER same_key,
                       fill($repeated, {{'key': concat_ws(', ', {key}), 'row': row_of(kept_key)}}),
                       NULL) AS reason
                FROM kept_rows JOIN parts ON part = part_of(row_key)
                WINDOW same_key AS (PARTITION BY {key} ORDER BY file_rank DESC, row_key)
            ) WHERE row_key <> kept_key""",
        repeated=say("{key} is already in row {row}, with other values. Keep one of the two."),
    )


def _repeated_rows(columns: Sequence[str]) -> str:
    """Return a query for the rows that may equal another in these columns. The hash narrows down the rows to sort."""
    names = ", ".join(columns)
    return f"""SELECT row_key, struct_pack({names}) AS content FROM kept_rows
               WHERE hash({names}) IN (SELECT hash({names}) FROM kept_rows GROUP BY ALL HAVING count(*) > 1)"""


def _drop_repeats(warehouse: Warehouse, columns: Sequence[str]) -> None:
    """Drop the rows that equal an earlier one in all these columns."""
    warehouse.execute(
        f"""INSERT INTO dropped (row_key) SELECT row_key FROM ({_repeated_rows(columns)})
            QUALIFY row_key > min(row_key) OVER (PARTITION BY content)"""
    )


def _drop_duplicate_events(
    warehouse: Warehouse, columns: Sequence[str], paths: dict[int, str], present: set[str]
) -> None:
    identity = ", ".join(
        name if name in present else f"NULL::VARCHAR AS {name}" for name in ("order_number", "other_cells")
    )
    warehouse.execute(f"CREATE TEMP TABLE repeated_events AS {_repeated_rows(columns)}")
    warehouse.execute(f"CREATE TEMP VIEW row_identities AS SELECT row_key, {identity} FROM ({_scan(paths)})")
    warehouse.script(SQL / "duplicate_events.sql")


def _with_own_reductions(warehouse: Warehouse) -> str:
    """Return a query for the events, in which each derating that adds has only its own part as its lost_share."""
    from pipeline.engines.generation.deratings import own_reductions

    rows = warehouse.frame(SQL / "overlapping_deratings.sql")
    rows["own_share"] = own_reductions(*(rows[name].to_numpy() for name in ("unit", "start", "end", "lost_share")))
    warehouse.execute("CREATE TEMP TABLE own_shares AS SELECT row_key, own_share FROM overlapping", overlapping=rows)
    return """(
        SELECT events.* REPLACE (
            coalesce(own_share, lost_share) AS lost_share,
            derating_adds AND (own_shares.row_key ISNULL OR own_share NOTNULL) AS derating_adds
        ) FROM events_with_lost_share AS events LEFT JOIN own_shares ON own_shares.row_key = events.row_key
    )"""
