"""One generator in one scenario: its figures settled, and the unit that the adequacy methods see."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from pipeline.engines.generation.states import Duty
from pipeline.engines.generation.units import Unit
from pipeline.engines.markov import FloatArray
from pipeline.estimates.generators.counters import Counters
from pipeline.estimates.generators.times import Time, Times, settle
from pipeline.estimates.posteriors import JEFFREYS_SHAPE, repair_shape
from schemas.messages import InputError, say

Row = Mapping[str, Any]  # of `records.gather`, with NaN for every blank
TIMES = ("mttf_h", "mttr_h", "forced_outage_rate")
_DERATING = ("derated_mw", "derated_probability", "derated_duration_h")


@dataclass(frozen=True, eq=False)
class Generator:
    """`levels` is its derated model for a capacity of 1. One with a `fault` has no figures."""

    asset_id: str
    plant: str
    system: str | None
    capacity_mw: float
    out_of_service: bool
    origin: str
    counters: Counters | None = None
    times: Times = field(default_factory=Times)
    is_typed: bool = False  # whether any of its times was typed, in the tables or in a scenario
    duty: Duty | None = None
    levels: Unit | None = None
    unavailability: float = math.nan
    fault: str | None = None

    @property
    def mttr_h(self) -> float | None:
        return self.times.mttr.hours if self.times.mttr.hours > 0 else None

    @property
    def is_uncertain(self) -> bool:
        return (
            self.mttr_h is not None
            and self.times.mttf.is_known
            and (self.times.mttf.is_uncertain or self.times.mttr.is_uncertain)
        )

    def unit(self) -> Unit:
        if self.levels is None:
            return Unit.two_state(self.capacity_mw, self.unavailability, self.mttr_h)
        return self.levels.rated(self.capacity_mw).with_outages(self.unavailability, self.mttr_h)

    def drawn_unavailability(self, uniform: FloatArray) -> FloatArray:
        """U for each column of two rows of uniform numbers, one for the failure rate and one for the repair time."""
        mttf, mttr = self.times.mttf.drawn(uniform[0]), self.times.mttr.drawn(uniform[1])
        return self.duty.unavailability(mttf, mttr) if self.duty else mttr / (mttf + mttr)


def build(row: Row, base: Row, count_twice: bool, excluded: tuple[float, bool] | None = None) -> Generator:
    """`row` is `base` as a scenario left it. `excluded` is the length and kind of an outage to leave out."""
    identity: dict[str, Any] = {
        "asset_id": row["asset_id"],
        "plant": row["plant"],
        "system": _text(row["system"]),
        "capacity_mw": row["capacity_mw"],
        "out_of_service": row["out_of_service"] == 1,
        "origin": _text(row["origin"]) or "",
    }
    counters = _counters(row)
    if counters and excluded:
        counters = counters.without(*excluded)
    if counters and (impossible := counters.impossibility()):
        identity["origin"] = _text(row["counters_origin"]) or ""
        return Generator(**identity, fault=impossible)
    typed = Times.stated("typed", *(base[name] for name in TIMES))
    changed = Times.stated("scenario", *(math.nan if row[name] == base[name] else row[name] for name in TIMES))
    stated_rate = not math.isnan(typed.forced_outage_rate)
    times = settle([typed, _recorded(counters), *([] if stated_rate else _borrowed(row, counters))])
    try:
        times = _under_scenario(times, changed)
        levels = _levels(row, times)
    except InputError as error:
        return Generator(**identity, fault=str(error))
    # A scenario keeps the model that the unit has in base, or a better MTTF could come out as a worse unit.
    duty = counters.duty(count_twice) if counters and typed.count < 2 and not stated_rate else None
    if not (times.mttf.is_known and times.mttr.hours > 0):
        duty = None
    return Generator(
        **identity,
        counters=counters,
        times=times,
        is_typed=typed.count + changed.count > 0,
        duty=duty,
        levels=levels,
        unavailability=float(duty.unavailability(times.mttf.hours, times.mttr.hours)) if duty else times.unavailability,
    )


def _text(value: object) -> str | None:
    return value if isinstance(value, str) else None


def _counters(row: Row) -> Counters | None:
    if not _text(row["source"]):
        return None
    given = {counter.name: row[counter.name] for counter in fields(Counters)[1:]}
    known = {name: value for name, value in given.items() if not math.isnan(value) or name == "observed_h"}
    return Counters(row["source"], **known)


def _recorded(counters: Counters | None) -> Times:
    if counters is None or not counters.failures:
        return Times()
    shape = float(repair_shape(counters.repairs, counters.dispersion))
    return Times(
        Time(counters.mttf_h, counters.source, counters.failures + JEFFREYS_SHAPE, counters.service_h),
        Time(counters.mttr_h, counters.source, shape, shape * counters.mttr_h),
    )


def _borrowed(row: Row, counters: Counters | None) -> list[Times]:
    """What stands in for records with no failure, so that a unit which has not failed yet is not taken for perfect."""
    shape, hours = row["family_repair_shape"], row["family_mttr_h"]
    sources = ["reference" if row[f"family_{of}_source"] == "reference" else "family" for of in ("rate", "repair")]
    offers = [
        Times(
            Time(row["family_mttf_h"], sources[0], row["family_rate_shape"], row["family_rate_h"]),
            Time(hours, sources[1], shape, shape * hours),
        )
    ]
    if counters and counters.service_h:
        mttf = Time(counters.service_h / JEFFREYS_SHAPE, "posterior", JEFFREYS_SHAPE, counters.service_h)
        offers.append(Times(mttf, Time(row["plant_mttr_h"], "plant", 1.0, row["plant_mttr_h"])))
    if counters and not counters.failures and counters.forced_outage_h:
        # An outage from before the period is all that the records hold, and it must not be forgotten.
        offers.insert(0, Times(forced_outage_rate=counters.forced_outage_rate()))
    return offers


def _under_scenario(times: Times, changed: Times) -> Times:
    if (
        changed.count == 1
        and math.isnan(changed.forced_outage_rate)
        and not times.mttr.is_known
        and not math.isnan(times.forced_outage_rate)
    ):
        raise InputError(
            say("The unit has only a forced outage rate, which one time cannot change. Set both mttf_h and mttr_h.")
        )
    return settle([changed, times]) if changed.count else times


def _levels(row: Row, times: Times) -> Unit | None:
    """A derating that was typed comes before those of the log."""
    lost_mw, probability, mean_h = (row[name] for name in _DERATING)
    if lost_mw == 0 or probability == 0 or not times.unavailability < 1:
        return None
    if math.isnan(lost_mw) and math.isnan(probability):
        return row["levels"] if isinstance(row["levels"], Unit) else None
    if math.isnan(lost_mw) or math.isnan(probability):
        raise InputError(say("A derated state needs both derated_mw and derated_probability."))
    if not lost_mw < row["capacity_mw"]:
        raise InputError(say("derated_mw is the capacity lost, and must be less than capacity_mw."))
    if probability + times.unavailability > 1 + 1e-9:
        raise InputError(say("derated_probability and the forced outage rate add up to more than 1."))
    unit = Unit.two_state(1.0, times.unavailability, times.mttr.hours if times.mttr.hours > 0 else None)
    return unit.derated(lost_mw / row["capacity_mw"], probability, mean_h if mean_h > 0 else None)
