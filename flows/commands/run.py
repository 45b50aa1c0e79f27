"""confia run"""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from flows import terminal
from flows.background import background_process
from flows.outcome import Outcome
from flows.runner import run_site
from pipeline.faults import MACHINE_FAULTS, machine_fault
from reports.decisions import Purchase
from schemas.messages import InputError, say

LISTED = 10


def run(folder: Path, month: str | None, prefect: bool) -> int:
    try:
        if prefect:
            from flows.prefect_flow import run_under_prefect

            with terminal.progress() as progress:
                outcome = run_under_prefect(folder, month, progress)
        else:
            with background_process() as background, terminal.progress() as progress:
                outcome = run_site(folder, month, progress=progress, background=background)
    except MACHINE_FAULTS as error:
        raise InputError(machine_fault(error)) from None
    summarise(outcome)
    return outcome.status


def summarise(outcome: Outcome) -> None:
    terminal.tell(
        say(
            "Rows: {taken:,} taken, {rejected:,} rejected, {duplicate:,} duplicate, {ignored:,} ignored. Warnings: "
            "{warnings:,}.",
            taken=outcome.rows_accepted,
            rejected=outcome.rows_rejected,
            duplicate=outcome.rows_duplicate,
            ignored=outcome.rows_ignored,
            warnings=outcome.warnings,
        )
    )
    if outcome.rows_rejected:
        terminal.tell(say("confia check, and the report under Data quality, say why each row was rejected."))
    if outcome.to_buy is not None:
        _tell_purchases(outcome.purchases)
        if outcome.presumed:
            terminal.tell(
                say("That assumes that every failure takes a spare. Mark those that did not: repairable_on_site.")
            )
    for alert in outcome.alerts:
        terminal.complain(say("Alert: {text}", text=alert))
    for refusal in outcome.refusals:
        terminal.complain(say("Not used: {reason}", reason=refusal))
    terminal.tell(say("Warehouse: {file}", file=outcome.snapshot))
    for page in outcome.report:
        if page.name.startswith("brief"):
            terminal.tell(say("Brief: {file}", file=page))
    for page in outcome.report:
        if page.suffix == ".html":
            terminal.tell(say("Report: {file}", file=page))


def _tell_purchases(purchases: Sequence[Purchase]) -> None:
    """What the report's first page advises, and then what the stocks lack beyond that."""
    advised = [one for one in purchases if one.buy]
    terminal.tell(say("Spares to buy:") if advised else say("Spares to buy: none."))
    for one in advised[:LISTED]:
        terminal.tell(say("  {n:,} for {family}", n=one.buy, family=one.family))
    if len(advised) > LISTED:
        terminal.tell(say("  and for {n:,} more {n:stock|stocks}, in the report", n=len(advised) - LISTED))
    lacking: Counter[str | None] = Counter()
    for one in purchases:
        lacking[one.reason] += one.short - one.buy
    if n := lacking["budget"]:
        terminal.tell(say("Spares lacking that the budget leaves out: {n:,}.", n=n))
    if n := lacking["unpriced"]:
        terminal.tell(say("Spares lacking that the budget cannot weigh without their costs: {n:,}.", n=n))
    if n := lacking["undecided"]:
        terminal.tell(
            say("Spares that the records cannot yet decide on: {n:,}. The report says what to find out.", n=n)
        )
