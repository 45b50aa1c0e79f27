"""The ages of the units in service, and the failures to come in the families that wear out."""

from dataclasses import dataclass, replace
from datetime import datetime

import pandas as pd

from pipeline.engines.spares.ageing import Forecast, renewals
from pipeline.run import Run
from schemas.units import HOURS_PER_YEAR

FORECAST_YEARS = 10

# Ages go to the month, so that the work does not grow with the fleet. The register comes first, then the survivors
# of `lifetimes`.
_AGES = """
    WITH registered AS (
        SELECT family, hours_between(commissioned, $today) / $hours_per_year AS age_years
        FROM fleet WHERE commissioned < $today AND coalesce(retired >= $today, true)
    )
    SELECT family, round(age_years * 12) / 12 AS age_years, count(*)::DOUBLE AS units
    FROM (
        FROM registered
        UNION ALL SELECT family, age_years FROM lifetimes ANTI JOIN registered USING (family) WHERE NOT failed
    ) SEMI JOIN spare_families USING (family)
    GROUP BY ALL ORDER BY ALL"""

# The time to a first repair is not a life, and says nothing of when a unit will have to be replaced.
_FITS = """
    SELECT family, basis, shape, scale_years, failures, oldest_years
    FROM life_fits SEMI JOIN spare_families USING (family)
    WHERE distribution = 'weibull' AND wear_out AND shape > 1 AND basis <> 'first_failure'"""


@dataclass(frozen=True)
class Wear:
    forecast: Forecast
    fitted_failures: int | None  # the log's failures that the fit accounts for; None if it is not from the log
    years_known: float  # until the oldest unit passes the greatest age in the fit

    def with_other_failures(self, rate: float, failures: float, exposure_years: float) -> Forecast:
        """Add, at a constant rate, what takes spares today and is not the wear that was fitted."""
        if self.fitted_failures is not None and exposure_years > 0:
            other = (failures - self.fitted_failures) / exposure_years
        else:
            other = rate - float(self.forecast.between(-1.0, 0.0))
        return replace(self.forecast, failures=self.forecast.failures + max(0.0, other) * self.forecast.years)


def today(run: Run) -> datetime:
    """Where the forecast starts: the period's end, or with no log the start of the month reported."""
    return run.period.end if run.period else datetime.fromisoformat(f"{run.month}-01")


def ages(run: Run) -> pd.DataFrame:
    """Ask for it with `run.once`."""
    return run.warehouse.frame(_AGES, today=today(run), hours_per_year=HOURS_PER_YEAR)


def wearing(run: Run) -> dict[str, Wear]:
    """By family. Ask for it with `run.once`."""
    fleets = run.once(ages).groupby("family")
    found = {}
    for fit in run.warehouse.frame(_FITS).itertuples():
        if fit.family in fleets.groups:
            age, units = fleets.get_group(fit.family)[["age_years", "units"]].to_numpy().T
            forecast = replace(renewals(fit.shape, fit.scale_years, age, units, FORECAST_YEARS), shape=fit.failures)
            fitted = None if fit.basis == "lifetimes" else fit.failures
            found[fit.family] = Wear(forecast, fitted, fit.oldest_years - age.max())
    return found
