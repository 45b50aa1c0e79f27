"""The step that gives each component its rate, lives, trend and repeat repairs."""

import numpy as np
import pandas as pd
from scipy import special

from pipeline.engines.arrays import FloatArray
from pipeline.engines.statistics.intervals import rate_interval
from pipeline.engines.statistics.significance import excess_p_value, q_values
from pipeline.estimates.coding.word_list import general_names
from pipeline.estimates.orders.rankings import CLEAR_RATIO
from pipeline.estimates.queries import SQL, sql
from pipeline.run import Run
from schemas.units import HOURS_PER_YEAR

SPANS = ((12, 36, 3), (36, 72, 24))  # months: the recent time, the time before, and the least recent time
TREND_FAILURES = 10
TREND_RATIO, COST_TREND_RATIO = 1.25, 1.75  # prices rise too, so costs must move further
MOST_COSTED_CHANGE = 0.3  # in the share of jobs that have a cost, beyond which costs of two times do not compare
NEARBY_DAYS = 90.0
FEWEST_REPEATS = 5
CLUSTERING_P_VALUE = 0.01


def run(run: Run) -> None:
    warehouse = run.warehouse
    warehouse.script(SQL / "orders" / "component_jobs.sql")
    if warehouse.has("component_jobs"):
        warehouse.write("component_rates", _rates(run))
        warehouse.write("component_trends", _trends(run))
        warehouse.write("repeat_repairs", _repeats(run))
        warehouse.write("component_lives", sql("orders/lives"), hours_per_year=HOURS_PER_YEAR)
    warehouse.script(SQL / "orders" / "component_demand.sql")


def _rates(run: Run) -> pd.DataFrame:
    rows = run.warehouse.frame(sql("orders/component_rates"), hours_per_year=HOURS_PER_YEAR)
    pearson, freedom = rows.pop("pearson").astype(float), rows.pop("freedom").astype(float)
    clustered = (freedom > 0) & (special.chdtrc(freedom, pearson) < CLUSTERING_P_VALUE)
    dispersion = (pearson / freedom).where(clustered, 1.0)
    lower, upper = rate_interval(
        rows["failures"] / dispersion, rows["exposure_years"] / dispersion, run.settings.confidence
    )
    # Rows with no text may be this component's too, in the same proportion as the others.
    described = rows["described_share"].astype(float)
    return rows.assign(rate_lower=lower, rate_upper=upper / described.where(described > 0, 1.0), kind_of=_kinds(rows))


def _kinds(rows: pd.DataFrame) -> list[str | None]:
    """For each component, the one of its family with the nearest more general name."""
    components = list(zip(rows["family"], rows["component"], strict=True))
    known = set(components)
    return [
        next((general for general in general_names(name) if (family, general) in known), None)
        for family, name in components
    ]


def _trends(run: Run) -> pd.DataFrame:
    spans = [
        run.warehouse.frame(
            sql("orders/component_trends"),
            recent_months=recent,
            earlier_months=earlier,
            fewest_months=fewest,
            fewest_failures=TREND_FAILURES,
            most_costed_change=MOST_COSTED_CHANGE,
        )
        for recent, earlier, fewest in SPANS
    ]
    rows = pd.concat(spans, ignore_index=True)
    level = run.settings.estimates.false_discovery_rate
    rows["q_value"] = _change_q_values(rows["failures"], *map(rows.pop, ("all_failures", "share", "dispersion")))
    rows["verdict"] = _verdicts(rows["q_value"] <= level, rows["failures"], rows["expected_failures"], TREND_RATIO)
    cost = rows["cost"].where(rows["expected_cost"].notna())
    rows["cost_q_value"] = _change_q_values(cost, *map(rows.pop, ("all_cost", "cost_share", "cost_dispersion")))
    rows["cost_verdict"] = _verdicts(rows["cost_q_value"] <= level, cost, rows["expected_cost"], COST_TREND_RATIO)
    return rows


def _change_q_values(recent: pd.Series, total: pd.Series, share: pd.Series, dispersion: pd.Series) -> FloatArray:
    """A two-sided binomial test of the recent part of a total, in units of its dispersion. NaN where it is unknown."""
    recent, total = recent / dispersion, total / dispersion
    more, fewer = excess_p_value(recent, total, share), excess_p_value(total - recent, total, 1 - share)
    return q_values(np.where(recent.notna(), np.minimum(2 * np.minimum(more, fewer), 1), np.nan))


def _verdicts(clear: pd.Series, recent: pd.Series, expected: pd.Series, ratio: float) -> pd.Series:
    verdicts = pd.Series(np.where(recent > expected, "growing", "shrinking"))
    return verdicts.where(clear & ((recent >= ratio * expected) | (ratio * recent <= expected)))


def _repeats(run: Run) -> pd.DataFrame:
    rows = run.warehouse.frame(
        sql("orders/repeats"),
        repeat_days=run.settings.work_orders.repeat_days,
        nearby_days=NEARBY_DAYS,
        days_per_year=HOURS_PER_YEAR / 24,
    )
    repeats, expected = rows["repeats"], rows["expected_repeats"]
    rows["q_value"] = q_values(excess_p_value(repeats, rows["failures"], expected / rows["failures"]))
    clear = (repeats >= FEWEST_REPEATS) & (repeats >= CLEAR_RATIO * expected)
    rows["stands_out"] = clear & (rows["q_value"] <= run.settings.estimates.false_discovery_rate)
    return rows[repeats > 0]
