"""What the records show of the units that a task is for: their lives, their ages today and today's interval."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from pipeline.engines.survival.sample import Lives
from pipeline.engines.tasks.clocks import CLEAR_GAIN, MIN_RENEWALS, birth_times, log_likelihoods, usual_renewal_age
from pipeline.estimates.lives import gather_lives
from pipeline.run import Run, loader
from pipeline.studies.tasks.queries import sql
from pipeline.studies.tasks.tasks import Subject, Task
from schemas.units import HOURS_PER_YEAR

_SAME_INTERVAL = 0.25  # the share by which the log's interval may differ from the typed one, and confirm it


@dataclass(frozen=True)
class History:
    """`rows` has asset_id, position, born, entry_age_years, age_years, failed, planned, in_service and pace.

    `born` is in years from 1970, or NaN. By the meter, ages are years of the family's mean use, and `pace` is how many
    of those the unit gains in a year.
    """

    rows: pd.DataFrame
    failures_renew: bool = True
    planned_renew: bool = False  # the log's planned jobs are known to renew the unit
    guessed_renewals: bool = False  # that is known only from the failures that follow them
    by_meter: bool = False
    inferred: bool = False  # rests on labels read from the orders' texts
    typed_lives: bool = False  # from `lifetimes`
    years_per_job: float | None = None  # of a periodic task, for a log that is shorter than its interval
    registered_units: pd.DataFrame | None = None  # today's units, where they are not among the rows

    @cached_property
    def lives(self) -> Lives:
        age, entry = (self.rows[name].to_numpy(float) for name in ("age_years", "entry_age_years"))
        return Lives(np.zeros(len(age), np.int64), age, self.rows["failed"].to_numpy(bool) & (age > 0), entry)

    @cached_property
    def units(self) -> pd.DataFrame:
        return self.rows[self.rows["in_service"]] if self.registered_units is None else self.registered_units

    @cached_property
    def interval_years(self) -> float | None:
        if not self.planned_renew or self.rows.empty:
            return self.years_per_job
        return usual_renewal_age(self.lives, self.rows["planned"].to_numpy(bool)) or self.years_per_job


@dataclass(frozen=True)
class _Clock:
    """Which of the log's events make a unit new."""

    failures: bool
    jobs: tuple[str, ...]


@loader()
def recorded_lives(run: Run) -> dict[Subject, History]:
    """The lives that the life fits rest on, but for ages at first failure, which are no service lives."""
    found: dict[Subject, History] = {}
    lives = gather_lives(run).query("basis != 'first_failure'").assign(position=None, planned=False, pace=1.0)
    for (family, basis), rows in lives.groupby(["family", "basis"]):
        found[family, None] = History(rows, typed_lives=basis == "lifetimes")
    parts = run.warehouse.frame(sql("component_lives"), hours_per_year=HOURS_PER_YEAR).assign(pace=1.0)
    for subject, rows in parts.groupby(["family", "component"]):
        found[subject] = History(rows, planned_renew=bool(rows["planned"].any()), inferred=bool(rows["inferred"].any()))
    return found


def task_histories(run: Run, tasks: Sequence[Task]) -> dict[str, History]:
    """By the task's name. A task whose units the records do not show is left out."""
    tasks = [task for task in tasks if task.task != "test"]
    recorded = recorded_lives(run) if tasks else {}
    # An overhaul of a whole asset prevents its repairs too, which the log's lives leave out.
    found = {
        task.name: lives
        for task in tasks
        if (lives := recorded.get(task.subject)) and (task.task == "replace" or task.component or lives.typed_lives)
    }
    whole = [task for task in tasks if task.component is None and task.family_known]
    if run.period is None or not whole:
        return found
    families = [task.family for task in whole]
    stretches = dict(
        iter(run.warehouse.frame(sql("stretches"), families=families, hours_per_year=HOURS_PER_YEAR).groupby("family"))
    )
    whole = [task for task in whole if task.family in stretches]
    for task, logged in zip(whole, _best_clocks(whole, stretches, found), strict=True):
        fitted = found.get(task.name)
        if fitted is None or (logged.planned_renew and not fitted.typed_lives and _same_failures(fitted, logged)):
            found[task.name] = logged
        elif fitted.typed_lives and len(logged.units):
            found[task.name] = replace(fitted, registered_units=logged.units)
    return found


def _same_failures(fitted: History, logged: History) -> bool:
    """False where the life fits count only the failures that scrapped a unit, among many repairs."""
    return logged.rows["failed"].sum() <= 1.25 * fitted.rows["failed"].sum()


def _best_clocks(tasks: list[Task], stretches: dict[str, pd.DataFrame], fitted: dict[str, History]) -> list[History]:
    """The log seldom says which events renew a unit. The task's assumption stands unless another is far likelier."""
    clocks = [_clocks(task, stretches[task.family], task.name in fitted) for task in tasks]
    pairs = [
        sample
        for task, (assumed, *others) in zip(tasks, clocks, strict=True)
        for other in others
        for sample in _on_common_stretches(task, stretches[task.family], assumed, other)
    ]
    gains = iter(np.diff(log_likelihoods(pairs).reshape(-1, 2))[:, 0])
    histories = []
    for task, (assumed, *others) in zip(tasks, clocks, strict=True):
        best = int(np.argmax([CLEAR_GAIN, *(next(gains) for _ in others)]))
        clock, rows = (assumed, *others)[best], stretches[task.family]
        history = _history(task, rows, clock, _births(rows, clock))
        histories.append(replace(history, guessed_renewals=clock.jobs != assumed.jobs))
    return histories


def _clocks(task: Task, stretches: pd.DataFrame, lives_are_known: bool) -> list[_Clock]:
    """The assumed clock, and then those that the records might show instead."""
    present = set(stretches["ended_by"])
    named = tuple(job for job in ("replace", "overhaul") if job in present and task.task in (job, "overhaul"))
    every = tuple(job for job in ("replace", "overhaul", "planned") if job in present)
    replaced = task.task == "replace"
    if task.interval_years and task.task not in present and "planned" in present:
        logged = _history(task, stretches, clock := _Clock(replaced, every), _births(stretches, clock)).interval_years
        if logged and abs(logged / task.interval_years - 1) <= _SAME_INTERVAL:
            named = every
    failures = (True, False) if replaced and not (lives_are_known or task.life_is_typed) else (replaced,)
    return list(dict.fromkeys(_Clock(renew, jobs) for renew in failures for jobs in (named, every)))


def _births(stretches: pd.DataFrame, clock: _Clock) -> np.ndarray:
    renewals = ["loss"] * clock.failures + list(clock.jobs)
    last = stretches[[f"last_{name}" for name in renewals]].max(axis=1).to_numpy(float)
    since, until, watched_from, commissioned = (
        stretches[["since", "until", "watched_from", "commissioned"]].to_numpy(float).T
    )
    renewed = stretches["ended_by"].isin(renewals).to_numpy()
    return birth_times(since, until, watched_from, commissioned, last, renewed, periodic=not clock.failures)


def _on_common_stretches(task: Task, stretches: pd.DataFrame, *clocks: _Clock) -> list[Lives]:
    """The lives by each clock, over the stretches whose age both know."""
    births = []
    for clock in clocks:
        born = _births(stretches, clock)
        # Where nothing renews a unit of unknown age, the time for which it was watched is enough to show a trend.
        births.append(
            born if clock.failures or clock.jobs else np.where(np.isnan(born), stretches["watched_from"], born)
        )
    common = (np.array(births) < stretches["until"].to_numpy()).all(axis=0)
    return [
        _history(task, stretches, clock, np.where(common, born, np.nan)).lives
        for clock, born in zip(clocks, births, strict=True)
    ]


def _history(task: Task, stretches: pd.DataFrame, clock: _Clock, born: np.ndarray) -> History:
    ended_by = stretches["ended_by"]
    rows = stretches[["asset_id"]].assign(
        position=None,
        born=born,
        entry_age_years=stretches["since"] - born,
        age_years=stretches["until"] - born,
        failed=ended_by.isin(["loss"] if task.task == "replace" else ["loss", "repair"]),
        planned=ended_by.isin(clock.jobs),
        in_service=ended_by == "today",
        pace=1.0,
    )
    jobs, years = rows["planned"].sum(), (stretches["until"] - stretches["since"]).sum()
    return History(
        rows[~np.isnan(born)],
        failures_renew=clock.failures,
        planned_renew=bool(clock.jobs),
        years_per_job=years / jobs if jobs >= MIN_RENEWALS and not clock.failures else None,
    )
