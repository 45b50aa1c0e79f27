"""What the likelihoods need to know of each group's lives."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pipeline.estimates.survival.roots import FloatArray

IntArray = NDArray[np.intp]


@dataclass(frozen=True)
class Lives:
    """Units watched from `entry` to `age`, when they failed or were last seen working. Groups count from 0."""

    group: IntArray
    age: FloatArray
    failed: NDArray[np.bool_]
    entry: FloatArray

    @property
    def groups(self) -> int:
        return int(self.group.max()) + 1

    def total(self, values: NDArray) -> FloatArray:
        """The sum of one value a unit, for each group."""
        return np.bincount(self.group, values, self.groups).astype(float)

    def spread(self, among: NDArray[np.bool_]) -> FloatArray:
        """Oldest less youngest age of the chosen units of each group."""
        group, age = self.group[among], self.age[among]
        return largest(group, age, self.groups) + largest(group, -age, self.groups)


@dataclass(frozen=True)
class LogSample:
    """Lives on the scale x = ln(age) - centre, where a group's centre is the mean logarithm of its ages at failure.

    The terms (`group`, `x`, `sign`) are the survival probabilities in the likelihood: a censored age multiplies it
    (sign +1) and a late entry divides it (sign -1).
    """

    failures: FloatArray
    centre: FloatArray
    sum_of_squares: FloatArray
    group: IntArray
    x: FloatArray
    sign: FloatArray

    @classmethod
    def of(cls, lives: Lives) -> "LogSample":
        # A unit last seen at the age at which it entered tells nothing, and may be of age zero.
        watched = lives.failed | (lives.age > lives.entry)
        log_age = np.log(np.where(watched, lives.age, 1.0))
        failures = lives.total(lives.failed)
        centre = lives.total(log_age * lives.failed) / np.maximum(failures, 1)
        x = log_age - centre[lives.group]
        censored, late = watched & ~lives.failed, watched & (lives.entry > 0)
        return cls(
            failures=failures,
            centre=centre,
            sum_of_squares=lives.total(x * x * lives.failed),
            group=np.concatenate([lives.group[censored], lives.group[late]]),
            x=np.concatenate([x[censored], np.log(lives.entry[late]) - centre[lives.group[late]]]),
            sign=np.repeat([1.0, -1.0], [censored.sum(), late.sum()]),
        )


def largest(group: IntArray, values: FloatArray, groups: int) -> FloatArray:
    """The largest value of each group; minus infinity for an empty one."""
    result = np.full(groups, -np.inf)
    np.maximum.at(result, group, values)
    return result
