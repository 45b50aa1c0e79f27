"""The step that finds the generators in the log, and counts their hours, starts and failures."""

from pathlib import Path

from pipeline.run import Run
from schemas.messages import say

SQL = Path(__file__).parent / "sql"
MOST_UNITS = 5_000


def run(run: Run) -> None:
    warehouse = run.warehouse
    _find_logged_units(run)
    if not has_generators(run):
        return
    warehouse.script(SQL / "timeline.sql")
    warehouse.script(SQL / "calls.sql")
    warehouse.script(SQL / "counters.sql")
    warehouse.script(SQL / "depths.sql")
    warehouse.write("generator_months", SQL / "unit_months.sql")


def has_generators(run: Run) -> bool:
    return any(map(run.warehouse.has, ("generators", "generator_totals", "logged_units")))


def _find_logged_units(run: Run) -> None:
    warehouse = run.warehouse
    warehouse.script(SQL / "units.sql", families=run.settings.generators.families)
    if warehouse.value("SELECT count(*) FROM logged_units") > MOST_UNITS:
        warehouse.execute("DELETE FROM logged_units WHERE NOT listed")
        message = say(
            "More than {limit:,} assets look like generators, so only those listed as generators are studied. "
            "Name the others' families under [generators] in confia.toml.",
            limit=MOST_UNITS,
        )
        run.warn("generators", None, message)
