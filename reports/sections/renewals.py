"""The units at most risk in the coming year, and the plan of renewals for ten years."""

from dataclasses import dataclass

import pandas as pd

from pipeline.run import Run
from reports import charts
from reports.content import Block, Chart, Field, Paragraph, Section, Table
from reports.language import Translator
from reports.queries import named_queries, query_table, records

SQL = named_queries(__file__)


@dataclass(frozen=True)
class PlanTotal:
    plan: str
    spending: float


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.value(SQL["has_wear"]):
        return None
    plans = {"advised": t("At the best age"), "capped": t("Within the cap"), "run_to_failure": t("Run to failure")}
    blocks: list[Block] = [_units(run, t)]
    if not run.warehouse.has("renewal_plan"):
        return Section(t("Units at risk"), blocks)
    figures = [
        Field("renewals", t("Planned renewals"), "number"),
        Field("failures", t("Failures"), "number"),
        Field("planned_spending", t("Planned spending"), "money"),
    ]
    totals = query_table(
        run,
        t("The next ten years"),
        SQL["totals"],
        [Field("plan", t("Plan"), labels=plans), *figures, Field("spending", t("Spending, with failures"), "money")],
        view="renewal_plan",
        caption=t("Expected numbers at today's prices, for the units whose age is known."),
    )
    detail = query_table(
        run,
        t("Renewal plan"),
        SQL["plan"],
        [
            Field("plan", t("Plan"), labels=plans),
            Field("family", t("Family")),
            Field("component", t("Component")),
            Field("start", t("Year from"), "date"),
            *figures,
            Field("failure_spending", t("Spending on failures"), "money"),
            Field("overdue", t("Overdue at the year's end"), "number"),
        ],
        view="renewal_plan",
        limit=0,
    )
    blocks += [Paragraph(_ten_years(totals, t)), totals, *_spending(run, t, plans), detail]
    return Section(t("Which units to renew, and when"), blocks, _headline(run, t))


def _units(run: Run, t: Translator) -> Table:
    table = query_table(
        run,
        t("The units at most risk in the coming year"),
        SQL["units"],
        [
            Field("asset_id", t("Asset")),
            Field("family", t("Family")),
            Field("component", t("Component")),
            Field("position", t("Position")),
            Field("age_years", t("Age (years)"), "number", digits=2),
            Field("failure_chance", t("Chance of failing within a year"), "percent", digits=2),
            Field("expected_cost", t("Expected cost"), "money", digits=2),
            Field("due_in_years", t("Due in (years)"), "number", workbook_only=True),
            Field("renewal_year", t("Renew in year"), "count"),
            Field("capped_renewal_year", t("Within the cap"), "count"),
        ],
        view="units_at_risk",
        limit=10,
        highlight="overdue",
        caption=t(
            "The chance is for a unit that is left in service, and is shown as 99% at most. Units past their "
            "best age are shaded."
        ),
    )
    for rows in (table.rows, table.longer):
        if rows is not None:
            rows["position"] = _positions(rows["position"], t)
    return table


def _positions(positions: pd.Series, t: Translator) -> pd.Series:
    """Positions such as "left front 2" in the report's language. The word list stores them in English."""
    words = {
        "left": t("left"),
        "right": t("right"),
        "front": t("front"),
        "rear": t("rear"),
        "upper": t("upper"),
        "lower": t("lower"),
        "inner": t("inner"),
        "outer": t("outer"),
        "non-drive end": t("non-drive end"),
        "drive end": t("drive end"),
        "both": t("both"),
    }
    return positions.astype("string").str.replace("|".join(words), lambda word: words[word[0]], regex=True)


def _spending(run: Run, t: Translator, plans: dict[str, str]) -> list[Chart]:
    years = dict(iter(run.warehouse.frame(SQL["spending"]).groupby("plan")))
    cap = run.settings.tasks.renewal_cap_per_year
    advised = years["advised"]
    return [
        charts.columns(
            t,
            t("Renewals at the best age"),
            t("Year from now"),
            t("Planned spending"),
            advised["year"],
            advised["planned_spending"],
            marks=[] if cap is None else [charts.Mark(t("Cap"), y=cap)],
        ),
        charts.lines(
            t,
            t("Spending so far, with failures"),
            t("Year from now"),
            t("Cumulative spending"),
            [charts.Series(plans[plan], rows["year"], rows["spent"], "marked") for plan, rows in years.items()],
        ),
    ]


def _headline(run: Run, t: Translator) -> str:
    [(due, overdue)] = run.warehouse.execute(SQL["due"]).fetchall()
    if not due:
        return t("No unit is due for renewal within a year.")
    headline = t.plural(
        due, "{n} unit is due for renewal within a year.", "{n} units are due for renewal within a year."
    )
    if overdue and due > 1:
        headline += " " + t("Of these, {n} {n:is|are} already overdue.", n=overdue)
    return headline


def _ten_years(totals: Table, t: Translator) -> str:
    spending = {total.plan: t.money(total.spending, 2) for total in records(PlanTotal, totals.rows)}
    return t(
        "Over ten years, renewals and failures come to about {advised}, against {otherwise} if units run to"
        " failure. The difference is not ten times the yearly saving, which is measured against today's "
        "practice and takes no account of the units' present ages.",
        advised=spending["advised"],
        otherwise=spending["run_to_failure"],
    )
