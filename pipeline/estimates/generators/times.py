"""A unit's MTTF, MTTR and forced outage rate. Any two give the third, and they may come from several places."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincinv

from pipeline.engines.arrays import FloatArray


@dataclass(frozen=True)
class Time:
    """A mean time. If it is uncertain, the rate that it is the inverse of is Gamma(`shape`, `exposure_h`)."""

    hours: float = math.nan
    source: str | None = None
    shape: float = math.nan
    exposure_h: float = math.nan

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.hours)

    @property
    def is_uncertain(self) -> bool:
        return self.shape > 0 and self.exposure_h > 0

    @property
    def is_recorded(self) -> bool:
        """Whether it comes from the unit's own failures."""
        return self.source in ("log", "totals")

    def drawn(self, uniform: FloatArray, extra_shape: float) -> FloatArray:
        """By inversion, so that the same random numbers give like draws in every scenario."""
        if not self.is_uncertain:
            return np.full(len(uniform), self.hours)
        return self.exposure_h / np.maximum(gammaincinv(self.shape + extra_shape * self.is_recorded, uniform), 1e-300)


@dataclass(frozen=True)
class Times:
    mttf: Time = Time()
    mttr: Time = Time()
    forced_outage_rate: float = math.nan
    rate_source: str | None = None

    @classmethod
    def stated(cls, source: str, mttf_h: float, mttr_h: float, forced_outage_rate: float) -> "Times":
        return cls(Time(mttf_h, source), Time(mttr_h, source), forced_outage_rate, source)

    @property
    def count(self) -> int:
        return self.mttf.is_known + self.mttr.is_known + (not math.isnan(self.forced_outage_rate))

    @property
    def unavailability(self) -> float:
        """r / (m + r), or else the rate as given."""
        if self.mttf.is_known and self.mttr.is_known:
            return self.mttr.hours / (self.mttf.hours + self.mttr.hours)
        return self.forced_outage_rate


def settle(offers: Sequence[Times]) -> Times:
    """Take figures from the offers in turn, the repair time first, until two are known."""
    times = Times()
    for offer in offers:
        if times.count < 2 and not times.mttr.is_known and offer.mttr.is_known:
            times = replace(times, mttr=offer.mttr)
        if times.count < 2 and not times.mttf.is_known and offer.mttf.is_known:
            times = replace(times, mttf=offer.mttf)
        if times.count < 2 and math.isnan(times.forced_outage_rate):
            times = replace(times, forced_outage_rate=offer.forced_outage_rate, rate_source=offer.rate_source)
    rate, mttf, mttr = times.forced_outage_rate, times.mttf, times.mttr
    if math.isnan(rate):
        return times
    if not 0 < rate < 1 or not (mttr.hours > 0 or mttf.is_known):
        return replace(times, mttf=Time())
    # A rate that was stated is certain, and so are the times that must agree with it.
    if mttr.is_known:
        mttf = Time(mttr.hours * (1 - rate) / rate, times.rate_source)
    else:
        mttr = Time(mttf.hours * rate / (1 - rate), times.rate_source)
    return replace(times, mttf=Time(mttf.hours, mttf.source), mttr=Time(mttr.hours, mttr.source))
