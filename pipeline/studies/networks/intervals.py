"""The interval of a network's total, from its draws."""

import numpy as np

from pipeline.engines.arrays import FloatArray
from pipeline.studies.networks.blanks import has_reference_prior
from pipeline.studies.networks.case import Case
from schemas.messages import say

_ROUNDING = 1e-9


def interval(case: Case, draws: FloatArray) -> tuple[float, float]:
    """NaN for a figure that no draw moves, which is not thereby certain."""
    tail = (1 - case.settings.confidence) / 2
    lower, upper = np.quantile(draws, [tail, 1 - tail])
    return (lower, upper) if upper - lower > _ROUNDING * upper else (np.nan, np.nan)


def why_outside(case: Case, figure: float, bounds: tuple[float, float]) -> str | None:
    """The figure is failures over exposure, and a reference rate far from that pulls the posterior away from it."""
    if (figure < bounds[0] or figure > bounds[1]) and has_reference_prior(case.components).any():
        return say(
            "The records and the reference rates disagree. The figures follow the records, but the intervals and "
            "chances weigh both. See reference_comparison."
        )
    return None
