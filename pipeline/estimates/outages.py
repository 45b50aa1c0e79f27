"""The step that merges the log's rows into outages."""

from pipeline.estimates.queries import SQL, sql
from pipeline.run import Run

MOST_STEPS = 200  # rows of one outage; past it, the most customers of any row count for the whole outage


def run(run: Run) -> None:
    warehouse = run.warehouse
    warehouse.script(SQL / "spells.sql")
    warehouse.script(SQL / "merging.sql", gap_us=round(run.settings.merge_gap_h * 3.6e9))
    warehouse.write("outages", sql("outages"))
    warehouse.script(SQL / "downtime.sql")
    if warehouse.value("SELECT true FROM events WHERE customers NOTNULL LIMIT 1"):  # or continuity is not studied
        warehouse.script(SQL / "stepped.sql", most_steps=MOST_STEPS)
