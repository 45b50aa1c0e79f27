"""Changes of a task's interval, and renewals of the units that are overdue."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pipeline.records import records
from pipeline.run import Run
from pipeline.scenarios.changes import RateChange
from pipeline.studies.actions.action import Action, Amount, Assumption, Subject, total
from pipeline.studies.actions.rate_changes import rate_change_savings, shortage_savings
from schemas.messages import as_message, say

_SQL = Path(__file__).with_name("tasks.sql")


@dataclass(frozen=True)
class TaskResult:
    """A row of `task_advice`, with its row of `renewals_due` if it has one."""

    name: str
    subject: str
    family: str
    component: str | None
    task: str
    units: int | None
    advice: str | None
    saving_per_year: float | None
    saving_draws: np.ndarray | None
    includes_outage: bool
    rests_on: str | None
    due: int | None
    investment: float | None
    benefit_per_year: float | None
    benefit_draws: np.ndarray | None
    cost_per_year: float | None
    unit_years: float | None
    failure_ratio: float | None


def task_actions(run: Run) -> Iterator[Action]:
    for result in records(TaskResult, run.warehouse.frame(_SQL)):
        if result.due:
            yield _renewal(run, result)
        if result.advice:
            yield _change(result)


def _change(result: TaskResult) -> Action:
    """The saving leaves out the overdue units, for the time that their renewal is credited with."""
    all_units = result.units or 1
    units = max(all_units - (result.unit_years or 0), 0)
    saving = (
        None if result.saving_per_year is None else Amount(result.saving_per_year, result.saving_draws).times(units)
    )
    notes = [
        None if saving else say("What is done today, or what a failure costs, is not known, so no saving is given."),
        say("The saving is for one unit. Give the task's units for the whole.")
        if saving and not result.units
        else None,
        say("It is needed to meet the target, and saves less than it costs.")
        if saving and saving.expected < 0 and result.task == "test"
        else None,
    ]
    return Action(
        "task",
        as_message(result.advice or ""),
        family=result.family,
        investment=0.0,
        cost_per_year=0.0,
        savings={("tasks", result.name): saving} if saving else {},
        notes=tuple(notes),
        assumption=Assumption(as_message(result.rests_on), undecided=True) if result.rests_on else None,
        component=result.component,
        long_run_per_year=result.saving_per_year * all_units if result.due and result.saving_per_year else None,
    )


def _renewal(run: Run, result: TaskResult) -> Action:
    """Fewer failures also mean fewer interruptions and fewer waits for a spare.

    A failure cost that holds its outage has counted those already, so they are then only a part of the benefit. They
    are still named apart, which lets the budget see what the renewal shares with a purchase or an improvement.
    """
    own = Amount(result.benefit_per_year or 0.0, result.benefit_draws)
    change = RateChange(result.family, result.failure_ratio or 0.0) if result.component is None else None
    savings: dict[Subject, Amount] = (
        {**rate_change_savings(run, change), **shortage_savings(run, change)} if change else {}
    )
    outages = total(savings.values()).expected
    if result.includes_outage and own.expected > 0:
        own = own.times(max(1 - outages / own.expected, 0))
    wording = (
        say("Renew the one unit of “{subject}” that is past its best age.", subject=result.subject)
        if result.due == 1
        else say(
            "Renew the {count:,} units of “{subject}” that are past their best age.",
            count=result.due,
            subject=result.subject,
        )
    )
    return Action(
        "renewal",
        wording,
        family=result.family,
        quantity=result.due,
        investment=result.investment,
        cost_per_year=result.cost_per_year,
        savings={("renewals", result.name): own, **savings},
        notes=(say("The figures compare renewing now with waiting a year, so the gain comes once."),),
        rate_change=change,
        component=result.component,
    )
