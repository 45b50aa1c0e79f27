"""The years ahead for the stocks whose units wear out."""

import pandas as pd

from pipeline.run import Run
from reports import charts
from reports.charts import Series
from reports.content import Block, Bullets, Chart, Field, Heading
from reports.language import Translator
from reports.queries import query_table

CHARTED = 2
ARGUED = 5


def blocks(run: Run, t: Translator) -> list[Block]:
    if not run.warehouse.has("spare_forecast"):
        return []
    table = query_table(
        run,
        t("Failures and stock in the years ahead"),
        """FROM spare_forecast
           ORDER BY sum(investment) OVER (PARTITION BY family) DESC NULLS LAST,
               sum(to_order) OVER (PARTITION BY family) DESC, family, year""",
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
    stocks = [years for _, years in table.rows.groupby("family", sort=False)][:ARGUED]
    return [
        Heading(t("Families that are wearing out")),
        Bullets([_outlook(years, t) for years in stocks]),
        *(_chart(years, t) for years in stocks[:CHARTED]),
        table,
    ]


def _outlook(years: pd.DataFrame, t: Translator) -> str:
    first, last = years.iloc[0], years.iloc[-1]
    outlook = t(
        "{family}: expect {first} failures in the coming year and {last} in the year from {month}, when the stock "
        "should be {needed}.",
        family=first["family"],
        first=t.number(first["expected_failures"], 2),
        last=t.number(last["expected_failures"], 2),
        month=t.month(last["start"]),
        needed=t.count(last["needed"]),
    )
    orders = years[years["to_order"] > 0]
    if orders.empty:
        return outlook + " " + t("The spares held are enough throughout.")
    order = orders.iloc[0]
    when = t("The first order, of {n}, is due by {day}.", n=t.count(order["to_order"]), day=t.date(order["order_by"]))
    return f"{outlook} {when}"


def _chart(years: pd.DataFrame, t: Translator) -> Chart:
    calendar, band = years["start"].dt.year, (years["failures_lower"], years["failures_upper"])
    series = [
        Series(t("Failures"), calendar, years["expected_failures"], band=band),
        Series(t("Spares needed"), calendar, years["needed"], "marked"),
    ]
    caption = t("The shading is the prediction interval of each year's failures.")
    return charts.lines(t, years["family"].iloc[0], t("Year"), t("Units"), series, caption=caption)
