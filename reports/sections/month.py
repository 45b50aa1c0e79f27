"""The month against the twelve before it."""

from typing import Any

import pandas as pd

from pipeline.run import Run
from reports import charts
from reports.content import Block, Chart, Field, Figure, KeyFigures, Paragraph, Section, Table
from reports.fields import origin
from reports.language import Translator
from reports.queries import query_table
from schemas.clock import wall_clock


def section(run: Run, t: Translator) -> Section | None:
    rows = run.warehouse.frame(
        """SELECT *, verdict = 'more' AS unusual FROM month_comparison
           ORDER BY family NOTNULL, failures - coalesce(expected_failures, 0) DESC, family"""
    )
    if rows.empty or run.period is None:
        return None
    whole = next(rows.itertuples())
    last_day = run.period.last_day(run.settings.timezone)
    month = t.month(whole.month)
    if not pd.Timestamp(last_day).is_month_end:
        month = t("{month}, up to day {day}", month=month, day=last_day.day)
    blocks: list[Block] = [_key_figures(whole, t)]
    if pd.notna(whole.verdict):
        usual = t(
            "What is usual comes from the {n} months before, for the same time in service.", n=whole.months_before
        )
        blocks.append(Paragraph(usual, "aside"))
    if whole.months_before:
        blocks += _charts(run, t)
    if len(rows) > 2:
        blocks.append(_families(rows[rows["family"].notna()], t, t.percent(run.settings.confidence)))
    failures, headline = _failures(run, t), _headline(whole, month, t)
    if whole.verdict == "fewer":
        latest = wall_clock(run.warehouse.value("SELECT max(start) FROM events"), run.settings.timezone).date()
        if latest < last_day:
            headline += " " + t("The log stops on {day}, so it may be incomplete.", day=latest)
    longest = next(failures.rows.itertuples(), None)
    if longest and whole.failures > 1 and pd.notna(longest.duration_h):
        headline += " " + t(
            "The longest, at {asset}, was still going on after {hours} h."
            if longest.unfinished
            else "The longest, at {asset}, lasted {hours} h.",
            asset=longest.asset_id,
            hours=longest.duration_h,
        )
    return Section(t("The month"), [*blocks, failures], headline)


def _headline(whole: Any, month: str, t: Translator) -> str:
    if whole.verdict == "silent":
        return t("With no record for {month}, the month cannot be judged.", month=month)
    count = t.plural(whole.failures, "{n} failure", "{n} failures") if whole.failures else t("No failure")
    if pd.isna(whole.verdict):
        return t("{failures} in {month}.", failures=count, month=month)
    verdicts = {"more": t("more than usual"), "usual": t("within the usual range"), "fewer": t("fewer than usual")}
    return t(
        "{failures} in {month}: {verdict} ({lower} to {upper}).",
        failures=count,
        month=month,
        verdict=verdicts[whole.verdict],
        lower=t.count(whole.usual_lower),
        upper=t.count(whole.usual_upper),
    )


def _key_figures(whole: Any, t: Translator) -> KeyFigures:
    def figure(label: str, now: Any, before: Any, write: Any) -> list[Figure]:
        usual = t("usually {value}", value=write(before)) if pd.notna(before) and pd.notna(whole.verdict) else ""
        return [Figure(label, write(now), usual)] if pd.notna(now) else []

    def count(value: float) -> str:
        return t.count(value) if value >= 10 else t.number(value, 2)

    return KeyFigures(
        figure(t("Failures"), whole.failures, whole.expected_failures, count)
        + figure(t("Forced outage (h)"), whole.forced_outage_h, whole.expected_forced_h, t.number)
        + figure(t("Availability"), whole.availability, whole.availability_before, t.percent)
    )


def _charts(run: Run, t: Translator) -> list[Chart]:
    months = run.warehouse.frame(
        """SELECT month, sum(failures) AS failures, sum(forced_outage_h) AS hours FROM monthly_rates
           WHERE month >= (SELECT max(month) FROM month_comparison) - INTERVAL 12 MONTH GROUP BY month ORDER BY month"""
    )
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
        """SELECT *, if(unfinished, $unfinished, NULL) AS note FROM outages
           WHERE kind = 'forced' AND counted AND start >= (SELECT max(start) FROM months)
           ORDER BY duration_h DESC, start, asset_id""",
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
