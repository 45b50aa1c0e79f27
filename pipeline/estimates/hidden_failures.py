"""The step that estimates each family's rate of hidden failures from its tests and refusals."""

import numpy as np
import pandas as pd

from pipeline.estimates.notes import notes
from pipeline.estimates.queries import sql
from pipeline.run import Run
from schemas.messages import say
from schemas.units import HOURS_PER_YEAR


def run(run: Run) -> None:
    signs = "SELECT true FROM events WHERE event_type IN ('failed_test', 'refusal') LIMIT 1"
    if run.period is None or not (run.warehouse.has("maintenance_tasks") or run.warehouse.value(signs)):
        return
    rows = run.warehouse.frame(sql("protective_families"), hours_per_year=HOURS_PER_YEAR)
    if rows.empty:
        return
    checks = run.warehouse.frame(sql("device_checks"), families=list(rows["family"]), hours_per_year=HOURS_PER_YEAR)
    if not checks.empty:
        rows = rows.merge(_estimates(checks, run.settings.confidence), how="left", on="family")
    rows = rows.reindex(columns=rows.columns.union(["tests", "failed_tests", "refusals", "failures_per_year"]))
    tested = rows["tests"] > 0
    only_refusals = (rows["failed_tests"] == 0) & (rows["refusals"] > 0)
    rows["note"] = notes(
        (~tested, say("No device was tested twice in the log, so the time for which a failure lay hidden is unknown.")),
        (
            only_refusals,
            say(
                "The log has refusals but no failed test. Mark the tests that found a failure as failed_test, or "
                "give demands_per_year in a test task."
            ),
        ),
        (
            tested & ~only_refusals & rows["failures_per_year"].isna(),
            say("Every test found a failure, which sets no upper limit on the rate. Test more often."),
        ),
    )
    run.warehouse.write("hidden_failure_rates", rows)


def _estimates(checks: pd.DataFrame, confidence: float) -> pd.DataFrame:
    from pipeline.engines.tasks.hidden import estimate_hidden_rates, failure_on_demand_alone, usual_interval

    group, families = pd.factorize(checks["family"])
    test, failed, refusal = (checks[name].to_numpy(bool) for name in ("test", "failed", "refusal"))
    tests, failed_tests, refusals = (np.bincount(group, rows) for rows in (test, test & failed, refusal))
    found = estimate_hidden_rates(group, checks["years"].to_numpy(float), failed, refusal)
    interval = usual_interval(group[test], checks["since_test"].to_numpy(float)[test], len(families))
    rates = np.column_stack(
        [found.shape / found.exposure, found.quantiles([(1 - confidence) / 2, (1 + confidence) / 2])]
    )
    # Refusals alone do not tell a device that seldom fails from one that is seldom called on.
    rates[(failed_tests == 0) & (refusals > 0)] = np.nan
    on_demand = failure_on_demand_alone(rates, interval, found.demands_per_year)
    return pd.DataFrame(
        {
            "family": families,
            "tests": tests,
            "failed_tests": failed_tests,
            "refusals": refusals,
            "interval_years": interval,
            **dict(zip(("failures_per_year", "rate_lower", "rate_upper"), rates.T, strict=True)),
            "rate_shape": np.where(np.isnan(rates[:, 0]), np.nan, found.shape),
            "demands_per_year": np.where((refusals > 0) & (failed_tests > 0), found.demands_per_year, np.nan),
            **dict(zip(("failure_on_demand", "on_demand_lower", "on_demand_upper"), on_demand.T, strict=True)),
        }
    )
