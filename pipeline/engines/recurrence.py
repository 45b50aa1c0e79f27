"""Failures that recur on repairable assets: the mean cumulative function, the power law, and a year's cost."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pipeline.engines.arrays import FloatArray, IntArray
from pipeline.engines.survival.roots import solve_decreasing

SHAPES = 0.05, 20.0  # beyond these there is no fit
FEWEST_ASSETS_FOR_ROBUST = 3
MOST_BINS = 24


@dataclass(frozen=True)
class Histories:
    """Assets, numbered from 0, each watched over windows of age in which its events fell.

    An event's `value` is 1 to count failures, or what it cost.
    """

    window_asset: IntArray
    window_start: FloatArray
    window_end: FloatArray
    event_asset: IntArray
    event_age: FloatArray
    event_value: FloatArray

    @property
    def assets(self) -> int:
        return int(self.window_asset.max()) + 1

    def at_risk(self, ages: FloatArray) -> IntArray:
        """The assets that were watched at each age."""
        opened = np.searchsorted(np.sort(self.window_start), ages, "right")
        return opened - np.searchsorted(np.sort(self.window_end), ages, "left")


@dataclass(frozen=True)
class MeanCumulative:
    mean: FloatArray
    standard_error: FloatArray

    def interval(self, confidence: float, assets: int) -> tuple[FloatArray, FloatArray]:
        """Bounds on the logarithmic scale. The variance is one between assets, so it has `assets` - 1 degrees."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            spread = special.stdtrit(assets - 1, (1 + confidence) / 2) * self.standard_error / self.mean
            factor = np.where((self.mean > 0) & (assets >= FEWEST_ASSETS_FOR_ROBUST), np.exp(spread), np.nan)
            return self.mean / factor, self.mean * factor


def mean_cumulative(histories: Histories, ages: FloatArray) -> MeanCumulative:
    """Nelson's estimate at rising `ages`: the sum of value / r over the events so far, r being the assets at risk.

    The variance is Lawless and Nadeau's: the sum over assets of (sum of (own value - mean value) / r) squared.
    """
    order = np.argsort(histories.event_age, kind="stable")
    age, asset = histories.event_age[order], histories.event_asset[order]
    at_risk = np.maximum(histories.at_risk(age), 1)
    steps = histories.event_value[order] / at_risk
    mean = np.concatenate([[0], np.cumsum(steps)])
    shared = np.concatenate([[0], np.cumsum(steps / at_risk)])
    opens = np.searchsorted(age, histories.window_start, "left")
    closes = np.searchsorted(age, histories.window_end, "right")
    reached = np.searchsorted(age, ages, "right")
    own, variance = np.zeros(histories.assets), np.zeros(len(ages))
    for at, (first, last) in enumerate(zip([0, *reached[:-1]], reached, strict=True)):
        own += np.bincount(asset[first:last], steps[first:last], len(own))
        expected = shared[np.minimum(closes, last)] - shared[np.minimum(opens, last)]
        variance[at] = np.square(own - np.bincount(histories.window_asset, expected, len(own))).sum()
    return MeanCumulative(mean[reached], np.sqrt(variance))


@dataclass(frozen=True)
class PowerLaw:
    """An asset's expected total by age t is (t / scale) ** shape."""

    shape: float
    shape_lower: float
    shape_upper: float
    scale: float

    def total(self, ages: FloatArray) -> FloatArray:
        return (ages / self.scale) ** self.shape


def fit_power_law(histories: Histories, confidence: float) -> PowerLaw | None:
    """Maximum likelihood over each asset's own windows, with events weighted by their values; None if there is none.

    The shape's interval is the wider of two: the likelihood's, widened where events cluster in age, and the sandwich
    estimate over assets, which allows for assets that differ.
    """
    oldest = histories.window_end.max()
    edges = np.array([histories.window_start, histories.window_end]) / oldest
    log_edges = np.log(np.where(edges > 0, edges, 1))
    value, log_age = histories.event_value, np.log(histories.event_age / oldest)
    total = value.sum()

    def integrals(shape: float, power: int) -> FloatArray:
        at_start, at_end = edges**shape * log_edges**power
        return at_end - at_start

    def score(shapes: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The profile likelihood's derivative for each event, and its slope."""
        exposure, first, second = (integrals(shapes[0], power).sum() for power in range(3))
        centre = first / exposure
        return mean_log_age + 1 / shapes - centre, centre**2 - second / exposure - 1 / shapes**2

    if total <= 0:
        return None
    mean_log_age = value @ log_age / total
    [shape] = solve_decreasing(score, np.ones(1), *SHAPES, last_step=1e-7)
    if not SHAPES[0] < shape < SHAPES[1]:
        return None
    exposure, first, second = (integrals(shape, power) for power in range(3))
    level, centre = total / exposure.sum(), first.sum() / exposure.sum()
    information = second.sum() / exposure.sum() - centre**2 + 1 / shape**2  # the variance of the log of an event's age
    if not information > 0:
        return None

    dispersion = _dispersion(histories.event_age / oldest, value, edges, shape)
    margin = special.ndtri((1 + confidence) / 2) * np.sqrt(dispersion / (total * information))
    if (assets := histories.assets) >= FEWEST_ASSETS_FOR_ROBUST:
        scores = np.bincount(histories.event_asset, value * (log_age - mean_log_age), assets)
        scores -= level * np.bincount(histories.window_asset, first - centre * exposure, assets)
        error = np.sqrt(scores @ scores * assets / (assets - 1)) / (total * information)
        margin = max(margin, special.stdtrit(assets - 1, (1 + confidence) / 2) * error)
    factor = np.exp(min(margin / shape, 10))
    return PowerLaw(shape, shape / factor, shape * factor, oldest * level ** (-1 / shape))


def _dispersion(age: FloatArray, value: FloatArray, edges: FloatArray, shape: float) -> float:
    """Variance over mean of the values summed in bins of age: at least that of independent events."""
    independent = value @ value / value.sum()
    bins = min(len(age) // 5, MOST_BINS)
    if bins < 5:
        return independent
    cuts = np.linspace(edges.min() ** shape, 1, bins + 1)
    powers = edges**shape
    expected = np.diff(_sum_of_minima(powers[1], cuts) - _sum_of_minima(powers[0], cuts))
    expected *= value.sum() / expected.sum()
    observed = np.histogram(np.clip(age**shape, cuts[0], 1), cuts, weights=value)[0]
    seen = expected > 1e-9 * value.sum()
    pearson = (np.square(observed - expected)[seen] / expected[seen]).sum()
    return max(independent, pearson / max(seen.sum() - 2, 1))


def _sum_of_minima(values: FloatArray, limits: FloatArray) -> FloatArray:
    """For each limit, the sum of min(value, limit)."""
    values = np.sort(values)
    below = np.searchsorted(values, limits)
    return np.concatenate([[0], np.cumsum(values)])[below] + limits * (len(values) - below)


def compound_interval(
    mean: FloatArray, relative_variance: FloatArray, confidence: float
) -> tuple[FloatArray, FloatArray]:
    """Bounds of a sum of costs, as the quantiles of the gamma distribution with its mean and variance / mean ** 2."""
    lower, upper = (special.gammaincinv(1 / relative_variance, (1 + side * confidence) / 2) for side in (-1, 1))
    return lower * mean * relative_variance, upper * mean * relative_variance
