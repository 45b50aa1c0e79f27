"""How much of a repair falls in the hours when a unit is wanted, from the lengths of its logged calls."""

from dataclasses import dataclass

import numpy as np

from pipeline.engines.arrays import FloatArray


@dataclass(frozen=True)
class Calls:
    """Equally likely lengths of a unit's calls, and of its rests in reserve, each over their mean."""

    call_lengths: tuple[float, ...]
    rest_lengths: tuple[float, ...]
    run_before_failure: float  # the mean time for which the unit had run when it failed, over a call's mean length

    @property
    def share_at_start(self) -> float:
        """The share of the failures that come as a call begins, the others coming at any time in it.

        Those others have run for E[D^2] / 2 E[D] on average, for calls of length D.
        """
        return max(1 - 2 * self.run_before_failure / float(np.mean(np.square(self.call_lengths))), 0.0)

    def share_wanted(self, call_h: float, rest_h: float, mttr_h: FloatArray) -> FloatArray:
        """The share of the forced hours in which the unit is wanted, for calls and rests of these mean lengths.

        It is the chance that an exponential repair ends during a call. If one outlasts a call with the chance d and a
        rest with the chance t, that is (1 - d) / (1 - d t) from the start of a call. For calls and rests of
        exponential length the result is the demand factor of IEEE 762.
        """
        in_call, in_rest = (
            _ends_within(self.call_lengths, call_h / mttr_h),
            _ends_within(self.rest_lengths, rest_h / mttr_h),
        )
        from_start = in_call / (in_call + in_rest - in_call * in_rest)
        outlasts_remainder = in_call * mttr_h / call_h
        from_within = 1 - outlasts_remainder * (1 - (1 - in_rest) * from_start)
        return self.share_at_start * from_start + (1 - self.share_at_start) * from_within


def _ends_within(lengths: tuple[float, ...], repairs: FloatArray) -> FloatArray:
    """The chance that a repair ends within a spell whose mean length is that of so many `repairs`."""
    return -np.expm1(-np.multiply.outer(repairs, lengths)).mean(axis=-1)
