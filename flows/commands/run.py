"""confia run"""

from pathlib import Path

from flows import terminal
from flows.outcome import Outcome
from flows.runner import run_site
from pipeline.faults import MACHINE_FAULTS, machine_fault
from schemas.messages import InputError

LISTED = 10


def run(folder: Path, month: str | None, prefect: bool) -> int:
    try:
        with terminal.progress() as progress:
            if prefect:
                from flows.prefect_flow import run_under_prefect

                outcome = run_under_prefect(folder, month, progress)
            else:
                outcome = run_site(folder, month, progress=progress)
    except MACHINE_FAULTS as error:
        raise InputError(machine_fault(error)) from None
    summarise(outcome)
    return outcome.status


def summarise(outcome: Outcome) -> None:
    terminal.tell(
        f"Rows: {outcome.rows_accepted:,} taken, {outcome.rows_rejected:,} rejected, "
        f"{outcome.rows_duplicate:,} duplicate, {outcome.rows_ignored:,} ignored. Warnings: {outcome.warnings:,}."
    )
    if outcome.rows_rejected:
        terminal.tell("confia check, and the report under Data quality, say why each row was rejected.")
    if outcome.to_buy is not None:
        terminal.tell("Spares to buy:" if outcome.to_buy else "Spares to buy: none.")
        for family, count in outcome.to_buy[:LISTED]:
            terminal.tell(f"  {count:,} for {family}")
        if len(outcome.to_buy) > LISTED:
            terminal.tell(f"  and for {len(outcome.to_buy) - LISTED:,} more stocks, in the report")
        if outcome.presumed:
            terminal.tell("That assumes that every failure takes a spare. Mark those that did not: repairable_on_site.")
    for refusal in outcome.refusals:
        terminal.complain(f"Not used: {refusal}")
    terminal.tell(f"Warehouse: {outcome.snapshot}")
    for page in outcome.report:
        if page.suffix == ".html":
            terminal.tell(f"Report: {page}")
