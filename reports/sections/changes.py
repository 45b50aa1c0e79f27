"""What changed since the last report, and why."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from pipeline.run import Run
from reports.content import Block, Bullets, Field, Heading, Section, Table
from reports.decisions import MARGIN, MARGIN_IF_UNLIKELY, decisions
from reports.fields import origin
from reports.language import BLANK, Translator
from reports.plain import shorten
from reports.queries import first_record, named_queries, query_table, records
from reports.setting_text import setting_text

SQL = named_queries(__file__)
LISTED = 5  # sentences about files, and as many about settings


@dataclass(frozen=True)
class LastReport:
    """The runs that this one is compared with."""

    month: str
    compared_run: int
    revised_run: int | None


@dataclass(frozen=True)
class ChangedInput:
    """A file, setting or release that differs from the earlier run."""

    kind: str
    name: str
    change: str
    before: str | None
    now: str | None
    rows_before: int | None
    rows_now: int | None


@dataclass(frozen=True)
class ChangedResult:
    """A figure that differs from the earlier run."""

    subject: str
    before: float
    now: float


def section(run: Run, t: Translator) -> Section | None:
    last = first_record(LastReport, run.warehouse.frame("FROM last_report"))
    if last is None:
        return None
    inputs = run.warehouse.frame(SQL["inputs"])
    since = inputs[inputs["compared_run"] == last.compared_run]
    results = _news(run, last)
    blocks: list[Block] = [_results(results, t), *_failures(run, t)]
    blocks += [Heading(t("Files and settings")), Bullets(_inputs(since, t))]
    if last.revised_run is not None:
        revised = _inputs(inputs[inputs["compared_run"] == last.revised_run], t)
        blocks += [Heading(t("Since the previous version of this month's report")), Bullets(revised)]
    return Section(t("What changed"), blocks, _headline(run, t, last, since, results))


def _news(run: Run, last: LastReport) -> pd.DataFrame:
    """The results that moved, less those of actions that did not clearly pay then and do not now."""
    moved = run.warehouse.frame(
        SQL["results"], earlier=last.compared_run, margin=MARGIN, margin_if_unlikely=MARGIN_IF_UNLIKELY
    )
    improvement = moved["view_name"] == "actions"
    stock = (moved["view_name"] == "spare_recommendations") & ~(moved["now"] < moved["before"]).fillna(False)
    doubtful = (improvement | stock) & ~moved["clearly_paid"]
    if not doubtful.any():
        return moved
    decided = decisions(run)
    worthwhile = decided.loc[(decided["verdict"] == "advised") | decided["barely_pays"].eq(False), "scenario"]
    marginal = decided.loc[(decided["verdict"] == "marginal") & (decided["kind"] == "purchase"), "family"]
    minor = (improvement & ~moved["subject"].isin(worthwhile)) | (stock & moved["subject"].isin(marginal))
    return moved[~(doubtful & minor)]


def _headline(run: Run, t: Translator, last: LastReport, inputs: pd.DataFrame, results: pd.DataFrame) -> str:
    counts = run.warehouse.frame("FROM family_changes").sum(numeric_only=True)
    files, settings = (inputs[inputs["kind"] == kind] for kind in ("file", "setting"))
    gone, tables = (files["change"] == "removed").sum(), inputs.loc[inputs["kind"] == "table", "name"]
    facts: list[Any] = [
        counts["new"] and t.plural(counts["new"], "{n} new failure", "{n} new failures"),
        counts["late"] and t.plural(counts["late"], "{n} failure added late", "{n} failures added late"),
        counts["entered"] and t.plural(counts["entered"], "{n} older failure", "{n} older failures"),
        counts["corrected"] and t.plural(counts["corrected"], "{n} failure corrected", "{n} failures corrected"),
        counts["removed"] and t.plural(counts["removed"], "{n} failure withdrawn", "{n} failures withdrawn"),
        gone and t.plural(gone, "{n} file removed", "{n} files removed"),
        len(tables) and t("changes in the {n:table|tables} {table}", n=len(tables), table=t.join(tables, 3)),
        len(settings) and t.plural(len(settings), "{n} setting changed", "{n} settings changed"),
    ]
    nothing = t("no new failure") if run.period else t("no change in the inputs")
    news = t.join(filter(None, facts), len(facts)) or nothing
    if last.month == run.month:
        headline = t("Since the previous version of this report: {news}.", news=news)
    else:
        headline = t("Since the report of {month}: {news}.", month=t.month(f"{last.month}-01"), news=news)
    stocks = results[(results["figure"] == "needed") & results["before"].notna() & results["now"].notna()]
    if len(stocks) == 1:
        [row] = records(ChangedResult, stocks)
        moved = t(
            "The stock needed for “{family}” went from {before} to {now}.",
            family=row.subject,
            before=int(row.before),
            now=int(row.now),
        )
    else:
        moved = t("The stock needed changed for {names}.", names=t.names(stocks["subject"], 3)) if len(stocks) else ""
    return f"{headline} {moved}".strip()


def _results(results: pd.DataFrame, t: Translator) -> Table:
    figures = {
        "needed": t("Spares needed"),
        "to_buy": t("Spares lacking"),
        "net_per_year": t("Net gain a year") + (f" ({t.currency})" if t.currency else ""),
        "lole_h": t("LOLE (h)"),
        "lole_days": t("LOLE (days)"),
        "saifi": t("SAIFI (a year)"),
        "saidi": t("SAIDI (h a year)"),
        "lost_output": t("Output lost a year"),
    }
    fields = [
        Field("subject", t("For")),
        Field("figure", t("Figure"), labels=figures),
        Field("before", t("Before"), "number"),
        Field("now", t("Now"), "number"),
        Field("why", t("Why it moved"), "note"),
    ]
    return Table(t("Advice and results that moved"), results, fields, "changed_results", limit=10)


def _failures(run: Run, t: Translator) -> list[Table]:
    by_family = run.warehouse.frame(SQL["families"])
    headings = {
        "new": t("New"),
        "late": t("Added late"),
        "entered": t("Entered the period"),
        "removed": t("Withdrawn"),
        "left": t("Left the period"),
        "moved": t("Changed family"),
    }
    families = Table(
        t("Failures then and now"),
        by_family,
        [
            Field("family", t("Family")),
            Field("failures_before", t("Before"), "count"),
            *(Field(column, heading, "count") for column, heading in headings.items() if by_family[column].any()),
            Field("failures_now", t("Now"), "count"),
            Field("rate_before", t("Yearly rate before"), "number", digits=2),
            Field("rate_now", t("Yearly rate now"), "number", digits=2),
        ],
        "family_changes",
        limit=8,
    )
    kinds = {"late": t("Added late"), "corrected": t("Corrected"), "removed": t("Withdrawn")}
    mended = query_table(
        run,
        t("Failures that were amended"),
        SQL["amended_failures"],
        [
            Field("asset_id", t("Asset")),
            Field("change", t("Change"), labels=kinds),
            Field("start", t("Start"), "datetime"),
            Field("previous_start", t("Start before"), "datetime"),
            Field("duration_h", t("Hours out"), "number"),
            Field("previous_duration_h", t("Hours before"), "number"),
            *origin(t),
        ],
        view="changed_failures",
        limit=6,
    )
    return [families, mended]


def _inputs(inputs: pd.DataFrame, t: Translator) -> list[str]:
    sentences = []
    for kinds in (["file"], ["setting", "release"]):
        rows = inputs[inputs["kind"].isin(kinds)]
        sentences += [_input(row, t) for row in records(ChangedInput, rows.head(LISTED))]
        if len(rows) > LISTED:
            sentences.append(t("The view changed_inputs lists {n} more.", n=len(rows) - LISTED))
    return sentences


def _input(row: ChangedInput, t: Translator) -> str:
    if row.kind != "file":
        values = [value if row.kind == "release" else setting_text(value, t) for value in (row.before, row.now)]
        before, now = (shorten(value or BLANK, 80) for value in values)
        if before == now or row.name == "source":  # too long to show where they differ
            return t("The setting {key} was changed.", key=row.name)
        return t("{key} was {before}, and is now {now}.", key=row.name, before=before, now=now)
    before, now = (t.plural(n, "{n} row", "{n} rows") for n in (row.rows_before, row.rows_now))
    if row.change == "new":
        return t("{file} is new, with {rows}.", file=row.name, rows=now)
    if row.change == "removed":
        return t("{file} was removed, and with it {rows}.", file=row.name, rows=before)
    if before == now:
        return t("{file} was changed, and still has {rows}.", file=row.name, rows=now)
    return t("{file} was changed: it had {before}, and has {now}.", file=row.name, before=before, now=now)
