"""The cost curve of each stock, or its risk of a shortage where it has no prices."""

from typing import Any

import pandas as pd

from pipeline.run import Run
from reports import charts
from reports.charts import Mark, Series
from reports.content import Block, Chart, Field, Heading, Paragraph
from reports.language import Translator
from reports.queries import first_record, named_queries, query_table, records
from reports.sections.spares.labels import models
from reports.sections.spares.purchases import SizedStock

SQL = named_queries(__file__)
CHARTED = 6
MOST_MARKED_POINTS = 25
# A curve is cut at this many times the advised cost, or its minimum would be too flat to see.
HIGHEST_COST = 5
# One that still spans this many times its least cost is drawn on a logarithmic scale.
STEEP = 10
LEAST_RISK = 1e-6


def blocks(run: Run, t: Translator, stocks: pd.DataFrame) -> list[Block]:
    # The curves are those of a stock on its own, which would contradict the advice for one that lends or borrows.
    drawn = stocks[(stocks["failures_per_year"] * stocks["units"] > 0) & (stocks["criterion"] != "stand_in")]
    found: list[Block] = [_chart(run, t, stock) for stock in records(SizedStock, drawn.head(CHARTED))]
    if len(drawn) > CHARTED:
        found.append(Paragraph(t("The workbook has the figures behind the curve of each stock."), "aside"))
    levels = query_table(
        run,
        t("Stock levels"),
        SQL["all_levels"],
        [
            Field("family", t("Family or pool")),
            Field("model", t("Model"), labels=models(t)),
            Field("spares", t("Spares owned"), "count"),
            Field("advised", t("Advised level"), "flag"),
            Field("reliability", t("Cover"), "percent"),
            Field("gain", t("Cover added by the last spare"), "percent"),
            Field("reliability_at_1_year", t("Cover a year after a full shelf"), "percent"),
            Field("unavailability_h", t("Hours short a year"), "number"),
            Field("frequency_per_year", t("Shortages a year"), "number"),
            Field("duration_days", t("Mean length of a shortage (days)"), "number"),
            Field("mtbf_years", t("Years between shortages"), "number"),
            Field("expected_shortage", t("Mean units out of service"), "number"),
            Field("eens_mwh", t("Energy not supplied (MWh/year)"), "number"),
            Field("investment_cost", t("Yearly cost of spares"), "money"),
            Field("outage_cost", t("Yearly cost of shortages"), "money"),
            Field("total_cost", t("Total yearly cost"), "money"),
        ],
        view="spare_levels",
        limit=0,
        highlight="advised",
    )
    if not found:
        return [levels]
    return [Heading(t("What each stock level costs and risks")), *found, levels, *_cover_in_time(run, t, drawn)]


def _cover_in_time(run: Run, t: Translator, stocks: pd.DataFrame) -> list[Block]:
    """A chart for the first of the stocks that has curves, and a sheet for them all."""
    fields = [
        Field("family", t("Family or pool")),
        Field("model", t("Model"), labels=models(t)),
        Field("spares", t("Spares owned"), "count"),
        Field("years", t("Years since the shelf was full"), "number"),
        Field("reliability", t("Cover"), "percent"),
    ]
    sheet = query_table(run, t("Cover in time"), SQL["cover"], fields, view="spare_cover", limit=0)
    stock = first_record(SizedStock, stocks[stocks["family"].isin(sheet.rows["family"])])
    if stock is None:
        return []
    series = [
        Series(t("Spares owned: {n}", n=t.count(spares)), rows["years"], rows["reliability"])
        for spares, rows in sheet.rows[sheet.rows["family"] == stock.family].groupby("spares")
    ]
    title = t("Cover in time: {family}", family=stock.family)
    caption = t("Cover is highest while the shelf is full, and then settles at its long-run level.")
    x_label = t("Years since the shelf was full")
    return [charts.lines(t, title, x_label, t("Cover"), series, percent=True, caption=caption), sheet]


def _chart(run: Run, t: Translator, stock: SizedStock) -> Chart:
    levels = run.warehouse.frame(SQL["levels"], family=stock.family)
    own = levels[levels["model"] == stock.model]
    marks = [Mark(t("Needed: {n}", n=t.count(stock.needed)), x=stock.needed)]
    if not own["total_cost"].notna().all():
        return _risks(t, stock, levels, marks)
    advised = own.loc[own["spares"] == stock.needed, "total_cost"].iloc[0]
    shown = own[(own["total_cost"] <= HIGHEST_COST * advised) | ((own["spares"] - stock.needed).abs() <= 1)]
    if stock.held != stock.needed and stock.held in set(shown["spares"]):
        marks.append(Mark(t("Held: {n}", n=t.count(stock.held)), x=stock.held))
    style: Any = "marked" if len(shown) <= MOST_MARKED_POINTS else "line"
    least = own["total_cost"].min()
    steep = bool(0 < STEEP * least < shown["total_cost"].max())
    costs = shown[["total_cost", "outage_cost", "investment_cost"]]
    costs = costs.where(costs >= least / STEEP) if steep else costs
    series = [
        Series(t("Total"), shown["spares"], costs["total_cost"], style),
        Series(t("Shortages"), shown["spares"], costs["outage_cost"]),
        Series(t("Spares"), shown["spares"], costs["investment_cost"]),
    ]
    departs = t("The advice departs from the least cost because of the targets or the criterion set.")
    caption = departs if least < advised else ""
    return charts.lines(
        t, stock.family, t("Spares owned"), t("Cost a year"), series, marks=marks, log_y=steep, caption=caption
    )


def _risks(t: Translator, stock: SizedStock, levels: pd.DataFrame, marks: list[Mark]) -> Chart:
    visible = levels[levels["reliability"] < 1 - LEAST_RISK]
    visible = levels[levels["spares"] == levels["spares"].min()] if visible.empty else visible
    series = [
        Series(label, rows["spares"], (1 - rows["reliability"]).clip(lower=LEAST_RISK))
        for model, label in models(t).items()
        if len(rows := visible[visible["model"] == model])
    ]
    marks.append(Mark(t("Most allowed"), y=max(1 - stock.min_reliability, LEAST_RISK)))
    risk = t("Chance that a unit is waiting")
    return charts.lines(t, stock.family, t("Spares owned"), risk, series, marks=marks, log_y=True, percent=True)
