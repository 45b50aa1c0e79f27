"""The step that gives each family's failures and corrective cost by age."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from pipeline.engines.arrays import FloatArray
from pipeline.engines.recurrence import Histories, fit_power_law, mean_cumulative
from pipeline.estimates.orders.components import MOST_COSTED_CHANGE
from pipeline.estimates.queries import SQL, sql
from pipeline.run import Run
from schemas.messages import join_messages, say
from schemas.units import HOURS_PER_YEAR

FEWEST_FAILURES = 10
LEAST_DATED_SHARE = 0.5
MOST_AGES = 50
YOUNGEST_YEARS = 12 / HOURS_PER_YEAR  # a failure dated on the asset's first day is taken at noon


def run(run: Run) -> None:
    if run.period is None:
        return
    warehouse = run.warehouse
    warehouse.script(
        SQL / "orders" / "ages.sql",
        least_dated_share=LEAST_DATED_SHARE,
        fewest_failures=FEWEST_FAILURES,
        hours_per_year=HOURS_PER_YEAR,
    )
    families = warehouse.frame("SELECT DISTINCT family_number, family, age_basis FROM births ORDER BY family_number")
    queries = (
        'SELECT family_number, asset, start, "end" FROM age_windows ORDER BY ALL',
        sql("orders/failure_ages"),
        sql("orders/cost_ages"),
    )
    parts = [_by_family(run, query, len(families)) for query in queries]
    curves, fits = [], []
    for family, windows, failures, costs in zip(families.itertuples(), *parts, strict=True):
        if len(failures[0]) >= FEWEST_FAILURES:
            curve, fit = _study(_histories(windows, failures), _histories(windows, costs), run.settings.confidence)
            curves.append(curve | {"family": family.family})
            fits.append(fit | {"family": family.family, "age_basis": family.age_basis})
    if fits:
        warehouse.write(
            "recurrence_curves",
            "SELECT family, unnest(COLUMNS(* EXCLUDE family)) FROM curves",
            curves=pd.DataFrame(curves),
        )
        warehouse.write("recurrence_fits", pd.DataFrame(fits))


def _by_family(run: Run, query: str, families: int) -> Iterator[list[np.ndarray]]:
    """The columns of a query that is sorted by its first, the family's number, cut into each family's part."""
    numbers, *columns = run.warehouse.execute(query, hours_per_year=HOURS_PER_YEAR).fetchnumpy().values()
    edges = np.searchsorted(np.asarray(numbers), np.arange(1, families + 2))
    return ([np.asarray(column[first:last]) for column in columns] for first, last in pairwise(edges))


def _histories(windows: list[np.ndarray], events: list[np.ndarray]) -> Histories:
    (window_asset, start, end), (asset, age, value) = windows, events
    # A failure on the day of retirement counts, though it falls after the window has closed.
    last_age = np.zeros(window_asset.max() + 1)
    np.maximum.at(last_age, window_asset, end)
    age = np.minimum(np.maximum(age, YOUNGEST_YEARS), last_age[asset])
    # The order among events of one age matters only if their values differ, and sorting by one key is much quicker.
    order = np.argsort(age) if (value == 1).all() else np.lexsort((asset, age))
    return Histories(window_asset, start, end, asset[order], age[order], value[order].astype(float))


def _study(failures: Histories, costs: Histories, confidence: float) -> tuple[dict[str, object], dict[str, object]]:
    """The columns of one family's curve, and its row of fits."""
    youngest, oldest = failures.window_start.min(), failures.window_end.max()
    ages = np.unique([youngest, *failures.event_age[: MOST_AGES + 1], oldest])
    if len(failures.event_age) > MOST_AGES:
        ages = np.linspace(youngest, oldest, MOST_AGES + 1)
    counts = mean_cumulative(failures, ages)
    curve: dict[str, object] = {"age_years": ages, "at_risk": failures.at_risk(ages), "mean_failures": counts.mean}
    curve["lower"], curve["upper"] = counts.interval(confidence, failures.assets)
    fit: dict[str, object] = {"assets": failures.assets, "failures": len(failures.event_age), "oldest_years": oldest}
    notes = []
    if law := fit_power_law(failures, confidence):
        since_new = law.total(ages)
        curve["fitted_failures"] = since_new - since_new[0]
        fit |= {"shape": law.shape, "shape_lower": law.shape_lower, "shape_upper": law.shape_upper}
        fit |= {"scale_years": law.scale, "growing": law.shape_lower > 1}
    else:
        notes.append(say("The failures follow no power law."))
    if np.count_nonzero(costs.event_value) >= FEWEST_FAILURES:
        if not _evenly_costed(costs.event_value):
            notes.append(say("Costs were recorded at some ages far more than at others, so their growth is not known."))
        else:
            money = mean_cumulative(costs, ages)
            curve["mean_cost"] = money.mean
            curve["cost_lower"], curve["cost_upper"] = money.interval(confidence, costs.assets)
            if law := fit_power_law(costs, confidence):
                fit |= {"cost_first_year": law.total(np.array(1.0)).item(), "cost_shape": law.shape}
                fit |= {"cost_shape_lower": law.shape_lower, "cost_shape_upper": law.shape_upper}
    return curve, fit | {"note": join_messages(notes) or None}


def _evenly_costed(costs: FloatArray) -> bool:
    """Whether each third of the jobs, in order of age, has a cost about as often as the others."""
    return bool(np.ptp([np.mean(third != 0) for third in np.array_split(costs, 3)]) <= MOST_COSTED_CHANGE)
