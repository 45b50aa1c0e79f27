"""Tables whose rows come straight from a query."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from reports.content import Field, Table

if TYPE_CHECKING:
    from pipeline.run import Run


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
    **params: object,
) -> Table:
    """Fetch no more rows of `sql` than the workbook takes, and count the rest. `sql` ends in its ORDER BY."""
    cap = run.settings.report.workbook_rows
    rows = run.warehouse.frame(f"{sql}\nLIMIT {cap}", **params)
    total = len(rows)
    if total == cap:
        total = int(run.warehouse.frame(f"SELECT count(*) AS n FROM ({sql}\n)", **params)["n"].iloc[0])
    return Table(title, rows, fields, view, limit, total, caption, highlight)
