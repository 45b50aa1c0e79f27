"""The minimal cut sets of all load points at once: which outages, whom they interrupt and what ends the wait."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pipeline.engines.network.graph import Footprint
from pipeline.engines.network.model import BoolArray, FloatArray, IntArray, Network, Rules, TooManyCutSetsError
from pipeline.engines.network.outages import NONE, Cause, Outages
from pipeline.engines.network.overlaps import MAX_TRIALS, Combination, minimal_overlaps
from pipeline.engines.network.spans import Areas, Spans, each_of, either
from pipeline.engines.network.supply import Effect, Supply

MAX_CUT_SETS = 1_000_000
MAX_ORDER = 3
UNTIL_REPAIR = np.inf


class Curtailment(NamedTuple):
    """A share of one load that stays connected during some outages, but cannot be carried."""

    outages: tuple[int, ...]  # none for load that is shed all year
    load_point: int
    share: float
    wait_h: float = UNTIL_REPAIR  # when it ends
    start_h: float = 0.0
    interrupts: bool = True  # false where it only prolongs an interruption that is counted already


@dataclass(frozen=True)
class CutSets:
    """An outage whose load points wait for different things is one row for each kind of wait."""

    cause: IntArray
    members: IntArray  # MAX_ORDER outages to a row, any maintenance first, filled out with NONE
    stuck: IntArray  # the row of the breaker that fails to open, or NONE
    share: FloatArray  # the chance that it sticks, or the share of the load that is shed; otherwise 1
    wait_h: FloatArray  # for switching, or UNTIL_REPAIR
    start_h: FloatArray  # 0 but for load that is shed once a tie has closed
    interrupts: BoolArray
    area: IntArray
    areas: Areas

    def __len__(self) -> int:
        return len(self.cause)

    @cached_property
    def order(self) -> IntArray:
        return (self.members != NONE).sum(axis=1)

    def with_curtailments(self, rows: Sequence[Curtailment], outages: Outages, position: IntArray) -> "CutSets":
        rows = [row for row in rows if row.share > 0 and row.wait_h > row.start_h]
        members = _planned_first(padded([row.outages for row in rows]), outages)
        singles = [(at, at + 1) for at in position.tolist()]
        return CutSets(
            np.append(self.cause, np.full(len(rows), Cause.LIMIT)),
            np.concatenate([self.members, members]),
            np.append(self.stuck, np.full(len(rows), NONE)),
            np.append(self.share, [row.share for row in rows]),
            np.append(self.wait_h, [row.wait_h for row in rows]),
            np.append(self.start_h, [row.start_h for row in rows]),
            np.append(self.interrupts, np.array([row.interrupts for row in rows], bool)),
            np.append(self.area, len(self.areas.sets) + np.array([row.load_point for row in rows], np.int64)),
            Areas([*self.areas.sets, *singles], self.areas.positions),
        )


@dataclass(frozen=True)
class Groups:
    """Outages that have the same effect with every tie closed, such as those in series or in one zone."""

    of_outage: IntArray
    effects: list[Effect]
    overlaps: dict[Combination, Spans]


def group_outages(supply: Supply, outages: Outages, rules: Rules) -> Groups:
    numbers: dict[Effect, int] = {}
    stage = supply.graph.last_stage
    group = [numbers.setdefault(supply.effect(footprint, stage), len(numbers)) for footprint in outages.isolated]
    effects = list(numbers)
    return Groups(np.array(group, np.int64), effects, minimal_overlaps(supply, effects, rules.order))


def find_cut_sets(network: Network, supply: Supply, outages: Outages, groups: Groups) -> CutSets:
    rows = _single_outages(supply, outages) + _stuck_breakers(network, supply, outages)
    outage, stuck, wait_h, sets = zip(*rows, strict=True) if rows else ((), (), (), ())
    singles = np.full((len(rows), MAX_ORDER), NONE)
    singles[:, 0] = outage
    members, overlap = _spelt_out(groups, outages)
    breaker = np.concatenate([np.array(stuck, np.int64), np.full(len(members), NONE)])
    cause = np.append(outages.cause[singles[:, 0]], np.full(len(members), Cause.OVERLAP))
    return CutSets(
        np.where(breaker == NONE, cause, Cause.STUCK_BREAKER),
        np.concatenate([singles, members]),
        breaker,
        np.where(breaker == NONE, 1.0, network.components.stuck_probability[breaker]),
        np.concatenate([wait_h, np.full(len(members), UNTIL_REPAIR)]),
        np.zeros(len(cause)),
        np.ones(len(cause), bool),
        np.concatenate([np.arange(len(rows)), len(rows) + overlap]),
        Areas([*sets, *groups.overlaps.values()], supply.loads),
    )


_Row = tuple[int, int, float, Spans]  # outage, stuck breaker, wait, load points


def _single_outages(supply: Supply, outages: Outages) -> list[_Row]:
    """Those interrupted come back in waves: when the fault is isolated, as ties close, and after the repair."""
    rows: list[_Row] = []
    closing_h, last = supply.graph.closing_h.tolist(), supply.graph.last_stage
    planned = (outages.cause == Cause.MAINTENANCE).tolist()
    for outage, (tripped, isolated, isolation_h) in enumerate(
        zip(outages.tripped, outages.isolated, outages.isolation_h.tolist(), strict=True)
    ):
        stranded = supply.lost(isolated, last)
        if stranded:
            rows.append((outage, NONE, UNTIL_REPAIR, stranded))
        waiting = stranded if planned[outage] else supply.lost(tripped, 0)
        stage = 0
        while waiting != stranded:
            wait_h = max(isolation_h, closing_h[stage])
            while stage < last and closing_h[stage + 1] <= wait_h:
                stage += 1
            still = stranded if stage == last else supply.lost(isolated, stage)
            if still != waiting and wait_h > 0:
                rows.append((outage, NONE, wait_h, either(waiting, still)))
            waiting, stage = still, stage + 1
    return rows


def _stuck_breakers(network: Network, supply: Supply, outages: Outages) -> list[_Row]:
    """Load points that the normal trip spares need no tie, so they are back as soon as the fault is isolated."""
    graph = supply.graph
    exits = defaultdict(list)
    for breaker in np.flatnonzero(
        graph.closed & graph.protective & (network.components.stuck_probability > 0)
    ).tolist():
        near, far = graph.trip_part[[graph.near[breaker], graph.far[breaker]]].tolist()
        exits[near].append((breaker, far))
        exits[far].append((breaker, near))
    if not exits:
        return []
    faults: dict[Footprint, list[int]] = defaultdict(list)
    for outage in np.flatnonzero(outages.trips & (outages.isolation_h > 0)).tolist():
        faults[outages.tripped[outage]].append(outage)
    if sum(len(exits[zone]) for tripped in faults for zone in tripped) > MAX_TRIALS:
        raise TooManyCutSetsError
    rows: list[_Row] = []
    for tripped, among in faults.items():
        usual = supply.lost(tripped, 0)
        for breaker, beyond in (way for zone in tripped for way in exits[zone]):
            if more := either(supply.lost((*tripped, beyond), 0), usual):
                rows += [(outage, breaker, outages.isolation_h[outage], more) for outage in among]
            if len(rows) > MAX_CUT_SETS:
                raise TooManyCutSetsError
    return rows


def _spelt_out(groups: Groups, outages: Outages) -> tuple[IntArray, IntArray]:
    """Every choice of one outage from each group of an overlap, and the number of that overlap."""
    overlaps = padded(list(groups.overlaps))
    sizes = np.append(np.bincount(groups.of_outage, minlength=len(groups.effects)), 1)  # NONE is a group of one
    listed = np.append(np.argsort(groups.of_outage, kind="stable"), NONE)
    if sizes[overlaps].prod(axis=1, dtype=float).sum() > MAX_CUT_SETS:
        raise TooManyCutSetsError
    overlap, choice = each_of(sizes[overlaps].prod(axis=1))
    members = np.empty((len(overlap), MAX_ORDER), np.int64)
    for column, group in enumerate(overlaps[overlap].T):
        choice, within = np.divmod(choice, sizes[group])
        members[:, column] = listed[(np.cumsum(sizes) - sizes)[group] + within]
    members = _planned_first(members, outages)
    planned = outages.planned(members)
    same_piece = (outages.unit[members[:, 1:]] == outages.unit[members[:, :1]]) & (members[:, 1:] != NONE)
    # Two planned outages are not let overlap, and what is out for maintenance cannot fail.
    possible = ~planned[:, 1] & ~(planned[:, 0] & same_piece.any(axis=1))
    return members[possible], overlap[possible]


def padded(combinations: Sequence[Combination]) -> IntArray:
    rows = [members + (NONE,) * (MAX_ORDER - len(members)) for members in combinations]
    return np.array(rows, np.int64).reshape(-1, MAX_ORDER)


def _planned_first(members: IntArray, outages: Outages) -> IntArray:
    later = np.where(members == NONE, 2, ~outages.planned(members))
    return np.take_along_axis(members, np.lexsort((members, later), axis=1), axis=1)
