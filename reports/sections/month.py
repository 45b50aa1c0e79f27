"""The month against the twelve before it."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

import pandas as pd

from pipeline.run import Run
from reports import charts
from reports.content import Block, Chart, Field, Figure, KeyFigures, Paragraph, Section, Table
from reports.fields import origin
from reports.language import Translator
from reports.queries import first_record, named_queries, query_table, records
from schemas.clock import wall_clock

SQL = named_queries(__file__)
DAYS_IN_A_YEAR = 365


@dataclass(frozen=True)
class MonthTotals:
    """The month of the totals site, beside what the months before it predict."""

    month: datetime
    failures: int
    months_before: int
    verdict: str | None
    expected_failures: float | None
    usual_lower: float | None
    usual_upper: float | None
    forced_outage_h: float | None
    expected_forced_h: float | None
    availability: float | None
    availability_before: float | None


@dataclass(frozen=True)
class Failure:
    """One of the month's failures."""

    asset_id: str
    duration_h: float | None
    unfinished: bool | None


def section(run: Run, t: Translator) -> Section | None:
    rows = run.warehouse.frame(SQL["comparison"])
    if rows.empty or run.period is None:
        return None
    totals = records(MonthTotals, rows)[0]
    last_day = run.period.last_day(run.settings.timezone)
    month = t.month(totals.month)
    if not pd.Timestamp(last_day).is_month_end:
        month = t("{month}, up to day {day}", month=month, day=last_day.day)
    figures = _key_figures(totals, t)
    blocks: list[Block] = [figures] if len(figures.items) > 1 else []  # the headline has the count
    if totals.verdict is not None:
        usual = t(
            "What is usual comes from the {n} months before, for the same time in service.", n=totals.months_before
        )
        blocks += [Paragraph(usual, "aside"), *_charts(run, t)]
    if len(rows) > 2:
        blocks.append(_families(rows[rows["family"].notna()], t, t.percent(run.settings.confidence)))
    failures, headline = _failures(run, t), _headline(totals, month, t)
    if totals.verdict == "fewer":
        latest = wall_clock(run.warehouse.value(SQL["last_event"]), run.settings.timezone).date()
        if latest < last_day:
            headline += " " + t("The log stops on {day}, so it may be incomplete.", day=latest)
    longest = first_record(Failure, failures.rows)
    if longest and totals.failures > 1 and longest.duration_h is not None:
        headline += " " + t(
            "The longest, at {asset}, was still going on after {hours} h."
            if longest.unfinished
            else "The longest, at {asset}, lasted {hours} h.",
            asset=longest.asset_id,
            hours=longest.duration_h,
        )
    first_day = wall_clock(run.period.start, run.settings.timezone).date()
    if totals.verdict is None and (last_day - first_day).days > DAYS_IN_A_YEAR:
        headline += " " + t("The months just before it have too few records to tell what is usual.")
        # The last stray rows of a log that has stopped are not news, unless their month was asked for.
        if not run.asked_month:
            return Section(t("The month"), [Paragraph(headline), failures])
    return Section(t("The month"), [*blocks, failures], headline)


def _headline(totals: MonthTotals, month: str, t: Translator) -> str:
    if totals.verdict == "silent":
        return t("With no record for {month}, the month cannot be judged.", month=month)
    count = t.plural(totals.failures, "{n} failure", "{n} failures") if totals.failures else t("No failure")
    if totals.verdict is None:
        return t("{failures} in {month}.", failures=count, month=month)
    verdicts = {"more": t("more than usual"), "usual": t("within the usual range"), "fewer": t("fewer than usual")}
    return t(
        "{failures} in {month}: {verdict} ({lower} to {upper}).",
        failures=count,
        month=month,
        verdict=verdicts[totals.verdict],
        lower=t.count(totals.usual_lower),
        upper=t.count(totals.usual_upper),
    )


def _key_figures(totals: MonthTotals, t: Translator) -> KeyFigures:
    def figure(label: str, now: float | None, before: float | None, write: Callable[[float], str]) -> list[Figure]:
        usual = t("usually {value}", value=write(before)) if before is not None and totals.verdict is not None else ""
        return [Figure(label, write(now), usual)] if now is not None else []

    def count(value: float) -> str:
        return t.count(value) if value >= 10 else t.number(value, 2)

    return KeyFigures(
        figure(t("Failures"), totals.failures, totals.expected_failures, count)
        + figure(t("Forced outage (h)"), totals.forced_outage_h, totals.expected_forced_h, t.number)
        + figure(t("Availability"), totals.availability, totals.availability_before, t.percent)
    )


def _charts(run: Run, t: Translator) -> list[Chart]:
    months = run.warehouse.frame(SQL["last_year"])
    names = [t.month(month, short=True) for month in months["month"]]
    wanted = (
        ("failures", t("Failures by month"), t("Failures")),
        ("hours", t("Hours of forced outage by month"), t("Forced outage (h)")),
    )
    return [
        charts.columns(t, title, t("Month"), label, names, months[column], stress=-1)
        for column, title, label in wanted
        if months[column].any()
    ]


def _families(rows: pd.DataFrame, t: Translator, level: str) -> Table:
    rows = rows[(rows["failures"] > 0) | (rows["forced_outage_h"] > 0)]
    ranges = [
        None if pd.isna(upper) else t("{lower} to {upper}", lower=t.count(lower), upper=t.count(upper))
        for lower, upper in zip(rows["usual_lower"], rows["usual_upper"], strict=True)
    ]
    fields = [
        Field("family", t("Family")),
        Field("failures", t("Failures"), "count"),
        Field("expected_failures", t("Expected"), "number", digits=2),
        Field("usual", t("Usual range")),
        Field("forced_outage_h", t("Forced outage (h)"), "number"),
        Field("availability", t("Availability"), "percent"),
        Field("availability_before", t("Availability before"), "percent"),
    ]
    caption = t(
        "If nothing has changed, about {level} of months fall in the usual range. A family above it is shaded.",
        level=level,
    )
    return Table(
        t("The month by family"),
        rows.assign(usual=ranges),
        fields,
        "month_comparison",
        limit=8,
        caption=caption if any(ranges) else "",
        highlight="unusual",
    )


def _failures(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("The month's longest failures"),
        SQL["failures"],
        [
            Field("asset_id", t("Asset")),
            Field("family", t("Family"), workbook_only=True),
            Field("start", t("Start"), "datetime"),
            Field("duration_h", t("Hours out"), "number"),
            Field("failure_mode", t("Failure mode")),
            *origin(t),
            Field("note", t("Note"), "note"),
        ],
        view="outages",
        limit=6,
        unfinished=t("Still out when the period ended."),
    )
