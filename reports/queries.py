"""How the report reads the warehouse: named queries from SQL files, as tables or as typed records."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from pipeline.records import Record, records
from reports.content import Field, Table

if TYPE_CHECKING:
    from pipeline.run import Run

_PLAIN_ORDER = re.compile(r'ORDER BY (?:(?!LIMIT)[\w\s,."])+$')


def named_queries(module_file: str) -> dict[str, str]:
    """The queries in the .sql file beside a module, by name. Each follows a line `-- name: NAME`."""
    text = Path(module_file).with_suffix(".sql").read_text(encoding="utf-8")
    _, *pieces = re.split(r"^-- name: (\w+)$", text, flags=re.MULTILINE)
    return {name: query.strip().removesuffix(";") for name, query in zip(pieces[::2], pieces[1::2], strict=True)}


def first_record(record_type: type[Record], rows: pd.DataFrame) -> Record | None:
    """The first row as a dataclass, or None if there are no rows."""
    return next(iter(records(record_type, rows.head(1))), None)


def query_table(
    run: "Run",
    title: str,
    sql: str,
    fields: Sequence[Field],
    *,
    view: str,
    limit: int = 12,
    caption: str = "",
    highlight: str | None = None,
    searchable: bool = True,
    **params: object,
) -> Table:
    """Fetch no more rows of `sql` than the workbook and the page take, and count the rest. `sql` ends in ORDER BY."""
    kept = run.settings.report.workbook_rows
    cap = max(kept, run.settings.report.page_table_rows if searchable else 0)
    rows = run.warehouse.frame(f"{sql}\nLIMIT {cap}", **params)
    total = len(rows)
    if total == cap:
        # DuckDB would sort the rows only to count them.
        total = run.warehouse.value(f"SELECT count(*) FROM ({_PLAIN_ORDER.sub('', sql)}\n)", **params)
    longer = rows if total > kept else None
    return Table(title, rows.head(kept), fields, view, limit, total, caption, highlight, longer, searchable)
