"""confia explain"""

import json
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from flows import terminal
from flows.commands.explain_wording import HEADERS, counts_as, why_unobserved
from pipeline.site import Site
from pipeline.warehouse import tracing
from pipeline.warehouse.snapshot import open_snapshot, snapshot_note, stored_messages
from pipeline.warehouse.tracing import Rates, Subject
from schemas.clock import wall_clock
from schemas.messages import join_messages, say
from schemas.units import HOURS_PER_YEAR

LISTED = 1000


def explain(folder: Path, key: str, every_row: bool) -> None:
    """Print an asset's or a family's figures, with their arithmetic and the rows behind them."""
    site = Site.at(folder)
    with open_snapshot(site) as snapshot:
        if note := snapshot_note(site):
            terminal.complain(note)
        for subject in tracing.find(snapshot, key):
            is_family = subject.column == "family"
            terminal.tell(
                say("Family {name}", name=subject.name) if is_family else say("Asset {name}", name=subject.name)
            )
            _figures(snapshot, subject)
            if "unobserved_stretches" in tracing.views_with(snapshot, "basis"):
                _exposure(snapshot, subject, every_row)
            _listing(say("Records in the log"), tracing.log_records(snapshot, subject), every_row)
            _listing(say("Other inputs"), tracing.other_inputs(snapshot, subject), every_row)
            _listing(say("Rejected rows, which are in no figure"), tracing.rejections(snapshot, subject), every_row)
            _listing(say("Warnings"), tracing.warnings(snapshot, subject), every_row)
            if views := [
                say("{view} ({rows:,})", view=view, rows=rows) for view, rows in tracing.results(snapshot, subject)
            ]:
                terminal.tell(
                    say(
                        "\nViews with rows of this {column}, for confia query: {views}\n",
                        column=subject.column,
                        views=join_messages(views, ", "),
                    )
                )


def _figures(snapshot: DuckDBPyConnection, subject: Subject) -> None:
    """Print the subject's period and rates, if it has any."""
    rates = tracing.rates(snapshot, subject)
    if rates is None:
        return
    settings = json.loads(rates.settings)
    first, end = (wall_clock(edge, settings["timezone"]) for edge in (rates.period_start, rates.period_end))
    group = (
        say("Assets: {n:,}", n=rates.assets) if subject.column == "family" else say("Family: {name}", name=rates.family)
    )
    terminal.tell(
        say(
            "{group}. Period: {first:%Y-%m-%d} to {last:%Y-%m-%d}.",
            group=group,
            first=first,
            last=end - timedelta(seconds=1),
        )
    )
    if settings["timezone"]:
        terminal.tell(say("Times are standard time in {zone}, with no daylight saving.", zone=settings["timezone"]))
    terminal.tell()
    terminal.table((say("figure"), say("value"), say("from")), _workings(rates, settings["confidence"]))
    if rates.note:
        terminal.tell(*stored_messages(snapshot, [rates.note]))


def _exposure(snapshot: DuckDBPyConnection, subject: Subject, every_row: bool) -> None:
    """Show what was inferred about when the subject was watched, and how to override it."""
    if _listing(say("Time left out of the exposure"), tracing.unobserved(snapshot, subject), every_row):
        terminal.tell(
            say(
                "An asset's commissioned, retired and observed_until override its inferred entry and exit. Nothing "
                "is inferred for a family named in [exposure] complete."
            )
        )
    if _listing(say("Tags with earlier units"), tracing.earlier_units(snapshot, subject), every_row):
        terminal.tell(
            say("Each failed before it was commissioned. [exposure] earlier_units = false leaves that time out.")
        )
    query = "SELECT uninferred_per_year FROM exposure_effects WHERE family = ?"
    if subject.column == "family" and (effect := snapshot.execute(query, [subject.name]).fetchone()):
        terminal.tell(
            say(
                "With nothing inferred, failures_per_year would be {rate}.",
                rate=terminal.cell(effect[0]) or say("unknown"),
            )
        )


def _workings(rates: Rates, confidence: float) -> list[tuple[str, object, str]]:
    """Each figure's name, value and arithmetic."""
    shown = {name: terminal.cell(value) for name, value in vars(rates).items()}
    repair_h = terminal.cell((rates.mean_repair_h or 0.0) * rates.repairs)
    interval = say("{level:g} % interval", level=100 * confidence)
    workings = {
        "failures": say("forced outages that began in the period"),
        "exposure_years": say(
            "({watched} h watched - {forced} forced - {planned} planned - {reserve} in reserve) / {year:g}",
            watched=shown["observed_h"],
            forced=shown["forced_outage_h"],
            planned=shown["planned_outage_h"],
            reserve=shown["reserve_h"],
            year=HOURS_PER_YEAR,
        ),
        "failures_per_year": "{failures} / {exposure_years}".format_map(shown),
        "rate_lower": interval,
        "rate_upper": interval,
        "mean_repair_h": say(
            "{hours} h of failures / {repairs} {repairs:repair|repairs} finished",
            hours=repair_h,
            repairs=shown["repairs"],
        ),
        "availability": "1 - ({forced_outage_h} + {planned_outage_h}) / {observed_h}".format_map(shown),
    }
    return [
        (name, value := getattr(rates, name), say("not known") if value is None else working)
        for name, working in workings.items()
    ]


def _listing(title: str, result: DuckDBPyConnection, every_row: bool) -> bool:
    """Print the rows under a title, and return whether there were any."""
    names = [column[0] for column in result.description]
    rows = result.fetchall() if every_row else result.fetchmany(LISTED + 1)
    if rows:
        shown = rows if every_row else rows[:LISTED]
        columns = [_in_words(result, name, cells) for name, cells in zip(names, zip(*shown, strict=True), strict=True)]
        terminal.tell()
        terminal.tell(title)
        terminal.table([HEADERS.get(name, name) for name in names], zip(*columns, strict=True))
        if len(shown) < len(rows):
            terminal.tell(say("These are the first {n:,}. --all lists every one.", n=LISTED))
    return bool(rows)


def _in_words(snapshot: DuckDBPyConnection, column: str, cells: Sequence[Any]) -> Sequence[object]:
    """The cells of a listing's column, with Confia's own codes and sentences as messages."""
    match column:
        case "counts as":
            return [counts_as(cell) for cell in cells]
        case "why":
            return [why_unobserved(cell) for cell in cells]
        case "reason" | "message":
            return stored_messages(snapshot, cells)
    return cells
