"""The units at risk in the coming year, those that are due, and the plan of renewals for ten years."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pipeline.engines.arrays import FloatArray
from pipeline.engines.survival.laws import LifeLaws
from pipeline.engines.tasks.renewal import (
    SHORTEST_INTERVAL_YEARS,
    Fleet,
    age_at_hazard_rate,
    coming_year,
    plan_renewals,
    steps_per_year,
)
from pipeline.estimates.lives import today
from pipeline.records import frame_of
from pipeline.run import Run
from pipeline.studies.tasks.histories import recorded_lives
from pipeline.studies.tasks.problems import Problem
from pipeline.studies.tasks.queries import sql
from pipeline.studies.tasks.tasks import Subject
from schemas.clock import wall_clock

PLAN_YEARS = 10


@dataclass(frozen=True)
class Population:
    """The units in service of one family or component. `units` has asset_id, position, age_years and pace."""

    subject: Subject
    units: pd.DataFrame
    law: LifeLaws  # of a new unit
    draws: LifeLaws
    own_laws: LifeLaws | None = None  # one for each unit, where factors set them apart
    interval: float = np.nan
    task_cost: float = np.nan
    failure_cost: float = np.nan
    cost_per_year: float = np.nan  # of a new unit, with the interest on its price

    def hazard(self, years: FloatArray, laws: LifeLaws | None = None) -> FloatArray:
        """Each unit's cumulative hazard at these times from today, shaped (draws, units, times)."""
        ages = self.units["age_years"].to_numpy(float)[:, None] + self.units["pace"].to_numpy(float)[:, None] * years
        if laws is None and self.own_laws is not None:
            return self.own_laws.cumulative_hazard(ages).transpose(1, 0, 2)
        return (laws or self.law).cumulative_hazard(ages.reshape(1, -1)).reshape(-1, *ages.shape)

    @property
    def is_planned(self) -> bool:
        return self.interval >= SHORTEST_INTERVAL_YEARS

    @property
    def years_to_due(self) -> FloatArray:
        """A unit with a law of its own is due when its hazard is that of the family at the best interval."""
        due_age = np.array(self.interval)
        if self.own_laws is not None and self.interval > 0:
            due_age = age_at_hazard_rate(
                self.own_laws, self.law.hazard_rate(np.array([[self.interval]])).item(), self.interval
            )
        return (due_age - self.units["age_years"].to_numpy(float)) / self.units["pace"].to_numpy(float)


@dataclass(frozen=True)
class RenewalDue:
    """A row of `renewals_due`."""

    family: str
    component: str | None
    units: int
    investment: float
    benefit_per_year: float
    benefit_draws: list[float] | None
    cost_per_year: float
    unit_years: float
    failure_ratio: float


def store_renewals(run: Run, problems: Sequence[Problem], advice: pd.DataFrame) -> None:
    """`advice` has the base row of each problem, in the same order."""
    populations = [one for one in _populations(run, problems, advice) if len(one.units)]
    if not populations:
        return
    planned = [one for one in populations if one.is_planned]
    # The planned units come first, in the order in which the plan has them.
    rows = _risks(sorted(populations, key=lambda one: not one.is_planned))
    if planned:
        plans, years = _plans(run, planned)
        rows = rows.join(years)
        run.warehouse.write("renewal_plan", plans)
        run.warehouse.write("renewals_due", frame_of(filter(None, map(_due_now, planned))))
    order = ["expected_cost", "failure_chance", "family", "component", "asset_id", "position"]
    rows = rows.sort_values(order, ascending=[False, False, True, True, True, True])
    run.warehouse.write("units_at_risk", rows.assign(rank=np.arange(1, len(rows) + 1)))


def _populations(run: Run, problems: Sequence[Problem], advice: pd.DataFrame) -> list[Population]:
    """Those of the `replace` tasks, and then all others that have a life fit."""
    found: dict[Subject, Population] = {}
    interest = np.log1p(run.settings.economics.interest_rate)
    for problem, row in zip(problems, advice.itertuples(), strict=True):
        if problem.model == "age_replacement" and problem.history:
            found[problem.task.subject] = Population(
                problem.task.subject,
                problem.history.units,
                problem.life.best,
                problem.life.laws,
                interval=np.nan if problem.rests_on else row.advised_interval_years,
                task_cost=row.task_cost,
                failure_cost=row.failure_cost,
                cost_per_year=row.cost_per_year + interest * row.task_cost,
            )
    for family, component, *parameters in run.warehouse.execute(sql("chosen_laws")).fetchall():
        lives = recorded_lives(run)
        if (subject := (family, component)) in lives and subject not in found:
            law = LifeLaws.exact(*parameters)
            found[subject] = Population(subject, lives[subject].units, law, law)
    # The factors were fitted to the life fits' own lives, by the calendar.
    refitted = {
        p.task.subject
        for p in problems
        if p.task.life_is_typed or (p.history and (p.history.by_meter or p.history.planned_renew))
    }
    for family, laws in run.warehouse.frame("FROM unit_life_laws").groupby("family"):
        if (subject := (family, None)) in found and subject not in refitted:
            own = laws.drop_duplicates("asset_id").set_index("asset_id").reindex(found[subject].units["asset_id"])
            if own["shape"].notna().all():
                found[subject] = replace(
                    found[subject], own_laws=LifeLaws.exact(own["distribution"], own["shape"], own["scale_years"])
                )
    return list(found.values())


def _risks(populations: Sequence[Population]) -> pd.DataFrame:
    """A row for each unit. The columns are joined as arrays, since a site may have thousands of populations."""
    sizes, units = [len(one.units) for one in populations], [one.units for one in populations]
    chance = -np.expm1(-np.concatenate([np.diff(one.hazard(np.array([0.0, 1.0]))[0])[:, 0] for one in populations]))
    families, components = np.repeat(np.array([one.subject for one in populations], object), sizes, axis=0).T
    return pd.DataFrame(
        {
            "asset_id": np.concatenate([one["asset_id"].to_numpy(object) for one in units]),
            "position": np.concatenate([one["position"].to_numpy(object) for one in units]),
            "family": families,
            "component": components,
            "age_years": np.concatenate([one.get("calendar_years", one["age_years"]).to_numpy(float) for one in units]),
            "failure_chance": chance,
            "expected_cost": chance * np.repeat([one.failure_cost for one in populations], sizes),
            "due_in_years": np.concatenate([one.years_to_due for one in populations]),
        }
    )


def _due_now(population: Population) -> RenewalDue | None:
    """Renewing the overdue units today, against leaving them for a year."""
    years = np.linspace(0, 1, 53) ** 2
    chance, time_alive = coming_year(population.hazard(years)[0], years)
    excess = population.failure_cost - population.task_cost
    due = (population.years_to_due <= 0) & (excess * chance > population.cost_per_year * time_alive)
    if not due.any():
        return None
    overdue = replace(population, units=population.units[due], own_laws=None)
    draws = -np.expm1(-np.diff(overdue.hazard(np.array([0.0, 1.0]), population.draws))).sum(axis=(1, 2))
    new_chance = -np.expm1(-population.law.cumulative_hazard(np.array([[min(population.interval, 1.0)]]))).item()
    benefit = excess * chance[due].sum()
    return RenewalDue(
        family=population.subject[0],
        component=population.subject[1],
        units=due.sum(),
        investment=due.sum() * population.task_cost,
        benefit_per_year=benefit,
        benefit_draws=list(benefit * draws / draws.mean()) if len(draws) > 1 else None,
        cost_per_year=population.cost_per_year * time_alive[due].sum(),
        unit_years=time_alive[due].sum(),
        failure_ratio=min(1 - (chance[due] - new_chance).sum() / chance.sum(), 1),
    )


def _plans(run: Run, populations: list[Population]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `renewal_plan`, and the year in which each unit is renewed."""
    interval, task_cost, failure_cost, cost_per_year = np.array(
        [(one.interval, one.task_cost, one.failure_cost, one.cost_per_year) for one in populations]
    ).T
    per_year = steps_per_year(interval)
    years = np.arange(PLAN_YEARS * per_year + 1) / per_year
    fleet = Fleet(
        per_year,
        np.repeat(np.arange(len(populations)), [len(one.units) for one in populations]),
        np.concatenate([one.years_to_due for one in populations]),
        np.concatenate([one.hazard(years)[0] for one in populations]),
        np.concatenate([one.law.cumulative_hazard(years[None])[0] for one in populations]),
        interval,
        task_cost,
        failure_cost,
        cost_per_year,
    )
    plans = {"advised": plan_renewals(fleet), "run_to_failure": plan_renewals(fleet.never_renewed())}
    unit_years = pd.DataFrame({"renewal_year": plans["advised"].unit_year})
    if (cap := run.settings.tasks.renewal_cap_per_year) is not None:
        plans["capped"] = plan_renewals(fleet, cap)
        unit_years["capped_renewal_year"] = plans["capped"].unit_year
    first_day = pd.Timestamp(wall_clock(today(run), run.settings.timezone) if run.period else today(run))
    subjects = pd.DataFrame([one.subject for one in populations], columns=["family", "component"])
    starts = [first_day + pd.DateOffset(years=year) for year in range(PLAN_YEARS)]
    grid = subjects.merge(pd.DataFrame({"year": range(1, PLAN_YEARS + 1), "start": starts}), how="cross")
    rows = pd.concat(
        grid.assign(
            plan=name,
            renewals=plan.renewals.ravel(),
            failures=plan.failures.ravel(),
            overdue=plan.overdue.ravel(),
            planned_spending=(plan.renewals * task_cost[:, None]).ravel(),
            failure_spending=(plan.failures * failure_cost[:, None]).ravel(),
        )
        for name, plan in plans.items()
    )
    return rows, unit_years
