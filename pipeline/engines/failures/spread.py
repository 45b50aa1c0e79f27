"""How much the assets of a family differ, and each one's rate shrunk towards the family's.

The rates are Gamma(k, k / mu), so an asset with n failures in T years has Gamma(k + n, k / mu + T). That is averaged
over k, of which an infinite value means that the assets are alike.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pipeline.engines.arrays import FloatArray, IntArray
from pipeline.engines.failures.evidence import log_marginal, quotient, weights

SHAPES = 2.0 ** np.arange(-2, 7)
_PRIORS = 0.5 * np.array([1, 2, 3, 3, 3, 3, 2, 2, 1]) / 20
_MEAN_STEPS = 3
_SIGNIFICANCE = 0.02
_LEAST_LOG_VARIANCE = 0.01  # repairs that took exactly as long do so by rounding


@dataclass(frozen=True)
class Spread:
    """Rates as multiples of the family's. A variance is a squared coefficient of variation."""

    relative_rate: FloatArray  # of each asset
    variance: FloatArray  # of each asset's relative rate
    family_variance: FloatArray  # between the assets of each family
    weight: FloatArray  # for each family, that its assets differ


def fit_spread(family: IntArray, failures: FloatArray, exposure: FloatArray, families: int) -> Spread:
    """One entry for each asset. `exposure` may be in any unit that is the same within a family."""

    def by_family(values: FloatArray) -> FloatArray:
        return np.bincount(family, values, minlength=families).astype(float)

    failures = np.where(exposure > 0, failures, 0.0)
    total = by_family(failures)
    expected = exposure * quotient(total, by_family(exposure))[family]
    log_factors, levels = np.empty((2, families, len(SHAPES)))
    for column, shape in enumerate(SHAPES):
        level = np.ones(families)
        for _ in range(_MEAN_STEPS):
            trust = shape / (shape + expected * level[family])
            level = quotient(by_family(trust * failures), by_family(trust * expected), 1.0)
        due = expected * level[family]
        likelihood = by_family(log_marginal(failures, due, shape)) + total * (np.log(level) + 1)
        # Integrating over mu rewards the hypothesis that leaves it less certain.
        log_factors[:, column] = likelihood + np.log(quotient(total, by_family(due * shape / (due + shape)), 1.0)) / 2
        levels[:, column] = level
    several = by_family(np.sign(exposure)) > 1
    weight = weights(log_factors, _PRIORS, total) * several[:, None]

    mean = 1 - weight.sum(axis=1)[family]
    square = mean.copy()
    for shape, chance, level in zip(SHAPES, weight.T, levels.T, strict=True):
        own = (shape + failures) / (shape / level[family] + expected)
        mean += chance[family] * own
        square += chance[family] * own**2 * (1 + 1 / (shape + failures))
    return Spread(mean, np.maximum(square / mean**2 - 1, 0), weight @ (1 / SHAPES), weight.sum(axis=1))


def shrunk_repair_times(
    family: IntArray, repairs: FloatArray, log_total: FloatArray, log_squares: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Each asset's mean repair time over its family's, and the variance of that ratio; NaN where assets are alike.

    The logarithms of the times are given by their count, sum and sum of squares. A one-way analysis of variance says
    whether the assets differ, and Buhlmann's credibility says how far each is believed.
    """

    def by_family(values: FloatArray) -> FloatArray:
        return np.bincount(family, values).astype(float)[family]

    total, assets, own = by_family(repairs), by_family(np.sign(repairs)), quotient(log_total, repairs)
    gap = own - quotient(by_family(log_total), total)
    within = np.maximum(quotient(by_family(log_squares - log_total * own), total - assets), _LEAST_LOG_VARIANCE)
    between = quotient(by_family(repairs * gap**2), assets - 1)
    differ = special.fdtrc(assets - 1, total - assets, between / within) < _SIGNIFICANCE
    usual_repairs = quotient(total - quotient(by_family(repairs**2), total), assets - 1)
    spread = np.maximum(quotient(between - within, usual_repairs), 0)
    credibility = repairs * spread / (repairs * spread + within)
    ratio = np.exp(credibility * gap)
    ratio *= quotient(total, by_family(repairs * ratio))
    return np.where(differ, ratio, np.nan), np.where(differ, (1 - credibility) * spread, np.nan)
