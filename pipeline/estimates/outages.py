"""The step that merges the log's rows into outages.

It leaves two temporary views for the steps after it, `spells` and `downtime`, which their SQL files describe.
"""

from pipeline.estimates.queries import SQL, sql
from pipeline.run import Run
from schemas.messages import say


def run(run: Run) -> None:
    warehouse = run.warehouse
    warehouse.write("fleet", sql("fleet"))
    warehouse.script(SQL / "spells.sql")
    warehouse.script(SQL / "merging.sql", gap_us=round(run.settings.merge_gap_h * 3.6e9))
    warehouse.write("outages", sql("outages"))
    warehouse.script(SQL / "downtime.sql")
    if run.period and not warehouse.has("assets"):
        message = say(
            "There is no asset register, so the assets come from the log. Those that never failed are missing, "
            "which makes the rates of families too high."
        )
        run.warn("no_register", None, message)
