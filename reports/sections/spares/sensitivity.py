"""The ranges over which each stock holds, and what a shorter lead time would save."""

from typing import Any

import pandas as pd

from pipeline.run import Run
from reports.content import Block, Field, Heading
from reports.language import Quantity, Translator
from reports.queries import named_queries, query_table

SQL = named_queries(__file__)
# The column of today's figure, those of its range, and how they are written.
_RANGES: tuple[tuple[str, str, str, Quantity], ...] = (
    ("failures_per_year", "rate_from", "rate_to", "number"),
    ("lead_time_years", "lead_time_from_years", "lead_time_to_years", "number"),
    ("units", "units_from", "units_to", "count"),
)


def blocks(run: Run, t: Translator) -> list[Block]:
    stock = Field("family", t("Family or pool"))
    ranges = query_table(
        run,
        t("Ranges over which the stock holds"),
        SQL["ranges"],
        [
            stock,
            Field("needed", t("Spares needed"), "count"),
            Field("failures_per_year_range", t("Failures needing a spare, per asset-year")),
            Field("lead_time_years_range", t("Lead time (years)")),
            Field("units_range", t("In service")),
            Field("note", t("Note"), "note"),
        ],
        view="spare_firmness",
        caption=t(
            "Today's figure, and in brackets how far it can move on its own before the advice changes. The stocks "
            "nearest to needing another spare come first."
        ),
    )
    for now, lowest, highest, kind in _RANGES:
        figures = ranges.rows[[now, lowest, highest]].itertuples(index=False)
        ranges.rows[f"{now}_range"] = [_range(t, kind, *one) for one in figures]
    quicker = query_table(
        run,
        t("What halving the lead time would save"),
        SQL["halved_lead_time"],
        [
            stock,
            Field("lead_time_years", t("Halved lead time (years)"), "number"),
            Field("needed", t("Spares needed"), "count"),
            Field("spares_saved", t("Spares saved"), "count"),
            Field("saving_per_year", t("Saving a year"), "money", digits=2),
        ],
        view="spare_lead_times",
        limit=8,
        caption=t("The stock is sized afresh. Any saving in money is the most that quicker supply is worth."),
    )
    return [Heading(t("How firm the advice is")), ranges, quicker] if len(ranges.rows) else []


def _range(t: Translator, kind: Quantity, now: Any, lowest: Any, highest: Any) -> str | None:
    if pd.isna(now):
        return None
    figure, lower, upper = (t.quantity(value, kind) for value in (now, lowest, highest))
    span = t("{lower} or more", lower=lower) if pd.isna(highest) else t("{lower} to {upper}", lower=lower, upper=upper)
    return f"{figure} ({span})"
