"""Failures and their cost by age, and failures by use."""

from dataclasses import dataclass

from pipeline.run import Run
from reports import charts
from reports.content import Block, Chart, Field, Section
from reports.language import Translator
from reports.queries import first_record, named_queries, query_table
from reports.work_charts import money_label

SQL = named_queries(__file__)


@dataclass(frozen=True)
class Fit:
    family: str
    age_basis: str


def section(run: Run, t: Translator) -> Section | None:
    fits = query_table(
        run,
        t("Growth with age"),
        SQL["fits"],
        [
            Field("family", t("Family")),
            Field(
                "age_basis",
                t("Age counted from"),
                labels={"commissioned": t("Commissioning"), "first_watched": t("The first records")},
            ),
            Field("failures", t("Failures"), "count"),
            Field("shape", t("Exponent of failures"), "number", interval=("shape_lower", "shape_upper")),
            Field("cost_shape", t("Exponent of cost"), "number", interval=("cost_shape_lower", "cost_shape_upper")),
            Field("note", t("Note"), "note"),
        ],
        view="recurrence_fits",
        limit=6,
        highlight="growing",
        caption=t("With an exponent of 1 a year brings the same at any age. Above 1, it brings more as assets age."),
    )
    usage = query_table(
        run,
        t("Failures by use"),
        SQL["usage"],
        [
            Field("family", t("Family")),
            Field("unit", t("Unit")),
            Field("use_per_year", t("Use of one asset a year"), "number"),
            Field("failures", t("Failures"), "count"),
            Field("failures_per_1000", t("Failures per 1,000 of use"), "number", interval=("rate_lower", "rate_upper")),
            Field("mean_use_between_failures", t("Mean use between failures"), "number"),
        ],
        view="usage_rates",
        limit=8,
    )
    first = first_record(Fit, fits.rows)
    if first is None and usage.rows.empty:
        return None
    blocks: list[Block] = [*(_curves(run, t, first) if first else ()), fits, usage]
    # Without commissioning dates, growth is that of the calendar, which the trends report.
    ageing = fits.rows.loc[fits.rows["growing"].astype(bool) & (fits.rows["age_basis"] == "commissioned"), "family"]
    headline = (
        t("Among the assets of {names}, the older ones fail more often.", names=t.names(ageing, 3))
        if len(ageing)
        else ""
    )
    return Section(t("Failures by age and use"), blocks, headline)


def _curves(run: Run, t: Translator, fit: Fit) -> list[Chart]:
    rows = run.warehouse.frame(SQL["curve"], family=fit.family)
    age = rows["age_years"]
    x_label = t("Age (years)") if fit.age_basis == "commissioned" else t("Years since the asset's first records")
    caption = t(
        "A curve that bends upwards grows with age. The band is the {level} interval.",
        level=t.percent(run.settings.confidence),
    )
    counts = [
        charts.Series(t("Records"), age, rows["mean_failures"], band=(rows["lower"], rows["upper"])),
        charts.Series(t("Power law"), age, rows["fitted_failures"]),
    ]
    title = t("Cumulative failures of one asset: {family}", family=fit.family)
    made = [charts.lines(t, title, x_label, t("Failures"), counts, caption=caption)]
    if rows["mean_cost"].notna().any():
        cost = charts.Series("", age, rows["mean_cost"], band=(rows["cost_lower"], rows["cost_upper"]))
        title = t("Cumulative corrective cost of one asset: {family}", family=fit.family)
        made.append(charts.lines(t, title, x_label, money_label(t, t("Cost")), [cost]))
    return made
