"""The rows of `generator_states` and `generator_transitions`."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pipeline.engines import markov
from pipeline.engines.arrays import FloatArray
from pipeline.engines.generation.states import FOUR_STATES
from pipeline.engines.generation.units import Unit
from pipeline.estimates.generators.generator import Generator
from schemas.units import HOURS_PER_YEAR


class Model(NamedTuple):
    name: str
    states: Sequence[str]
    lost_share: FloatArray
    probability: FloatArray
    rates: FloatArray | None

    def state_rows(self) -> Iterator[dict[str, object]]:
        leaving = np.full(len(self.states), math.nan) if self.rates is None else self.rates.sum(axis=1)
        for state, lost, chance, rate in zip(self.states, self.lost_share, self.probability, leaving, strict=True):
            yield {
                "model": self.name,
                "state": state,
                "lost_share": lost,
                "probability": chance,
                "frequency_per_year": chance * rate * HOURS_PER_YEAR,
                "duration_h": 1 / rate if rate else math.nan,
            }

    def transition_rows(self) -> Iterator[dict[str, object]]:
        if self.rates is not None:
            for left, entered in np.argwhere(self.rates > 0):
                yield {
                    "model": self.name,
                    "from_state": self.states[left],
                    "to_state": self.states[entered],
                    "rate_per_h": self.rates[left, entered],
                }


def models(generator: Generator) -> Iterator[Model]:
    """The two-state and derated models cover the time in service or on forced outage, and four states add reserve."""
    times = generator.times
    if math.isnan(times.unavailability):
        return
    unit = Unit.two_state(1.0, times.unavailability, generator.mttr_h)
    yield Model("two_state", ("up", "down"), unit.lost_mw, unit.probability, unit.rates)
    if generator.duty:
        rates = generator.duty.rates(times.mttf.hours, times.mttr.hours)
        yield Model("four_state", FOUR_STATES, np.array([0.0, 1, 0, 1]), markov.stationary(rates), rates)
    if generator.levels:
        unit = generator.levels.with_outages(times.unavailability, generator.mttr_h)
        names = ("up", *(f"derated_{level}" for level in range(1, len(unit.lost_mw) - 1)), "down")
        yield Model("derated", names, unit.lost_mw, unit.probability, unit.rates)
