"""How long repairs take."""

from dataclasses import dataclass

from pipeline.run import Run
from reports.content import Field, Section, Table
from reports.language import Translator
from reports.queries import first_record, named_queries, query_table

SQL = named_queries(__file__)


@dataclass(frozen=True)
class MeanRepair:
    """A family's mean repair time and its confidence interval."""

    family: str
    mean_repair_h: float
    mean_lower: float
    mean_upper: float


def section(run: Run, t: Translator) -> Section | None:
    table = query_table(
        run,
        t("Repair times by family"),
        SQL["families"],
        [
            Field("family", t("Family")),
            Field("repairs", t("Repairs finished"), "count"),
            Field("unfinished", t("Still under repair"), "count"),
            Field("mean_repair_h", t("Mean repair (h)"), "number", interval=("mean_lower", "mean_upper")),
            Field("median_h", t("Half done within (h)"), "number", digits=2),
            Field("p90_h", t("Nine in ten within (h)"), "number", digits=2),
            Field("lognormal_median_h", t("Lognormal median (h)"), "number", workbook_only=True),
            Field("lognormal_sigma", t("Lognormal sigma"), "number", workbook_only=True),
            Field(
                "lognormal_p90_h",
                t("Nine in ten, by the lognormal fit (h)"),
                "number",
                interval=("lognormal_p90_lower", "lognormal_p90_upper"),
            ),
            Field("note", t("Note"), "note"),
        ],
        view="repair_times",
        limit=10,
        caption=t("A repair still under way counts as lasting at least as long as it has so far."),
    )
    if table.rows.empty:
        return None
    # By the lower bound, so that one long repair does not give the headline.
    bounded = table.rows[table.rows["mean_lower"].notna()].sort_values("mean_lower", ascending=False, kind="stable")
    headline = ""
    if slow := first_record(MeanRepair, bounded):
        hours = t.estimate(slow.mean_repair_h, slow.mean_lower, slow.mean_upper)
        headline = t(
            "Repairs take {hours} hours on average."
            if len(table.rows) == 1
            else "Repairs of “{family}” take {hours} hours on average.",
            family=slow.family,
            hours=hours,
        )
    return Section(t("Repair times"), [table, _long_outages(run, t)], headline)


def _long_outages(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("Long outages"),
        SQL["long"],
        [
            Field("family", t("Family")),
            Field("long_above_h", t("Longer than (h)"), "number", digits=2),
            Field("long_outages", t("Long outages"), "count"),
            Field(
                "long_share",
                t("Share of outages"),
                "percent",
                digits=2,
                interval=("long_share_lower", "long_share_upper"),
            ),
            Field("long_hours_share", t("Share of hours out"), "percent", digits=2),
            Field("long_mean_h", t("Their mean (h)"), "number"),
            Field("short_mean_h", t("Mean of the rest (h)"), "number"),
        ],
        view="repair_times",
        limit=10,
        caption=t(
            "In these families a few long outages hold much of the time lost, so the mean repair time is unsteady."
        ),
    )
