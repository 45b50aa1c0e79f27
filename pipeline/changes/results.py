"""Advice and indices that have moved since the last report, with what changed beneath each."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pipeline.warehouse.database import Warehouse
from schemas.messages import join_messages, say

GROUNDS = Path(__file__).parent / "sql" / "grounds.sql"
NOTICEABLE = 0.05  # an index that moves by less is no news


@dataclass(frozen=True)
class Watched:
    study: str
    view: str
    subject: str
    figures: tuple[str, ...]
    rows: str = "scenario = 'base'"
    least_move: float = NOTICEABLE


WATCHED = (
    Watched("spares", "spare_recommendations", "family", ("needed", "to_buy"), least_move=0),
    Watched("actions", "actions", "scenario", ("net_per_year",), "kind = 'improvement'"),
    Watched("adequacy", "adequacy", "system", ("lole_h", "lole_days"), "scenario = 'base' AND method = 'exact'"),
    Watched("networks", "system_indices", "network", ("saifi", "saidi", "lost_output")),
)
# The sections of confia.toml that bear on a study, and those that do so only through the log's figures.
SETTINGS = {
    "spares": {"spares", "economics"},
    "adequacy": {"adequacy", "generators"},
    "networks": {"networks", "limits", "substations"},
    "actions": {"spares", "economics", "adequacy", "generators", "networks", "limits", "substations"},
}
LOG_SETTINGS = {"period", "merge_gap_h", "timezone", "source", "estimates"}


def changed_results(warehouse: Warehouse, run_id: int) -> pd.DataFrame:
    moves = [_moves(watched, figure) for watched in WATCHED for figure in watched.figures]
    moved = warehouse.frame(" UNION ALL ".join(moves), earlier=run_id)
    if moved.empty:
        return moved
    grounds = warehouse.frame(GROUNDS.read_text(encoding="utf-8"))
    inputs = warehouse.frame("FROM changed_inputs WHERE compared_run = $earlier ORDER BY name", earlier=run_id)
    period = warehouse.value(
        """SELECT CASE
               WHEN (runs.period_start, runs.period_end) IS NOT DISTINCT FROM (old.period_start, old.period_end) THEN ''
               WHEN runs.period_start = old.period_start AND runs.period_end > old.period_end THEN $longer
               ELSE $other END
           FROM runs, last_report AS old""",
        longer=say("More time observed."),
        other=say("The period has moved."),
    )
    rows = moved.merge(grounds, on=["study", "subject"], how="left").itertuples()
    return moved.assign(why=[_why(row, inputs, period) for row in rows]).drop(columns="study")


def _moves(watched: Watched, figure: str) -> str:
    """An improvement that paid neither then nor now is no news. One that crosses zero passes any test of size."""
    chosen = f"SELECT {watched.subject} AS subject, {figure}::DOUBLE AS value"
    return f"""(
        SELECT '{watched.study}' AS study, '{figure}' AS figure, '{watched.view}' AS view_name, subject,
            old.value AS before, new.value AS now
        FROM ({chosen} FROM history.{watched.view} WHERE run_id = $earlier AND {watched.rows}) AS old
        FULL JOIN ({chosen} FROM {watched.view} WHERE {watched.rows}) AS new USING (subject)
        WHERE before IS DISTINCT FROM now AND greatest(before, now) >= 0
            AND coalesce(abs(now - before) >= {watched.least_move} * abs(before), true)
        ORDER BY abs(now - before) DESC, subject)"""


def _why(row: Any, inputs: pd.DataFrame, period: str) -> str | None:
    if pd.isna(row.tables):
        return say("It is no longer in the inbox.")
    sections = SETTINGS[row.study] | (LOG_SETTINGS if row.from_log else set())
    keys = [key for key in inputs.loc[inputs["kind"] == "setting", "name"] if key.split(".")[0] in sections]
    causes: list[Any] = [
        pd.isna(row.now) and say("This run could not give the figure."),
        row.new and say("{n:,} new {n:failure|failures}.", n=row.new),
        row.mended and say("{n:,} {n:failure|failures} corrected, added late or removed.", n=row.mended),
        row.shifted and say("{n:,} {n:failure|failures} entered or left the period.", n=row.shifted),
        row.from_log and period and not row.new and say("No new failure."),
        row.from_log and period,
        row.tables and say("Rows changed in {table}.", table=row.tables),
        keys and say("Settings changed: {key}.", key=", ".join(keys)),
        (inputs["kind"] == "release").any() and say("Another release of Confia."),
    ]
    return join_messages(causes) or None
