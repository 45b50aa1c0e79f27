"""A generator's counters over the period, and the indices that IEEE 762 defines on them."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pipeline.engines.arrays import FloatArray
from pipeline.engines.generation.calls import Calls
from pipeline.engines.generation.states import DutyCycle

_FEWEST_FAILED_STARTS = 3


@dataclass(frozen=True)
class Counters:
    """A unit's starts, failures and hours. NaN stands for a figure that is not known.

    `failed_restarts` are the failed starts that only prolonged an outage.
    """

    source: Literal["log", "totals"]
    starts: float
    start_failures: float
    running_failures: float
    service_h: float
    available_h: float
    forced_outage_h: float
    observed_h: float
    dispersion: float  # of the repair times, as `posteriors.repair_dispersion` gives it
    planned_outage_h: float = math.nan
    equivalent_derated_h: float = 0.0
    service_derated_h: float = 0.0
    failed_restarts: float = 0
    failed_starts_from_rest: float = 0  # logged ones that came more than a day after any outage
    unknown_durations: float = 0
    logged_running_h: float = math.nan
    unmeasured_deratings: float = 0  # those with no end, or no capacity to give their depth
    calls: Calls | None = None  # where the log shows enough of them

    @property
    def failures(self) -> float:
        return self.running_failures + self.start_failures - self.failed_restarts

    @property
    def repairs(self) -> float:
        return self.failures - self.unknown_durations

    @property
    def reserve_h(self) -> float:
        return max(self.available_h - self.service_h, 0)

    @property
    def mttf_h(self) -> float:
        return _ratio(self.service_h, self.failures) or math.nan

    @property
    def mttr_h(self) -> float:
        return _ratio(self.forced_outage_h, self.repairs)

    def forced_outage_rate(self, factor: float = 1.0) -> float:
        """FOH / (FOH + SH). Here and below, `factor` multiplies the forced hours, for the ends of an interval."""
        forced = self._forced_h * factor
        return _ratio(forced, forced + self.service_h)

    def eford(self, factor: float = 1.0) -> float:
        """(f FOH + equivalent forced derated hours in service) / (SH + f FOH), for the demand factor f."""
        demanded = self._forced_h * factor
        if demanded:
            demanded *= float(self.demand_factor(self.mttr_h if self.repairs else math.inf))
        return _ratio(demanded + self.service_derated_h, self.service_h + demanded)

    def demand_factor(self, mttr_h: ArrayLike) -> FloatArray:
        """f = (1/r + 1/T) / (1/r + 1/T + 1/D), the share of the forced hours in which the unit is wanted.

        T is the reserve hours for each attempted start, and D the service hours for each successful one.
        """
        if not self.reserve_h:
            return np.ones(np.shape(mttr_h))
        recalled = 1 / np.asarray(mttr_h, float) + self.starts / self.reserve_h
        released = _ratio(self.starts - self.start_failures, self.service_h)
        return recalled / np.where(recalled + released > 0, recalled + released, np.nan)

    def out_when_called(self, mttf_h: ArrayLike, mttr_h: ArrayLike) -> FloatArray:
        """f r / (m + f r): the chance of being fully out when wanted, at this duty.

        f comes from the logged calls. Without them it is the demand factor, which gives EFORd less the deratings.
        """
        repair_h, attempts = np.asarray(mttr_h, float), self.starts - self.failed_restarts
        if self.calls and self.reserve_h and self.service_h and attempts > self.failures:
            # A start that ends in no failure ends in a release, and there is one of those for each call.
            call_h, rest_h = self.service_h / (attempts - self.failures), self.reserve_h / attempts
            wanted_h = self.calls.share_wanted(call_h, rest_h, repair_h) * repair_h
        else:
            wanted_h = self.demand_factor(repair_h) * repair_h
        return wanted_h / (np.asarray(mttf_h, float) + wanted_h)

    @property
    def reserve_is_unlogged(self) -> bool:
        """Whether many of the unit's outages are failed starts from rest, though it is never shown in reserve."""
        return not self.reserve_h and self.failed_starts_from_rest >= max(_FEWEST_FAILED_STARTS, self.failures / 10)

    def eaf(self, factor: float = 1.0) -> float:
        """(SH + reserve hours - equivalent derated hours) / period hours."""
        unplanned_h = self.available_h + self._forced_h
        period_h = unplanned_h if math.isnan(self.observed_h) else self.observed_h
        # More forced hours for each hour available must still fit in the same period.
        fitted = _ratio(unplanned_h, self.available_h + self._forced_h * factor) if unplanned_h else 1
        return _ratio(max(self.available_h - self.equivalent_derated_h, 0) * fitted, period_h)

    def duty(self, count_twice: bool) -> DutyCycle | None:
        """The duty cycle, or None unless the unit both ran and stood in reserve, with starts between."""
        starts = self.starts - self.failed_restarts
        if not (starts and self.reserve_h and self.service_h):
            return None
        at_start = (self.start_failures - self.failed_restarts) / self.failures if self.failures else 0.0
        return DutyCycle(
            self.reserve_h / starts, self.service_h / starts, at_start, 1.0 if count_twice else 1 - at_start
        )

    def without(self, hours: float, at_start: bool) -> "Counters":
        """The counters without one outage. Its hours become reserve, or service if the unit has no reserve."""
        return replace(
            self,
            start_failures=self.start_failures - at_start,
            running_failures=self.running_failures - (not at_start),
            forced_outage_h=max(self.forced_outage_h - hours, 0),
            available_h=self.available_h + hours,
            service_h=self.service_h + (0 if self.reserve_h else hours),
        )

    @property
    def _forced_h(self) -> float:
        """The forced outage hours, or NaN if no failure has a recorded length."""
        return math.nan if self.failures and not self.repairs else self.forced_outage_h


def _ratio(above: float, below: float) -> float:
    return above / below if below > 0 else math.nan
