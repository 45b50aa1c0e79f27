"""How long load stays shed as an outage runs its course, worked on paper."""

from dataclasses import replace
from math import nan

import numpy as np
import pytest

from pipeline.engines.limits import effort
from pipeline.engines.limits.contingencies import Contingencies, Gap, Operation, Outage
from pipeline.engines.limits.flow_bound import FlowBound
from pipeline.engines.limits.grid import Branch, Grid, Load, Source


def outage(name, per_year, duration_h, **more):
    return Outage(name, per_year, per_year * duration_h, Gap(frozenset([name])), **more)


def study(grid, *outages, **operation):
    return Contingencies(grid, FlowBound, outages, Operation(**operation))


def figures(curtailments):
    [one] = curtailments
    return pytest.approx([*one.per_year, *one.hours], rel=1e-4, nan_ok=True)


def parallel(count, mw):
    branches = tuple(Branch(f"T{n}", "s", "b", limit_mw=10) for n in range(count))
    return Grid(branches, (Source("G", "s"),), (Load("a", "b", mw),))


def with_standby(grid):
    standby = Branch("standby", "s", "b", limit_mw=4, normally_open=True, closes_in_h=2)
    return replace(grid, branches=(*grid.branches, standby))


def test_a_share_of_a_load_counts_as_that_share_of_an_interruption():
    assert figures(study(parallel(2, 16), outage("T0", 0.1, 20)).singles()) == [0.1 * 6 / 16, 2 * 6 / 16]


@pytest.mark.parametrize(
    ("operation", "mwh"),
    [
        ({}, 6 * 2 + 2 * 18),
        ({"restoration": False}, 6 * 20),
        ({"close_loops": False}, 6 * 20),
        ({"exponential": True}, 6 * 40 / 22 + 2 * (20 - 40 / 22)),
    ],
)
def test_a_standby_relieves_the_overload_once_it_is_closed(operation, mwh):
    found = study(with_standby(parallel(2, 16)), outage("T0", 1, 20), **operation).singles()
    assert figures(found) == [6 / 16, mwh / 16]


def test_maintenance_closes_the_standby_beforehand():
    assert figures(study(with_standby(parallel(2, 16)), outage("T0", 1, 8, planned=True)).singles()) == [2 / 16, 1]


def test_a_load_that_was_cut_off_first_gains_hours_but_no_second_interruption():
    assert figures(study(with_standby(parallel(1, 8)), outage("T0", 1, 20)).singles()) == [0, 18 / 2]


def test_load_is_shed_while_protection_has_more_out_than_the_fault():
    fault = outage("T0", 1, 20, tripped=Gap(frozenset(["T1"])), isolation_h=3)
    assert figures(study(parallel(3, 16), fault).singles()) == [6 / 16, 3 * 6 / 16]


def test_two_outages_shed_what_neither_sheds_alone():
    both = study(parallel(3, 16), outage("T0", 2, 10), outage("T1", 3, 40))
    rate = 2 * 3 * (10 + 40) / 8760
    assert both.singles() == []
    assert figures(both.pairs()) == [rate * 6 / 16, rate * 8 * 6 / 16]


def test_maintenance_overlaps_a_failure_only_one_way_and_never_other_maintenance():
    planned = outage("T0", 2, 10, planned=True)
    rate = 2 * 10 * 3 / 8760
    assert figures(study(parallel(3, 16), planned, outage("T1", 3, 40)).pairs()) == [rate * 6 / 16, rate * 8 * 6 / 16]
    assert study(parallel(3, 16), planned, outage("T1", 3, 40, planned=True)).pairs() == []


def test_an_availability_gives_hours_and_no_frequency():
    assert figures(study(parallel(2, 16), Outage("T0", nan, 80, Gap(frozenset(["T0"])))).singles()) == [nan, 30]


def test_singles_and_pairs_add_up_to_the_expectation_over_all_states():
    down = 0.01
    grid = parallel(4, 45)  # overloaded even with nothing out
    both = study(grid, *(outage(f"T{n}", 1, down * 8760) for n in range(2)))
    exact = (1 - down) ** 2 * 5 + 2 * down * (1 - down) * 15 + down**2 * 25
    assert sum(one.hours[0] for one in both.singles() + both.pairs()) == pytest.approx(8760 * exact / 45, rel=1e-5)


def test_a_long_radial_feeder_within_its_limits_needs_one_solution(monkeypatch):
    branches = tuple(Branch(f"L{n}", f"n{n}", f"n{n + 1}", limit_mw=5) for n in range(500))
    grid = Grid(branches, (Source("G", "n0"),), (Load("a", "n500", 4),))
    monkeypatch.setattr(effort, "MOST_EFFORT", 10_000)
    outages = [outage(branch.name, 1, 1) for branch in branches]
    assert study(grid, *outages).singles() == []
    ring = replace(grid, branches=(*branches, Branch("back", "n500", "n0")))
    assert study(ring, *outages).too_many_pairs
    with pytest.raises(effort.TooMuchWorkError):
        study(ring, *outages).singles()


def test_the_order_of_the_loads_changes_nothing():
    loads = tuple(Load(name, "b", 4, steps=1) for name in "abcd")
    ahead, behind = (study(replace(parallel(2, 0), loads=loads[::s]), outage("T0", 1, 1)).singles() for s in (1, -1))
    assert ahead[0].hours.tolist() == np.flip(behind[0].hours).tolist() == [0, 0, 1, 1]
