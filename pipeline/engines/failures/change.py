"""Next year's rate, averaged over a constant rate, a trend, a step and a rate that wanders.

Arrays have a row for each family and a column for each quarter. A rate is a multiple of the family's mean over the
records, so `expected`, the failures that a constant rate would give, has the same row sums as `counts`.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.engines.arrays import BoolArray, FloatArray, IntArray
from pipeline.engines.failures.evidence import VERY_FEW, learned_priors, log_marginal, posterior, quotient, weights
from pipeline.engines.failures.history import totals
from pipeline.engines.statistics.posteriors import JEFFREYS_SHAPE

QUARTERS_A_YEAR = 4


@dataclass(frozen=True)
class Trend:
    """A log-linear rate over the last `years`, constant before them, with a normal prior on its yearly slope."""

    prior: float
    slope: float
    deviation: float
    years: float = np.inf


# Rising trends have more weight, since equipment ages. The last is wear that has set in lately.
TRENDS = (
    Trend(0.12, 0.14, 0.07),
    Trend(0.07, -0.14, 0.07),
    Trend(0.04, 0.0, 0.3),
    Trend(0.05, 0.2, 0.1, years=4),
)
# A step is a clear fall, a clear rise, or of any size. Were it only the last, a site's large steps would be taken to
# imply as many small ones among its steady families. These are the first two's mean logarithms of after over before.
_CLEAR_STEPS, _CLEAR_STEP_DEVIATION = (-1.0, 1.0), 0.45
_STEP_PRIORS = 0.04, 0.04, 0.02
_SHORTEST_FALL = 3  # in quarters, since orders that are still to be entered look like a shorter one
_DRIFT_PRIORS = 0.1, 0.02, 0.05  # a walk, good and bad quarters, and good and bad years
KINDS = ("trend", "step", "drift")
PRIORS = np.array([*(trend.prior for trend in TRENDS), *_STEP_PRIORS, *_DRIFT_PRIORS])
_FIRST_OF_KIND = [0, len(TRENDS), len(TRENDS) + len(_STEP_PRIORS)]
FURTHER_CHANGE, SITE_WANDER = 0.15, 0.5  # as coefficients of variation
LEVEL_SHAPE = 1.5  # of the gamma prior of a rate on either side of a step
_WALKS = np.array([0.15, 0.4, 1.0]) ** 2  # variances of a year's move in the logarithm of the rate
_SWINGS = np.array([3.0, 12.0, 50.0])  # gamma shapes of the factor of a quarter or a year
_SHOWING_FACTOR = 2.0  # the Bayes factor from which a family's records show a change
_NEWTON_STEPS, _SETTLED = 20, 1e-3


@dataclass(frozen=True)
class Change:
    ratio: FloatArray  # next year's rate over the mean of the records
    variance: FloatArray  # what change adds to the squared coefficient of variation of that rate
    weights: FloatArray  # a column for each of KINDS
    shown: BoolArray  # whether the family's own records show a change, and it has most of the weight
    slope: FloatArray  # if it is a trend: of the logarithm of the rate, in a year
    step_quarter: IntArray  # if it is a step: the likeliest first quarter of the new rate


@dataclass(frozen=True)
class _Hypotheses:
    """A column for each: its log Bayes factor against a constant rate, and next year's mean and mean square."""

    log_factor: FloatArray
    mean: FloatArray
    square: FloatArray

    def averaged(self, log_priors: FloatArray | None = None) -> "_Hypotheses":
        """The columns as one. They are equally likely unless their priors are given."""
        joint = self.log_factor + (-np.log(self.log_factor.shape[1]) if log_priors is None else log_priors)
        largest = joint.max(axis=1, keepdims=True)
        weight = np.exp(joint - largest)
        total = weight.sum(axis=1, keepdims=True)
        mean, square = ((weight * moment).sum(axis=1, keepdims=True) / total for moment in (self.mean, self.square))
        return _Hypotheses(largest + np.log(total), mean, square)


def _with_doubt(log_factor: FloatArray, mean: FloatArray, relative_variance: FloatArray) -> _Hypotheses:
    return _Hypotheses(log_factor, mean, mean**2 * (1 + relative_variance))


def _side_by_side(*parts: _Hypotheses) -> _Hypotheses:
    return _Hypotheses(*(np.hstack([getattr(part, name) for part in parts]) for name in vars(parts[0])))


def fit_change(counts: FloatArray, exposure: FloatArray) -> Change:
    """Weigh each kind of change by its marginal likelihood, and by how common it is among these families.

    The counts are taken as Poisson.
    """
    total = counts.sum(axis=1, keepdims=True)
    expected = total * quotient(exposure, exposure.sum(axis=1, keepdims=True))
    level_variance = 1 / (total + JEFFREYS_SHAPE)
    constant = log_marginal(total, total, LEVEL_SHAPE)
    trends, slopes = zip(*(_trend(counts, expected, level_variance, trend) for trend in TRENDS), strict=True)
    steps, step_quarter = _steps(counts, expected, constant)
    drifts = _walk(counts, expected, constant), *(_swings(counts, expected, span) for span in (1, QUARTERS_A_YEAR))
    kinds = _side_by_side(*trends, steps, *(drift.averaged() for drift in drifts))

    priors = learned_priors(kinds.log_factor[total[:, 0] > VERY_FEW], PRIORS)
    # In less than two years a season can pass for a change, so those failures count for less.
    evidence = total[:, 0] * np.minimum((exposure > 0).sum(axis=1) / (2 * QUARTERS_A_YEAR), 1) ** 2
    # So do those that speak for a fall, since a false one leaves a stock short.
    chances = posterior(kinds.log_factor, priors)
    evidence /= np.where((chances * (kinds.mean - 1)).sum(axis=1) < 0, 2, 1)
    weight = weights(kinds.log_factor, priors, evidence)
    plain = 1 - weight.sum(axis=1)
    mean = plain + (weight * kinds.mean).sum(axis=1)
    square = plain * (1 + level_variance[:, 0]) + (weight * kinds.square).sum(axis=1)
    variance = np.where(plain < 1, np.maximum(square / mean**2 - 1 - level_variance[:, 0], 0), 0)
    # A rate that has changed may change again, and where many of the site's rates wander, so may any
    # whose own records do not rule that out.
    wandering = max((priors - PRIORS)[_FIRST_OF_KIND[-1] :].sum(), 0.0)
    variance += (FURTHER_CHANGE * (1 - plain)) ** 2 + wandering * chances.sum(axis=1) * SITE_WANDER**2
    by_kind = np.add.reduceat(weight, _FIRST_OF_KIND, axis=1)
    slope = quotient((weight[:, : len(TRENDS)] * np.transpose(slopes)).sum(axis=1), by_kind[:, 0])
    favoured = kinds.averaged(np.log(priors / priors.sum())).log_factor[:, 0] > np.log(_SHOWING_FACTOR)
    return Change(mean, variance, by_kind, favoured & (plain < 0.5), slope, step_quarter)


def _trend(
    counts: FloatArray, expected: FloatArray, level_variance: FloatArray, prior: Trend
) -> tuple[_Hypotheses, FloatArray]:
    """A trend and its likeliest slope, by Laplace's approximation.

    It is carried to the middle of the year after the family's last exposure, and no further.
    """
    total = counts.sum(axis=1, keepdims=True)
    share = np.where(total > 0, quotient(expected, total), 1 / counts.shape[1])
    last = counts.shape[1] - np.argmax(share[:, ::-1] > 0, axis=1, keepdims=True)
    years = np.clip((np.arange(counts.shape[1]) + 0.5 - last) / QUARTERS_A_YEAR, -prior.years, 0) - 0.5
    moment, precision = (counts * years).sum(axis=1, keepdims=True), prior.deviation**-2
    slope = move = np.zeros_like(total)
    for _ in range(_NEWTON_STEPS):
        slope = slope + move
        tilted = share * np.exp(slope * years)
        mass = tilted.sum(axis=1, keepdims=True)
        centre = (tilted * years).sum(axis=1, keepdims=True) / mass
        spread = (tilted * (years - centre) ** 2).sum(axis=1, keepdims=True) / mass
        information = total * spread + precision
        move = np.clip((moment - total * centre - precision * (slope - prior.slope)) / information, -0.3, 0.3)
        if np.abs(move * np.sqrt(information)).max() < _SETTLED:
            break
    log_factor = slope * moment - total * np.log(mass)
    log_factor -= (precision * (slope - prior.slope) ** 2 + np.log(information / precision)) / 2
    log_variance = np.minimum(centre**2 / information, 1.0)
    relative_variance = np.exp(log_variance) * (1 + level_variance) - 1
    return _with_doubt(log_factor, 1 / mass, relative_variance), slope[:, 0]


def _steps(counts: FloatArray, expected: FloatArray, constant: FloatArray) -> tuple[_Hypotheses, IntArray]:
    """A clear fall, a clear rise and a step of any size, at the start of any watched quarter; and the likeliest one.

    For the last, the rates before and after are unrelated gamma variables. The others reweigh its posterior of the
    logarithm of their ratio, taken as normal, by a normal prior of their own.
    """
    before, due_before = counts.cumsum(axis=1) - counts, expected.cumsum(axis=1) - expected
    after, due_after = (np.cumsum(figure[:, ::-1], axis=1)[:, ::-1] for figure in (counts, expected))
    log_factor = log_marginal(before, due_before, LEVEL_SHAPE) + log_marginal(after, due_after, LEVEL_SHAPE) - constant
    possible = (expected > 0) & (due_before > 0) | ~expected.any(axis=1, keepdims=True)
    quarters_after = np.cumsum(expected[:, ::-1] > 0, axis=1)[:, ::-1]
    possible &= (after >= due_after) | (quarters_after >= _SHORTEST_FALL)
    possible[:, 0] |= ~possible.any(axis=1)
    log_priors = np.where(possible, -np.log(possible.sum(axis=1, keepdims=True)), -np.inf)
    mean, variance = (LEVEL_SHAPE + after) / (LEVEL_SHAPE + due_after), 1 / (LEVEL_SHAPE + after)

    # The logarithm of a Gamma(a, b) variable has about the mean ln((a - 1/2) / b) and the variance 1 / (a - 1/2).
    shape_before, shape_after = LEVEL_SHAPE - 0.5 + before, LEVEL_SHAPE - 0.5 + after
    size = np.log(shape_after / (LEVEL_SHAPE + due_after) * (LEVEL_SHAPE + due_before) / shape_before)
    share_after = shape_before / (shape_before + shape_after)  # of the variance of the size
    precision, any_precision, clear_precision = (
        shape_after * share_after,
        (LEVEL_SHAPE - 0.5) / 2,
        _CLEAR_STEP_DEVIATION**-2,
    )
    combined = precision + clear_precision - any_precision
    common = log_factor + (np.log(precision * clear_precision / (combined * any_precision)) - precision * size**2) / 2
    narrowed = variance * (1 - share_after * (1 - precision / combined))
    kinds = []
    for usual in _CLEAR_STEPS:
        revised = (precision * size + clear_precision * usual) / combined
        factor = common + (combined * revised**2 - clear_precision * usual**2) / 2
        moved = mean * np.exp(share_after * (revised - size) + (narrowed - variance) / 2)
        kinds.append(_with_doubt(factor, moved, narrowed))
    kinds.append(_with_doubt(log_factor, mean, variance))
    return _side_by_side(*(kind.averaged(log_priors) for kind in kinds)), np.argmax(log_factor + log_priors, axis=1)


def _walk(counts: FloatArray, expected: FloatArray, constant: FloatArray) -> _Hypotheses:
    """A random walk, followed by a gamma filter: each watched quarter keeps the mean and adds to the variance."""
    shape = np.full((len(counts), len(_WALKS)), LEVEL_SHAPE)
    mean, log_factor = np.ones_like(shape), -constant * np.ones_like(shape)
    for count, due in zip(counts.T[:, :, None], expected.T[:, :, None], strict=True):
        log_factor += log_marginal(count, due * mean, shape) + count * np.log(mean)
        mean = (shape + count) / (shape / mean + due)
        # The floor keeps a long silence from leaving a rate that no later failure could raise.
        shape = np.maximum(1 / (1 / (shape + count) + (due > 0) * _WALKS / QUARTERS_A_YEAR), JEFFREYS_SHAPE)
    # The mean of a walk over a year has a third of the variance of its end.
    return _with_doubt(log_factor, mean, 1 / shape + _WALKS / 3)


def _swings(counts: FloatArray, expected: FloatArray, quarters: int) -> _Hypotheses:
    """Good and bad spells about a steady mean: each span of so many quarters has a factor of its own."""
    count, due = totals(counts, quarters)[:, None], totals(expected, quarters)[:, None]
    total, shape = counts.sum(axis=1, keepdims=True), _SWINGS[:, None]
    information = (due * shape / (due + shape)).sum(axis=2)
    log_factor = log_marginal(count, due, shape).sum(axis=2) + total
    log_factor += np.log((total + LEVEL_SHAPE) / (information + LEVEL_SHAPE)) / 2
    relative_variance = 1 / (information + JEFFREYS_SHAPE) + quarters / QUARTERS_A_YEAR / _SWINGS
    return _with_doubt(log_factor, np.ones_like(log_factor), relative_variance)
