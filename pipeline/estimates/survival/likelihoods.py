"""The Weibull and lognormal likelihoods, as functions of (a, b) with z = a x - b standard.

x is the centred logarithm of age. For the Weibull, a is the shape; for the lognormal it is 1 / sigma.
At a fixed a both are concave in b, whatever the censoring and truncation, so b can be profiled out safely.
Terms that depend on neither parameter (the Jacobian of the logarithm) are left to the caller.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from pipeline.estimates.survival.roots import FloatArray, falling_roots
from pipeline.estimates.survival.sample import Lives, LogSample, largest


@dataclass(frozen=True)
class Profile:
    """The log-likelihood at the best b for a given a, with its first two derivatives by a."""

    b: FloatArray
    value: FloatArray
    slope: FloatArray
    curvature: FloatArray


class Likelihood(Protocol):
    sample: LogSample

    def profile(self, a: FloatArray) -> Profile: ...

    def chord(self, a: FloatArray, level: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The least and greatest b at which the log-likelihood reaches `level`."""

    def quantile(self, share: float) -> float:
        """The z by which this share of units has failed."""


class Weibull:
    """l = d ln a - d b - exp(-b) S(a), with d failures and S(a) = sum(exp(a x_age) - exp(a x_entry))."""

    def __init__(self, lives: Lives, sample: LogSample) -> None:
        self.sample = sample
        failed = lives.group[lives.failed]
        group = np.concatenate([sample.group, failed])
        x = np.concatenate([sample.x, np.log(lives.age[lives.failed]) - sample.centre[failed]])
        sign = np.concatenate([sample.sign, np.ones(len(failed))])
        order = np.argsort(group, kind="stable")
        self._sizes = np.bincount(group, minlength=lives.groups)
        self._present = self._sizes > 0
        self._starts = (np.cumsum(self._sizes) - self._sizes)[self._present]
        # Measured from each group's oldest age, no power overflows.
        self._top = largest(group, x, lives.groups)
        self._x, self._sign = (x - self._top[group])[order], sign[order]

    def _total(self, terms: FloatArray) -> FloatArray:
        sums = np.full(len(self._sizes), np.nan)
        sums[self._present] = np.add.reduceat(terms, self._starts)
        return sums

    def profile(self, a: FloatArray) -> Profile:
        d = self.sample.failures
        terms = np.repeat(a, self._sizes)
        terms *= self._x
        np.exp(terms, out=terms)
        total, first, second = (self._total(np.multiply(terms, by, out=terms)) for by in (self._sign, self._x, self._x))
        mean = first / total
        b = np.log(total / d) + a * self._top
        return Profile(
            b=b,
            value=d * (np.log(a) - b - 1),
            slope=d * (1 / a - mean - self._top),
            curvature=-d * (1 / a**2 + second / total - mean**2),
        )

    def chord(self, a: FloatArray, level: FloatArray) -> tuple[FloatArray, FloatArray]:
        """At b = best - u the log-likelihood is lower by d (exp(u) - 1 - u), which needs no pass over the lives."""
        best = self.profile(a)
        drop = (best.value - level) / self.sample.failures
        guess = np.sqrt(2 * drop)
        above = falling_roots(lambda u: (drop + u - np.expm1(u), -np.expm1(u)), guess, low=0.0)
        below = falling_roots(lambda u: (np.expm1(u) - u - drop, np.expm1(u)), -guess, high=0.0)
        return best.b - above, best.b - below

    def quantile(self, share: float) -> float:
        return float(np.log(-np.log1p(-share)))


class Lognormal:
    """l = d ln a - (a^2 sum(x^2) + d b^2 + d ln 2 pi) / 2 + sum(sign ln Phi(b - a x)), the last over the terms."""

    def __init__(self, sample: LogSample) -> None:
        self.sample = sample
        self._last_b = np.zeros(len(sample.failures))

    def _terms(self, a: FloatArray, b: FloatArray) -> tuple[FloatArray, ...]:
        """Sums of ln S, h, h x, h', h' x and h' x^2 for the normal hazard h, over the groups still being solved."""
        sample = self.sample
        wanted = np.flatnonzero(~np.isnan(a + b)[sample.group])
        group, x, sign = sample.group[wanted], sample.x[wanted], sample.sign[wanted]
        z = a[group] * x - b[group]
        log_survival = special.log_ndtr(-z)
        hazard = np.exp(-z * z / 2 - log_survival) / np.sqrt(2 * np.pi)
        rise = sign * hazard * (hazard - z)
        hazard *= sign
        terms = (sign * log_survival, hazard, hazard * x, rise, rise * x, rise * x * x)
        return tuple(np.bincount(group, term, len(a)).astype(float) for term in terms)

    def _at(self, a: FloatArray, b: FloatArray) -> tuple[Profile, FloatArray, FloatArray]:
        """The would-be profile if b were the best, and the first two derivatives by b."""
        d, squares = self.sample.failures, self.sample.sum_of_squares
        log_survival, hazard, hazard_x, rise, rise_x, rise_xx = self._terms(a, b)
        value = d * np.log(a) - (a * a * squares + d * b * b + d * np.log(2 * np.pi)) / 2 + log_survival
        slope = d / a - a * squares - hazard_x
        curvature = -d / a**2 - squares - rise_xx + rise_x**2 / (d + rise)
        return Profile(b, value, slope, curvature), hazard - d * b, -d - rise

    def _best(self, a: FloatArray) -> tuple[Profile, FloatArray]:
        b = falling_roots(lambda b: self._at(a, b)[1:], np.where(np.isnan(a), np.nan, self._last_b))
        self._last_b = np.where(np.isnan(b), self._last_b, b)
        profile, _, curvature_in_b = self._at(a, b)
        return profile, curvature_in_b

    def profile(self, a: FloatArray) -> Profile:
        return self._best(a)[0]

    def chord(self, a: FloatArray, level: FloatArray) -> tuple[FloatArray, FloatArray]:
        best, curvature_in_b = self._best(a)
        guess = np.sqrt(2 * (level - best.value) / curvature_in_b)

        def end(side: int) -> FloatArray:
            def above_level(distance: FloatArray) -> tuple[FloatArray, FloatArray]:
                point, slope, _ = self._at(a, best.b + side * distance)
                return point.value - level, side * slope

            return best.b + side * falling_roots(above_level, guess, low=0.0)

        return end(-1), end(+1)

    def quantile(self, share: float) -> float:
        return float(special.ndtri(share))
