"""The load shed in each outage and each pair of outages, beyond what they disconnect."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from math import inf, isnan, nan
from typing import Protocol

import numpy as np

from pipeline.engines.limits.effort import Effort
from pipeline.engines.limits.grid import Flags, Floats, Grid
from pipeline.engines.limits.shedding import SLIVER, Supply, Violation
from pipeline.engines.limits.switching import Switching, is_radial, switchings
from schemas.units import HOURS_PER_YEAR

MOST_PAIRS = 5_000  # of distinct gaps
_SOLUTIONS_PER_SWITCHING = 3  # what finding the live part of the grid costs


@dataclass(frozen=True)
class Gap:
    """The part of a grid that is out."""

    components: frozenset[str] = frozenset()
    nodes: frozenset[str] = frozenset()

    def __or__(self, other: "Gap") -> "Gap":
        return Gap(self.components | other.components, self.nodes | other.nodes)


@dataclass(frozen=True)
class Outage:
    """One way of being out. Where only an availability is known, `per_year` is NaN."""

    name: str  # outages of one name exclude each other
    per_year: float
    hours: float  # in a year
    gap: Gap
    tripped: Gap = Gap()  # what protection takes out as well, until `isolation_h`
    isolation_h: float = 0.0
    planned: bool = False


@dataclass(frozen=True, eq=False)
class Curtailment:
    """What limits add to each load's interruptions and hours a year. A share of a load counts as that share."""

    outages: tuple[int, ...]  # none for the normal state
    per_year: Floats
    hours: Floats
    shed_mw: float  # at the worst moment
    violation: Violation


@dataclass(frozen=True)
class Operation:
    restoration: bool = True  # whether ties may be closed at all
    close_loops: bool = True
    exponential: bool = False  # whether switching times are means


class Solver(Protocol):
    def supply(self, switching: Switching) -> Supply: ...


@dataclass(frozen=True, eq=False)
class _State:
    connected: Flags
    shed: Floats  # the share of each load that is connected and not served
    violation: Violation | None


class Contingencies:
    """Outages of one grid, each distinct state solved once."""

    def __init__(
        self, grid: Grid, method: Callable[[Grid, Effort], Solver], outages: Sequence[Outage], operation: Operation
    ) -> None:
        self.grid, self.outages, self.operation = grid, outages, operation
        self._effort = Effort(len(grid.branches))
        self._solver = method(grid, self._effort)
        self._supplies: dict[bytes, Supply] = {}
        self._states: dict[tuple[Gap, float], _State] = {}
        self._tie_times = sorted({grid.branches[tie].closes_in_h for tie in grid.ties}) if operation.restoration else []
        self._normal = self._state(Gap(), -inf)
        # Losing part of a tree that is within its limits can only lighten the rest.
        self._secure = not (self._tie_times or self._normal.violation) and is_radial(grid, switchings(grid)[0])
        self._gaps = len({outage.gap for outage in outages})

    @property
    def too_many_pairs(self) -> bool:
        return not self._secure and self._gaps * (self._gaps - 1) // 2 > MOST_PAIRS

    def singles(self) -> list[Curtailment]:
        """The normal state, which lasts all year, and then each outage alone."""
        if self._secure:
            return []
        self._effort.spend(self._gaps * _SOLUTIONS_PER_SWITCHING)
        shed = self._normal.shed
        found = [self._curtailment((), np.zeros_like(shed), shed * HOURS_PER_YEAR, self._normal)]
        found += [self._single(n) for n in range(len(self.outages))]
        return [one for one in found if one]

    def pairs(self) -> list[Curtailment]:
        """What two outages shed together and neither sheds alone, with every tie available."""
        if self._secure:
            return []
        found = []
        for (i, first), (j, second) in combinations(enumerate(self.outages), 2):
            if first.name == second.name or (first.planned and second.planned):
                continue
            both = self._state(first.gap | second.gap, inf)
            if both.violation:
                alone = self._state(first.gap, inf).shed + self._state(second.gap, inf).shed
                extra = _beyond(both.shed, alone - np.minimum(alone, self._state(Gap(), inf).shed))
                per_year, hours = _overlap(first, second)
                found.append(self._curtailment((i, j), extra * per_year, extra * hours, both))
        return [one for one in found if one]

    def _single(self, n: int) -> Curtailment | None:
        """A load that the outage also disconnects has had its interruption counted, and gains only hours."""
        outage, worst = self.outages[n], self._normal
        hours, deepest = np.zeros((2, len(self.grid.loads)))
        spared, most_mw = np.ones(len(self.grid.loads), dtype=np.bool_), -1.0
        for share, state in self._stages(outage):
            extra = _beyond(state.shed, self._normal.shed)
            hours += extra * share * outage.hours
            deepest, spared = np.maximum(deepest, extra), spared & state.connected
            if extra.any() and (mw := float(extra @ self.grid.load_mw)) > most_mw:
                worst, most_mw = state, mw
        return self._curtailment((n,), deepest * spared * outage.per_year, hours, worst)

    def _stages(self, outage: Outage) -> Iterator[tuple[float, _State]]:
        """The states that an outage passes through, as the fault is isolated and ties close, and their shares of it."""
        if outage.planned or isnan(outage.per_year):
            yield 1.0, self._state(outage.gap, inf)
            return
        repair_h = outage.hours / outage.per_year
        times = sorted({0.0, outage.isolation_h, *(h for h in self._tie_times if h > outage.isolation_h)})
        elapsed = [h / (h + repair_h) if self.operation.exponential else min(h / repair_h, 1.0) for h in times]
        for start_h, (before, after) in zip(times, pairwise([*elapsed, 1.0]), strict=True):
            if after > before and start_h < outage.isolation_h:
                yield after - before, self._state(outage.gap | outage.tripped, -inf)
            elif after > before:
                yield after - before, self._state(outage.gap, start_h)

    def _state(self, gap: Gap, after_h: float) -> _State:
        """The best way to run the grid with the ties that can be closed in `after_h`."""
        after_h = max((h for h in self._tie_times if h <= after_h), default=-inf)
        if (gap, after_h) not in self._states:
            self._effort.spend(_SOLUTIONS_PER_SWITCHING)
            tried = []
            for way in switchings(self.grid, gap.components, gap.nodes, after_h)[: 1 + self.operation.close_loops]:
                if way.key not in self._supplies:
                    self._supplies[way.key] = self._solver.supply(way)
                supply = self._supplies[way.key]
                tried.append(_State(way.connected, way.connected - supply.served, supply.violation))
                if supply.violation is None:
                    break
            self._states[gap, after_h] = min(tried, key=self._shed_by_rank)
        return self._states[gap, after_h]

    def _shed_by_rank(self, state: _State) -> list[float]:
        mw = self.grid.load_mw
        return np.round(np.bincount(self.grid.ranks, state.shed * mw) / (mw.sum() or 1.0), 5).tolist()

    def _curtailment(self, outages: tuple[int, ...], rate: Floats, hours: Floats, state: _State) -> Curtailment | None:
        if state.violation is None or not hours.any():
            return None
        return Curtailment(outages, rate, hours, float(state.shed @ self.grid.load_mw), state.violation)


def _beyond(shed: Floats, counted: Floats) -> Floats:
    return np.where(shed - counted > SLIVER, shed - counted, 0.0)


def _overlap(first: Outage, second: Outage) -> tuple[float, float]:
    """How often, and for how many hours a year, both are out. Maintenance is never begun during a failure."""
    if isnan(first.per_year + second.per_year):
        return nan, first.hours * second.hours / HOURS_PER_YEAR
    begun = first.hours * second.per_year * (not second.planned) + second.hours * first.per_year * (not first.planned)
    per_year = begun / HOURS_PER_YEAR
    return per_year, per_year / (first.per_year / first.hours + second.per_year / second.hours)
