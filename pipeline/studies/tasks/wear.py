"""The problem of a `replace` or `overhaul` task: which model applies, and the life to put in it."""

from dataclasses import replace

import numpy as np

from pipeline.engines.survival.posterior import Posterior, power_law_posterior, scale_posterior
from pipeline.studies.tasks.histories import History
from pipeline.studies.tasks.problems import (
    RECORDS,
    TYPED,
    CostGrowth,
    Evidence,
    JobCosts,
    NoAdvice,
    Problem,
    exact_life,
    failure_cost,
    task_cost,
)
from pipeline.studies.tasks.tasks import Task
from schemas.messages import say

MIN_FAILURES = 4  # fewer cannot tell one life distribution from another
EXTRAPOLATION = 1.5  # times the oldest age observed, to which today's interval may be lengthened
_HORIZON = 2.0  # times the oldest age observed, to which a growing rate of repairs is followed
_TYPED_HORIZON = 1000.0  # times the median life
_MOSTLY_FAILED = 0.2  # a survival below which the records have seen nearly the whole life


def wear_problem(task: Task, evidence: Evidence, confidence: float) -> Problem | None:
    """None for a suggested task that the records turn out not to support."""
    history, logged = evidence.histories.get(task.name), evidence.costs.get(task.subject, JobCosts())
    growth = evidence.cost_growth.get(task.family)
    if growth and logged.failure_cost and _is_machine(task, logged):
        return _economic_life(task, history, growth, logged, confidence)
    if task.origin is None:
        renewed = history and task.name in evidence.wearing and (history.failures_renew or history.planned_renew)
        if not (history and renewed and logged.task_cost and logged.failure_cost):
            if growth and task.component is None and task.task_cost is None:
                raise NoAdvice(
                    say(
                        "Repair costs grow with age. For the age at which to replace these machines, list the family "
                        "in maintenance_tasks with the task replace, and the price of a new one as task_cost."
                    )
                )
            return None
        task = replace(task, task="replace" if history.failures_renew else "overhaul")
    costs = task_cost(task, logged), failure_cost(task, logged)
    life = _life(task, history, evidence)
    patched = task.task == "overhaul" or not (history is None or history.failures_renew)
    problem = Problem(
        task,
        "minimal_repair" if patched else "age_replacement",
        *costs,
        life,
        TYPED if task.life_is_typed else RECORDS,
        task.interval_years or (history.interval_years if history else None),
        _units(task, history),
        history,
        horizon=max(_TYPED_HORIZON * float(life.best.median_life()[0]), _HORIZON * (task.interval_years or 0)),
        age_today=_mean_age(history),
        includes_outage=task.failure_cost is not None or logged.includes_downtime,
        notes=_notes(task, history, logged, life),
    )
    return problem if task.life_is_typed or history is None else _within_the_records(problem, history)


def _is_machine(task: Task, logged: JobCosts) -> bool:
    """Whether a new unit costs more than a failure does in the log, so that its failures must be repairs."""
    blank = task.task == "replace" and task.component is None and task.failure_cost is None and not task.shape
    return blank and not task.life_is_typed and (task.task_cost or 0) > (logged.failure_cost or 0)


def _life(task: Task, history: History | None, evidence: Evidence) -> Posterior:
    if task.shape and task.scale_years:
        return exact_life(task.distribution or "weibull", task.shape, task.scale_years)
    if task.failures_per_year:
        return Posterior.with_mean_life(task.shape or 1.0, 1 / task.failures_per_year)
    if task.component and history is None:
        raise NoAdvice(say("The orders give no lives of this component for this task. Type shape and scale_years."))
    if history is None or history.rows.empty:
        raise NoAdvice(
            say(
                "The records do not show the ages of these units. Give commissioned in the register or a lifetimes "
                "table, or type shape and scale_years."
            )
        )
    failures = int(history.lives.failed.sum())
    if task.shape and failures:
        return scale_posterior(history.lives, task.shape)
    life = evidence.lives[task.name]
    if failures < MIN_FAILURES or np.isnan(life.laws.scale).any():
        raise NoAdvice(
            say(
                "The records have {count} {count:failure|failures} at a known age, which is too few to show wear. "
                "Type shape and scale_years.",
                count=failures,
            )
        )
    return life


def _within_the_records(problem: Problem, history: History) -> Problem:
    """Limit the advice to the ages that the records have seen, and name what it assumes beyond them."""
    lives, task, interval = history.lives, problem.task, problem.interval_years
    oldest = float(np.quantile(lives.age, 0.99, method="higher"))
    problem = replace(problem, horizon=_HORIZON * max(oldest, interval or 0))
    if task.origin is None and task.component is None and not history.planned_renew:
        assumed = say("The mean cost of the log's planned jobs is taken as that of a planned replacement.")
        return replace(problem, rests_on=assumed)
    if interval is None:
        return problem
    if oldest >= EXTRAPOLATION * interval and not (history.planned_renew or history.typed_lives):
        assumed = say(
            "The log shows no such task every {years:.3g} {years:year|years}, so ages are counted as if it had "
            "never been done. If it was done, they are too long and can hide wear.",
            years=interval,
        )
        return replace(problem, rests_on=assumed)
    survival = np.exp(-problem.life.best.cumulative_hazard(np.array([[oldest]]))).item()
    if problem.model == "age_replacement" and survival < _MOSTLY_FAILED:
        return problem
    return replace(problem, longest_supported=max(EXTRAPOLATION * oldest, interval))


def _economic_life(
    task: Task, history: History | None, growth: CostGrowth, logged: JobCosts, confidence: float
) -> Problem:
    """The repair costs stand in for failures: their cumulative sum is f H(age), with f the cost of a mean repair."""
    repair = logged.failure_cost or 1.0
    bounds = growth.cost_shape_lower, growth.cost_shape_upper
    life = power_law_posterior(
        growth.cost_first_year / repair, growth.cost_shape, bounds, confidence, growth.failures, growth.oldest_years
    )
    return Problem(
        task,
        "economic_life",
        task_cost(task, logged),
        np.array([repair]),
        life,
        RECORDS,
        task.interval_years,
        _units(task, history),
        age_today=_mean_age(history) if history and not (history.failures_renew or history.by_meter) else np.nan,
        includes_outage=False,
        horizon=_HORIZON * max(growth.oldest_years, task.interval_years or 0),
        notes=(
            say("Repair costs grow with age. This is the age at which a new machine costs less, with no resale."),
            None if task.origin else say("The price of a new machine is the unit_cost of its spares."),
        ),
    )


def _units(task: Task, history: History | None) -> int | None:
    """A component may be fitted in several positions of one asset."""
    return task.units or max(task.assets_in_service, len(history.units) if history else 0) or None


def _mean_age(history: History | None) -> float:
    return float(history.units["age_years"].mean()) if history and len(history.units) else np.nan


def _notes(task: Task, history: History | None, logged: JobCosts, life: Posterior) -> list[str | None]:
    notes: list[str | None] = []
    if task.failure_cost is None and not logged.includes_downtime:
        notes.append(say("The failure cost is the log's, and leaves out lost production."))
    if history is None or task.life_is_typed:
        return notes
    if history.guessed_renewals:
        notes.append(say("The log's planned jobs are taken as this task, since failures are fewer after them."))
    if task.task == "replace" and not history.failures_renew:
        notes.append(say("A failure does not make these units new, so failures are costed as repairs."))
    if history.inferred:
        notes.append(say("The lives rest on components and activities read from the orders' texts."))
    if life.laws.piecewise:
        notes.append(say("No one distribution fits these lives, so the hazard is taken from the records age by age."))
    return notes
