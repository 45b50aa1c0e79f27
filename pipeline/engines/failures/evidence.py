"""How the records weigh the plain hypothesis, a constant and common rate, against its alternatives."""

import numpy as np
from scipy import special

from pipeline.engines.arrays import FloatArray

LEAST_WEIGHT = 0.05
PRIOR_FAMILIES = 8  # how many families the default priors are worth, against those of the site
_LEARNING_STEPS = 15
VERY_FEW, _FEW, _MANY = 4, 10, 30  # failures
_DECISIVE_FACTOR = 0.25  # a Bayes factor below which many failures speak for the plain hypothesis
_FLOOR_RANGE = 0.1, 0.5
_LEAST_FLOOR_OF_FEW = 0.25
_STEEPNESS = 2.5


def weights(log_bayes_factors: FloatArray, priors: FloatArray, failures: FloatArray | None = None) -> FloatArray:
    """Posterior weights of the alternatives, one to a column. What a row leaves of 1 is the plain hypothesis's.

    Only the part of their joint posterior probability p that passes a floor counts: (p - floor) / (1 - floor). Records
    that do not favour them then give exactly the plain result, and strong evidence is weighed as Bayes's rule has it.
    The floor is their prior probability, unless the number of `failures` is given. With many failures it is then
    lower, and the weight rises more steeply from it until it reaches p.
    """
    chances = posterior(log_bayes_factors, priors)
    chance, floor, steepness = chances.sum(axis=1), priors.sum(), np.ones(1)
    if failures is not None:
        floor, steepness = _floor(failures, floor), np.interp(failures, [_FEW, _MANY], [1, _STEEPNESS])
    weight = np.minimum(steepness * (chance - floor) / (1 - floor), chance)
    return chances * quotient(np.where(weight < LEAST_WEIGHT, 0.0, weight), chance)[:, None]


def _floor(failures: FloatArray, prior: float) -> FloatArray:
    """Out of reach with very few failures, the prior with a few, and with many the posterior at the decisive factor."""
    odds = _DECISIVE_FACTOR * prior / (1 - prior)
    floors = 1 - 1e-9, max(prior, _LEAST_FLOOR_OF_FEW), np.clip(odds / (1 + odds), *_FLOOR_RANGE)
    return np.interp(failures, [VERY_FEW, _FEW, _MANY], floors)


def learned_priors(log_bayes_factors: FloatArray, priors: FloatArray) -> FloatArray:
    """How common each alternative is among these families: empirical Bayes, by the EM algorithm from the defaults."""
    learned = priors
    for _ in range(_LEARNING_STEPS):
        families = posterior(log_bayes_factors, learned).sum(axis=0) + PRIOR_FAMILIES * priors
        learned = families / (len(log_bayes_factors) + PRIOR_FAMILIES)
    return learned


def posterior(log_bayes_factors: FloatArray, priors: FloatArray) -> FloatArray:
    """The alternatives' probabilities by Bayes's rule."""
    largest = log_bayes_factors.max(axis=1, keepdims=True, initial=0.0)
    joint = priors * np.exp(log_bayes_factors - largest)
    return joint / (joint.sum(axis=1, keepdims=True) + (1 - priors.sum()) * np.exp(-largest))


def log_marginal(count: FloatArray, expected: FloatArray, shape: FloatArray | float) -> FloatArray:
    """ln E[r^n exp(-r m)], for n failures where m are expected at r = 1 and the factor r is gamma with mean 1.

    It is the negative binomial's log probability, less the terms that are the same under every hypothesis.
    """
    ways = special.gammaln(shape + count) - special.gammaln(shape)
    return ways - count * np.log(shape) - (shape + count) * np.log1p(expected / shape)


def quotient(numerator: FloatArray, denominator: FloatArray, otherwise: float = 0.0) -> FloatArray:
    """The ratio, or `otherwise` where the denominator is not positive."""
    out = np.full(np.broadcast(numerator, denominator).shape, otherwise)
    return np.divide(numerator, denominator, out=out, where=denominator > 0)
