"""The checks on a generator's counters."""

from pipeline.engines.generation.counters import Counters
from schemas.messages import say

# Counters are often typed in whole hours.
_SLACK_H = 1.0


def inconsistency(counters: Counters) -> str | None:
    """Why the counters cannot all be true, or None if they can."""
    if counters.start_failures > counters.starts:
        return say(
            "There {failed:is|are} {failed:.0f} failed {failed:start|starts} in {starts:.0f} "
            "{starts:start|starts}. Count the failed ones among the starts.",
            failed=counters.start_failures,
            starts=counters.starts,
        )
    if counters.service_h > counters.available_h + _SLACK_H:
        return say(
            "The {service:,.0f} h in service exceed the {available:,.0f} h available, which must include them.",
            service=counters.service_h,
            available=counters.available_h,
        )
    if counters.available_h + counters.forced_outage_h > counters.observed_h + _SLACK_H:
        return say(
            "The available and forced hours add up to {hours:,.0f} h, and the period has {period:,.0f} h. "
            "Mend the counters, or [period] in confia.toml.",
            hours=counters.available_h + counters.forced_outage_h,
            period=counters.observed_h,
        )
    if counters.source == "totals" and counters.running_failures and not counters.service_h:
        return say("There are failures in service and no hours in service. Give service_h.")
    return None
