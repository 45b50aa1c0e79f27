"""A task's advice and its note, in words."""

import numpy as np

from pipeline.engines.tasks.advice import Advice
from pipeline.engines.tasks.hidden import is_high_demand
from pipeline.studies.tasks.problems import RECORDS, Problem
from schemas.messages import join_messages, say
from schemas.names import DEFAULT_FAMILY

_MONTHS_BELOW_YEARS = 1.5


def change_sentence(problem: Problem, verdict: str, years: float) -> str | None:
    """What to change, with the interval in two digits. None where nothing is to change."""
    task = problem.task
    units = _each_unit(task.family, task.component)
    if verdict in ("keep", "run_to_failure", "unknown"):
        return None
    if verdict == "stop":
        return say("Stop the planned task, and run {units} to failure.", units=units)
    if problem.by_meter and task.use_per_year and task.meter_unit:
        interval = say("{use:,.0f} {unit}", use=_two_digits(years * task.use_per_year), unit=task.meter_unit)
    elif years < _MONTHS_BELOW_YEARS:
        interval = say("{n:g} {n:month|months}", n=_two_digits(12 * years))
    else:
        interval = say("{n:g} years", n=_two_digits(years))
    if task.task == "replace":
        return say("Replace {units} at an age of {interval}.", units=units, interval=interval)
    if task.task == "overhaul":
        return say("Overhaul {units} every {interval}.", units=units, interval=interval)
    return say("Test {units} every {interval}.", units=units, interval=interval)


def _each_unit(family: str, component: str | None) -> str:
    """What a task is done to, in words that hold whether the family's name is singular or plural."""
    if family == DEFAULT_FAMILY and component:
        return say("the {component} of each unit", component=component)
    if family == DEFAULT_FAMILY:
        return say("each unit of {family}", family=family)
    if component:
        return say("the {component} of each “{family}” unit", component=component, family=family)
    return say("each “{family}” unit", family=family)


def _two_digits(value: float) -> float:
    """Rounded down, so that an interval that meets a target still does."""
    unit = 10.0 ** (np.floor(np.log10(value)) - 1)
    return round(float(np.floor(value / unit + 1e-6) * unit), 9)


def advice_note(problem: Problem, advice: Advice, group: int) -> str | None:
    task, best, history = problem.task, advice.best[group], problem.history
    dearer = problem.model == "age_replacement" and problem.task_cost.mean() >= problem.failure_cost.mean()
    oldest = history.rows["age_years"].max() if history and problem.life_source == RECORDS else np.inf
    between_tests = problem.demands_per_year * (problem.interval_years or np.nan)
    high_demand = is_high_demand(np.array(problem.demands_per_year), np.array(problem.interval_years or np.nan))
    sentences = [
        dearer and say("A planned replacement costs no less than a failure, so it cannot pay."),
        advice.unclear[group] and say("An interval may pay, but the records do not yet show that clearly."),
        advice.limited[group]
        and say("The records show little of greater ages, so lengthen the interval this far and then look again."),
        not advice.limited[group] and best > oldest and say("This interval lies beyond the oldest age observed."),
        high_demand and say("Demands are frequent, so they are taken to find failures as tests do."),
        not high_demand
        and between_tests > 1
        and say(
            "A failed demand is not taken to bring a repair, so the risk at today's interval errs on the high side."
        ),
        task.target_failure_on_demand
        and advice.advised[group] < best
        and say("The target calls for more tests than the costs alone do."),
        *problem.notes,
    ]
    return join_messages(sentences) or None
