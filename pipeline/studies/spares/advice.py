"""The views `spare_advice` and `spare_levels`: each model's answer for each family and pool."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd

from pipeline.engines.spares.models import Sizing
from pipeline.engines.spares.sizing import MODELS, level_figures, listed_levels, reliability_at_1_year
from pipeline.records import frame_of
from pipeline.run import Run
from pipeline.scenarios.changes import BASE
from pipeline.studies.spares.plans import Plan, plans, pooled_families, stores
from pipeline.studies.spares.rates import TYPED
from pipeline.studies.spares.results import AdviceRow
from schemas.messages import say

STOCKS_A_BATCH = 250
MOST_REPEATED_STOCKS = 10_000  # over all scenarios; past it, each lists only the stocks that it changes

Listing = tuple[str, list[Sizing], list[int]]  # the scenario, a stock's models, and the levels that must be listed


def store(run: Run) -> None:
    sized = list(_sized(run))
    rows = [row for scenario, plan, pool in sized for row in _advice(scenario, plan, pool)]
    rows += [
        AdviceRow(BASE, name, model, note=one.gap)
        for name, one in stores(run)[BASE].items()
        if one.gap
        for model in MODELS
    ]
    run.warehouse.write("spare_advice", frame_of(rows))
    listings = [(scenario, list(plan.sizings.values()), [plan.stock.held, plan.needed]) for scenario, plan, _ in sized]
    batches = [listings[first : first + STOCKS_A_BATCH] for first in range(0, len(listings), STOCKS_A_BATCH)]
    for levels in run.map(_levels, batches):
        run.warehouse.write("spare_levels", levels)
    _repeat_unchanged(run)


def _repeat_unchanged(run: Run) -> None:
    """A scenario's rows are the whole site's, so that sums over them compare with base."""
    sized, pooled = plans(run), pooled_families(run)[BASE]
    if not 0 < (len(sized) - 1) * len(sized[BASE]) <= MOST_REPEATED_STOCKS:
        return
    unchanged = {
        (scenario, family)
        for scenario, current in stores(run).items()
        for name, one in current.items()
        if not one.gap and name not in sized[scenario]
        for family in (name, *(member.store.name for member in pooled.get(name, [])))
    }
    for view in ("spare_advice", "spare_levels") if unchanged else ():
        run.warehouse.write(
            view,
            f"""SELECT {view}.* REPLACE (tried AS scenario)
                FROM {view} JOIN unchanged USING (family) WHERE scenario = $base""",
            unchanged=pd.DataFrame(sorted(unchanged), columns=["tried", "family"]),
            base=BASE,
        )


def _sized(run: Run) -> Iterator[tuple[str, Plan, str | None]]:
    for scenario, sized in plans(run).items():
        for name, plan in sized.items():
            yield scenario, plan, None
            for member in pooled_families(run)[scenario].get(name, []):
                if member.store.name != name:
                    yield scenario, member, name


def _advice(scenario: str, plan: Plan, pool: str | None) -> Iterator[AdviceRow]:
    sources = {"records" if entry.row.units is None else TYPED for entry in plan.store.entries}
    shared = AdviceRow(
        scenario,
        plan.store.name,
        "predictive",
        pool,
        units=plan.stock.units,
        units_source=", ".join(sorted(sources)),
        rate_source=plan.store.rate_source,
        held=plan.stock.held,
    )
    for model, sizing in plan.sizings.items():
        yield replace(
            shared,
            model=model,
            failures_per_year=sizing.failures_per_year,
            lead_time_years=sizing.stock.lead_time_years,
            balance=plan.stock.held - sizing.advice.needed,
            **vars(sizing.advice),
        )
    if "predictive" not in plan.sizings:
        note = say("The predictive model needs a rate that comes from the records or from a reference.")
        yield replace(shared, note=note)


def _levels(batch: Sequence[Listing]) -> pd.DataFrame:
    listed = [
        (scenario, sizing, listed_levels(sizing.service_at, sizing.advice, required))
        for scenario, sizings, required in batch
        for sizing in sizings
    ]
    with ThreadPoolExecutor(2) as threads:  # the Markov model of a large stock keeps LAPACK busy, outside Python's lock
        after_a_year = list(threads.map(lambda one: reliability_at_1_year(one[1].stock, one[1].law, one[2]), listed))
    tables = [
        level_figures(sizing.stock, sizing.law, sizing.service_at(spares), spares)
        | {"spares": spares, "reliability_at_1_year": reliability}
        for (_, sizing, spares), reliability in zip(listed, after_a_year, strict=True)
    ]
    names = [(scenario, sizing.stock.name, sizing.model) for scenario, sizing, _ in listed]
    keys = pd.DataFrame(names, columns=["scenario", "family", "model"])
    rows = keys.loc[keys.index.repeat([len(table["spares"]) for table in tables])]
    return rows.assign(**{column: np.concatenate([table[column] for table in tables]) for column in tables[0]})
