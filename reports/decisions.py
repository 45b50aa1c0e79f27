"""Which actions are advised. The terminal, the first page, the brief and the mail all take their answer from here."""

from dataclasses import dataclass

import pandas as pd

from pipeline.records import records
from pipeline.run import Run, loader
from reports.queries import named_queries
from schemas.messages import say

SQL = named_queries(__file__)
# An action is marginal if its net gain is under this share of its yearly cost: a small error in a price would undo it.
MARGIN = 0.1
MARGIN_IF_UNLIKELY = 0.5  # for an action that is more likely to lose than to pay


@dataclass(frozen=True)
class Purchase:
    """A stock that is short, and how much of the shortfall to buy now."""

    family: str
    short: int
    buy: int
    reason: str | None  # why the rest is not advised: budget, marginal, unpriced or undecided


@loader()
def decisions(run: Run) -> pd.DataFrame:
    """Every action in rank order with its `verdict`. Where a budget takes part of a purchase, the row is that part."""
    return run.warehouse.frame(
        SQL["decisions"],
        margin=MARGIN,
        margin_if_unlikely=MARGIN_IF_UNLIKELY,
        for_target=say("It is needed to meet the target, and saves less than it costs."),
    )


def with_renewals(decided: pd.DataFrame) -> pd.DataFrame:
    """The rows with the `renewal_` figures of each task's overdue units, where their renewal is among the rows too."""
    figures = decided.loc[decided["kind"] == "renewal", ["subject", "rank", "quantity", "investment", "net_per_year"]]
    tasks = decided.loc[decided["long_run_per_year"].notna(), "subject"]
    renewals = figures.set_index("subject").reindex(tasks).set_axis(tasks.index)
    return decided.join(renewals.add_prefix("renewal_"))


def purchases(decided: pd.DataFrame) -> list[Purchase]:
    """The purchases among `decisions`, best first."""
    rows = decided[decided["kind"] == "purchase"]
    advised, whole = rows["verdict"] == "advised", rows["quantity"] == rows["whole_quantity"]
    reason = rows["verdict"].mask(advised, "budget").mask(advised & whole)
    buy = rows["quantity"].where(advised, 0).astype(int)
    return records(Purchase, rows.assign(short=rows["whole_quantity"].astype(int), buy=buy, reason=reason))
