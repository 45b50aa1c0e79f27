"""Failure rates by stratum and year, for each km of line, and against the reference rates."""

from dataclasses import dataclass

import pandas as pd

from pipeline.run import Run
from reports.content import Field, Section, Table
from reports.fields import stratum_titles
from reports.language import Translator
from reports.queries import named_queries, query_table, records

SQL = named_queries(__file__)


@dataclass(frozen=True)
class StratumRate:
    """The failures of a family in one stratum, beside those expected."""

    family: str
    stratum: str
    value: str
    failures: int
    expected_failures: float


def section(run: Run, t: Translator) -> Section | None:
    failures = Field("failures", t("Failures"), "count")
    exposure = Field("exposure_years", t("Exposure (asset-years)"), "number", workbook_only=True)
    rate = Field("failures_per_year", t("Failures per asset-year"), "number", interval=("rate_lower", "rate_upper"))
    family, columns = Field("family", t("Family")), stratum_titles(t)
    per_km = Field(
        "failures_per_km_year", t("Failures per km-year"), "number", interval=("km_rate_lower", "km_rate_upper")
    )
    by_stratum = query_table(
        run,
        t("Rates by stratum"),
        SQL["strata"],
        [
            Field("stratum", t("Stratum"), labels=columns),
            Field("value", t("Value")),
            family,
            Field("assets", t("Assets"), "count", workbook_only=True),
            failures,
            Field("expected_failures", t("Expected"), "number", digits=2),
            exposure,
            rate,
            Field("stands_out", t("Beyond chance"), "flag"),
        ],
        view="stratum_rates",
        limit=8,
        highlight="stands_out",
        caption=t("Expected is the number of failures that these assets would have at the rate of their whole family."),
        every=t("All families"),
    )
    lines = query_table(
        run,
        t("Rates for each km"),
        SQL["per_km"],
        [family, Field("length_km", t("Length (km)"), "number"), Field("km_failures", t("Failures"), "count"), per_km],
        view="stratum_rates",
        limit=6,
    )
    years = query_table(
        run,
        t("Rates by year"),
        SQL["years"],
        [family, Field("year", t("Year"), "year"), failures, exposure, rate],
        view="yearly_rates",
        limit=0,
    )
    references = _references(run, t)
    if all(table.rows.empty for table in (by_stratum, lines, references)):
        return None
    findings = [_stratum_finding(by_stratum.rows, columns, t), _reference_finding(references.rows, t)]
    return Section(
        t("Strata and reference rates"), [by_stratum, lines, references, years], " ".join(filter(None, findings))
    )


def _references(run: Run, t: Translator) -> Table:
    verdicts = {"above": t("Fails more"), "below": t("Fails less"), "consistent": t("In line")}
    return query_table(
        run,
        t("The site against its references"),
        SQL["references"],
        [
            Field("family", t("Family")),
            Field("per_km", t("For each km"), "flag"),
            Field("failures", t("Failures"), "count"),
            Field("failures_per_year", t("The site's rate"), "number", interval=("rate_lower", "rate_upper")),
            Field("reference_per_year", t("Reference rate"), "number"),
            Field("verdict", t("Comparison"), labels=verdicts),
            Field("posterior_per_year", t("Both combined"), "number", interval=("posterior_lower", "posterior_upper")),
            Field("source", t("Source of the reference"), workbook_only=True),
            Field("note", t("Note"), "note"),
        ],
        view="reference_comparison",
        caption=t("Failures per asset-year. The combined rate leans on the reference where the records are few."),
    )


def _stratum_finding(rows: pd.DataFrame, columns: dict[str, str], t: Translator) -> str:
    if rows["stands_out"].any():
        worst = records(StratumRate, rows.head(1))[0]
        return t(
            "Where {stratum} is “{value}”, the assets had {failures} {failures:failure|failures}, against {expected} "
            "expected."
            if worst.family == t("All families")
            else "Where {stratum} is “{value}”, the assets of “{family}” had {failures} {failures:failure|failures}, "
            "against {expected} expected.",
            family=worst.family,
            stratum=columns.get(worst.stratum, worst.stratum),
            value=worst.value,
            failures=t.count(worst.failures),
            expected=t.number(worst.expected_failures, 2),
        )
    return t("No stratum fails more than chance explains.") if rows["q_value"].notna().any() else ""


def _reference_finding(rows: pd.DataFrame, t: Translator) -> str:
    if (above := rows["verdict"] == "above").any():
        return t(
            "The rate is clearly above its reference for {families}.", families=t.names(rows.loc[above, "family"], 3)
        )
    return t("No family is clearly above its reference rate.") if rows["verdict"].notna().any() else ""
