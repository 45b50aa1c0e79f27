"""The time value of money."""

import math


def annuity_factor(interest_rate: float, life_years: float) -> float:
    """The yearly payment that repays a sum of 1 over n years: i / (1 - (1 + i)^-n), or 1 / n with no interest."""
    if interest_rate == 0:
        return 1 / life_years
    return interest_rate / -math.expm1(-life_years * math.log1p(interest_rate))
