"""The deterministic rule that the probabilistic models replace (CPFL, technical report 16616, 6.3 and annex I)."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class RuleResult:
    expected_failures: int
    safety_units: int
    needed: int
    scrapped_per_year: float | None


def older_rule(
    failures_per_year: float,
    lead_time_years: float,
    fleet_share: float,
    life_used: float | None,
    in_repair: int = 0,
    for_works: int = 0,
    safety_units: int | None = None,
    damage_grade: float | None = None,
) -> RuleResult:
    """need = max(delta, delta + in repair - alpha + units for works), with alpha a year's failures, at least 1.

    The safety level delta, unless given, is (lead time / time between failures) x (1 - mean age / life) x the family's
    share of all units x alpha, rounded up, and at least 1. With no age the life left counts as whole.
    The units scrapped are (mean age / life) x 0.1 x the damage grade (0 to 10) x alpha.
    """
    alpha = max(1, math.floor(failures_per_year + 0.5))
    used = min(life_used or 0.0, 1.0)
    if safety_units is None:
        safety_units = math.ceil(round(lead_time_years * failures_per_year * (1 - used) * fleet_share * alpha, 9))
    delta = max(1, safety_units)
    scrapped = None if life_used is None or damage_grade is None else used * 0.1 * damage_grade * alpha
    return RuleResult(alpha, delta, max(delta, delta + in_repair - alpha + for_works), scrapped)
