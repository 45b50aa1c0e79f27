"""confia run"""

from pathlib import Path

from flows import terminal
from flows.outcome import Outcome
from flows.runner import run_site
from pipeline.faults import MACHINE_FAULTS, machine_fault
from schemas.messages import InputError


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
    for refusal in outcome.refusals:
        terminal.complain(f"Not used: {refusal}")
    terminal.tell(f"Warehouse: {outcome.snapshot}")
    for page in outcome.report:
        if page.suffix == ".html":
            terminal.tell(f"Report: {page}")
