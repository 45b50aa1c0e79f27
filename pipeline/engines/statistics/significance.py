"""Significance tests on arrays, and the false discovery rate."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pipeline.engines.arrays import FloatArray


def q_values(p_values: ArrayLike) -> FloatArray:
    """Benjamini and Hochberg's adjusted p-values.

    Flagging the tests with q <= a keeps the expected share of false alarms under a. A NaN is no test.
    """
    p = np.asarray(p_values, dtype=float)
    tested = ~np.isnan(p)
    q = p.copy()
    # scipy.stats has this too, but importing it takes longer than the estimates of a small log.
    largest_first = np.flatnonzero(tested)[np.argsort(-p[tested])]
    ranks = np.arange(len(largest_first), 0, -1)
    q[largest_first] = np.minimum.accumulate(np.clip(p[largest_first], 0, 1) * len(ranks) / ranks)
    return q


def excess_p_value(failures: ArrayLike, total: ArrayLike, share: ArrayLike) -> FloatArray:
    """P(X >= failures) for X binomial: a part with this share of the exposure, in a whole with `total` failures.

    Conditioning on the total removes the unknown common rate. NaN where the part is all or none of the exposure.
    """
    count, whole, part = (np.asarray(values, dtype=float) for values in (failures, total, share))
    part = np.where((part > 0) & (part < 1 - 1e-9), part, np.nan)
    tail = special.betainc(np.where(count > 0, count, 1), np.maximum(whole - count + 1, 1), part)
    return np.where((count > 0) | np.isnan(part), tail, 1.0)


def laplace(failures: FloatArray, sum_of_shares: FloatArray) -> FloatArray:
    """U = (sum(u) - n / 2) / sqrt(n / 12), u being the share of the time observed that had passed at each failure."""
    return (sum_of_shares - failures / 2) / np.sqrt(failures / 12)


def two_sided_normal(statistic: FloatArray) -> FloatArray:
    """The two-sided p-value of a standard normal statistic."""
    return 2 * special.ndtr(-np.abs(statistic))


def crow_amsaa(
    failures: FloatArray, sum_of_logs: FloatArray, confidence: float
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """The exponent n / W of a power-law process, its bounds, and the two-sided p-value of an exponent of 1.

    W = -sum(ln u), and the true exponent times W is a gamma variable of shape n.
    """
    w = np.where(sum_of_logs < 0, -sum_of_logs, np.nan)
    counts, place = np.unique(failures, return_inverse=True)
    lower, upper = (special.gammaincinv(counts, (1 + side * confidence) / 2)[place] / w for side in (-1, +1))
    return failures / w, lower, upper, 2 * np.minimum(special.gammainc(failures, w), special.gammaincc(failures, w))
