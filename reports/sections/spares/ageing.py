"""The years ahead for the stocks whose units wear out."""

from dataclasses import dataclass
from datetime import datetime

import pandas as pd

from pipeline.run import Run
from reports import charts
from reports.charts import Series
from reports.content import Block, Bullets, Chart, Field, Heading
from reports.language import Translator
from reports.queries import named_queries, query_table, records

SQL = named_queries(__file__)
CHARTED = 2
DESCRIBED = 5


@dataclass(frozen=True)
class ForecastYear:
    """One year of a stock's forecast."""

    family: str
    start: datetime
    expected_failures: float
    needed: int | None
    to_order: int | None
    order_by: datetime | None


def blocks(run: Run, t: Translator) -> list[Block]:
    if not run.warehouse.has("spare_forecast"):
        return []
    table = query_table(
        run,
        t("Failures and stock in the years ahead"),
        SQL["forecast"],
        [
            Field("family", t("Family or pool")),
            Field("start", t("Year from"), "date"),
            Field("expected_failures", t("Failures"), "number", interval=("failures_lower", "failures_upper")),
            Field("needed", t("Spares needed"), "count"),
            Field("to_order", t("Spares to add"), "count"),
            Field("order_by", t("Order by"), "date"),
            Field("investment", t("Price of the purchase"), "money"),
            Field("note", t("Note"), "note"),
        ],
        view="spare_forecast",
        limit=10,
        caption=t("Each spare that is used must also be replaced; those purchases are not in this table."),
    )
    stocks = [years for _, years in table.rows.groupby("family", sort=False)][:DESCRIBED]
    return [
        Heading(t("Families that are wearing out")),
        Bullets([_outlook(records(ForecastYear, years), t) for years in stocks]),
        *(_chart(years, t) for years in stocks[:CHARTED]),
        table,
    ]


def _outlook(years: list[ForecastYear], t: Translator) -> str:
    first, last = years[0], years[-1]
    outlook = t(
        "Expect {first} failures of “{family}” in the coming year, and {last} in the year from {month}, "
        "when the stock should be {needed}.",
        family=first.family,
        first=t.number(first.expected_failures, 2),
        last=t.number(last.expected_failures, 2),
        month=t.month(last.start),
        needed=t.count(last.needed),
    )
    order = next((year for year in years if year.to_order), None)
    if order is None:
        return outlook + " " + t("The spares held are enough throughout.")
    when = t("Order {n} more {n:spare|spares} by {day}.", n=t.count(order.to_order), day=t.date(order.order_by))
    return f"{outlook} {when}"


def _chart(years: pd.DataFrame, t: Translator) -> Chart:
    calendar, band = years["start"].dt.year, (years["failures_lower"], years["failures_upper"])
    series = [
        Series(t("Failures"), calendar, years["expected_failures"], band=band),
        Series(t("Spares needed"), calendar, years["needed"], "marked"),
    ]
    caption = t("The shading is the prediction interval of each year's failures.")
    return charts.lines(t, years["family"].iloc[0], t("Year"), t("Units"), series, caption=caption)
