"""Fitting the model to each family's history, and the posterior of next year's rate."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pipeline.engines.arrays import BoolArray, FloatArray
from pipeline.engines.failures.change import Change, fit_change
from pipeline.engines.failures.clusters import Groups, are_clustered, find_groups, scatter
from pipeline.engines.failures.counts import Pattern
from pipeline.engines.failures.evidence import quotient
from pipeline.engines.failures.history import MONTHS_A_QUARTER, MONTHS_A_YEAR, History, totals
from pipeline.engines.failures.season import seasonal_factors
from pipeline.engines.statistics.posteriors import rate_posterior

HALF_LIFE_MONTHS = 12


@dataclass(frozen=True)
class Fit:
    """The model of each family, from the first `months` of its history."""

    months: int
    failures: FloatArray
    exposure: FloatArray  # in unit-years, each month weighed by its season
    groups: Groups
    clustered: BoolArray
    scatter: FloatArray  # variance over mean of the counts of groups
    dispersion: FloatArray  # the same of the counts of failures, at a known rate
    season: FloatArray  # twelve factors, the first for the month that follows the records
    change: Change

    def posterior(
        self, prior_mean: ArrayLike = np.nan, prior_shape: ArrayLike = np.nan
    ) -> tuple[FloatArray, FloatArray]:
        """Next year's rate, as `next_year` gives it. The prior is a reference rate, or NaN for none."""
        change = self.change.ratio, self.change.variance
        return next_year(self.failures, self.exposure, self.dispersion, *change, prior_mean, prior_shape)

    @property
    def patterned(self) -> BoolArray:
        """Whether a family's failures, at a known rate, are other than a steady Poisson process."""
        return (self.dispersion > 1) | (np.ptp(self.season, axis=1) > 0)

    def pattern(self, row: int) -> Pattern:
        groups, season = self.groups, self.season[row]
        sizes = np.empty(0, dtype=np.int64)
        if self.clustered[row]:
            own = slice(*np.searchsorted(groups.row, [row, row + 1]))
            sizes = np.bincount(groups.size[own][groups.month[own] < self.months])[1:]
        return Pattern(
            tuple(sizes.tolist()), float(self.scatter[row]), tuple(season.tolist()) if np.ptp(season) else ()
        )


def fit(history: History, months: int | None = None, groups: Groups | None = None) -> Fit:
    """Fit every family to its first `months`, a whole number of years. `groups` spares a second search of the history.

    Clusters are found first and each is counted once, so that a storm is not taken for a season or a change.
    """
    months = months or history.failures.shape[1]
    groups = groups or find_groups(history)
    failures, exposure = history.failures[:, :months], history.exposure[:, :months]
    total = failures.sum(axis=1)
    clustered = are_clustered(groups, failures, exposure)
    counts = np.where(clustered[:, None], groups.count[:, :months], failures) * (exposure > 0)
    season = seasonal_factors(counts, exposure)
    exposure = exposure * np.tile(season, months // MONTHS_A_YEAR)
    # A rate that wanders adds to the scatter over a long span, and would hide behind it.
    monthly, left = scatter(counts, exposure, clustered)
    change = fit_change(totals(counts, MONTHS_A_QUARTER) / monthly[:, None], totals(exposure, MONTHS_A_QUARTER))
    mean_size = quotient(total, groups.count[:, :months].sum(axis=1), 1.0)
    of_groups = quotient(groups.squares[:, :months].sum(axis=1), total, 1.0) + (left - 1) * mean_size
    dispersion = np.where(clustered, of_groups, left)
    # Where the rate changes, the size of its groups may too, and the recent ones say more.
    recency = 0.5 ** (np.arange(months)[::-1] / HALF_LIFE_MONTHS)
    recent_size = quotient(failures @ recency + mean_size, groups.count[:, :months] @ recency + 1)
    sizing = np.where(clustered, recent_size / mean_size, 1.0) ** change.weights.sum(axis=1)
    change = replace(change, ratio=change.ratio * sizing)
    return Fit(months, total, exposure.sum(axis=1), groups, clustered, left, dispersion, season, change)


def next_year(
    failures: ArrayLike,
    exposure: ArrayLike,
    dispersion: ArrayLike,
    ratio: ArrayLike,
    variance: ArrayLike,
    prior_mean: ArrayLike = np.nan,
    prior_shape: ArrayLike = np.nan,
) -> tuple[FloatArray, FloatArray]:
    """The shape and rate of the gamma posterior of next year's failure rate.

    Clustered records are worth failures / dispersion independent ones. Their mean rate is then multiplied by the
    `ratio` of the change, whose `variance` adds to the squared coefficient of variation.
    """
    worth = np.asarray(dispersion, dtype=float)
    level, years = rate_posterior(np.asarray(failures) / worth, np.asarray(exposure) / worth, prior_mean, prior_shape)
    widening = 1 + level * np.asarray(variance)
    return level / widening, years / widening / np.asarray(ratio)
