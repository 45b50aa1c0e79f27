"""Small overloaded networks, worked on paper, and random ones against a linear programme."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from pipeline.engines.limits.ac_limits import AcLimits
from pipeline.engines.limits.effort import Effort
from pipeline.engines.limits.flow_bound import FlowBound
from pipeline.engines.limits.grid import Branch, Grid, Load, Source
from pipeline.engines.limits.load_flow import LoadFlow
from pipeline.engines.limits.switching import switchings

both_methods = pytest.mark.parametrize("method", [FlowBound, AcLimits])
GRID = (Source("G", "s"),)


def supply(method, grid, out=(), after_h=0):
    return method(grid, Effort(0)).supply(switchings(grid, out, after_h=after_h)[0])


def served_mw(method, grid, out=(), after_h=0):
    return supply(method, grid, out, after_h).served * grid.load_mw


def paper(*figures):
    return pytest.approx(figures, abs=2e-3)


def two_transformers(*loads):
    return Grid((Branch("T1", "s", "b", limit_mw=10), Branch("T2", "s", "b", limit_mw=10)), GRID, loads)


@both_methods
def test_the_least_important_load_is_shed_first_and_only_as_far_as_needed(method):
    grid = two_transformers(Load("pumps", "b", 6, priority=1), Load("mill", "b", 7, priority=2), Load("office", "b", 3))
    assert served_mw(method, grid) == paper(6, 7, 3)
    assert served_mw(method, grid, ["T1"]) == paper(6, 4, 0)
    violation = supply(method, grid, ["T1"]).violation
    assert (violation.kind, violation.element, violation.value) == ("loading", "T2", pytest.approx(1.6, abs=1e-4))


@both_methods
def test_loads_of_one_priority_lose_the_same_share(method):
    assert served_mw(method, two_transformers(Load("a", "b", 12), Load("c", "b", 4)), ["T1"]) == paper(7.5, 2.5)


@both_methods
def test_a_load_exactly_at_the_rating_is_carried(method):
    assert supply(method, two_transformers(Load("a", "b", 7), Load("c", "b", 3)), ["T1"]).violation is None


@both_methods
def test_room_left_by_a_whole_block_goes_to_a_lesser_load(method):
    loads = Load("a", "b", 6, priority=1), Load("c", "b", 6, priority=2, steps=2), Load("d", "b", 2, priority=3)
    assert served_mw(method, two_transformers(*loads), ["T1"]) == paper(6, 3, 1)


@both_methods
def test_a_load_that_does_not_cause_the_overload_is_kept_whatever_its_priority(method):
    branches = Branch("weak", "s", "a", 0.001j, limit_mw=2), Branch("strong", "s", "b", 0.001j, limit_mw=9)
    grid = Grid(branches, GRID, (Load("vital", "a", 5, priority=1), Load("minor", "b", 5, priority=9)))
    assert served_mw(method, grid) == paper(2, 5)


@both_methods
def test_a_healthy_feeder_takes_only_what_it_has_room_for(method):
    tie = Branch("tie", "a", "b", normally_open=True, closes_in_h=1)
    branches = Branch("A", "s", "a", limit_mw=6), Branch("B", "s", "b", limit_mw=6), tie
    grid = Grid(branches, GRID, (Load("a", "a", 4), Load("b", "b", 4)))
    assert served_mw(method, grid, ["A"], after_h=0.5) == paper(0, 4)
    assert served_mw(method, grid, ["A"], after_h=1) == paper(2, 4)
    vital = replace(grid, loads=(Load("a", "a", 4, priority=1), Load("b", "b", 4)))
    assert served_mw(method, vital, ["A"], after_h=1) == paper(4, 2)


@both_methods
def test_unequal_generators_are_both_run_to_their_limits_and_their_auxiliaries_are_kept(method):
    sources = Source("G1", "s", 3), Source("G2", "s", 8, needs_node="aux")
    grid = Grid((Branch("feed", "s", "aux"),), sources, (Load("plant", "s", 12, priority=1), Load("aux", "aux", 1)))
    assert served_mw(method, grid) == paper(10, 1)
    assert supply(method, grid).violation.value == pytest.approx(13 / 11, rel=1e-4)
    assert served_mw(method, grid, ["feed"]) == paper(3, 0)


def test_impedances_share_the_flow_so_the_ac_limit_is_below_the_flow_bound():
    # The short line takes 3/4 of the flow, and is full when the load is 8 MW.
    branches = Branch("short", "s", "b", 0.001j, limit_mw=6), Branch("long", "s", "b", 0.003j, limit_mw=6)
    grid = Grid(branches, GRID, (Load("a", "b", 11),))
    assert served_mw(FlowBound, grid) == paper(11)
    assert served_mw(AcLimits, grid) == paper(8)


def test_the_voltage_matches_the_two_bus_formula():
    p, q, r, x = 4.0, 3.0, 0.005, 0.02
    grid = Grid((Branch("line", "s", "b", complex(r, x)),), GRID, (Load("a", "b", p, 0.8),))
    flows = LoadFlow(grid, Effort(0)).solve(switchings(grid)[0], np.ones(1))
    half = 0.5 - (p * r + q * x)
    voltage = np.sqrt(half + np.sqrt(half**2 - (p**2 + q**2) * (r**2 + x**2)))
    assert flows.voltage_pu[grid.nodes["b"]] == pytest.approx(voltage, abs=1e-5)
    assert flows.branch_mva == pytest.approx([5 / voltage], rel=1e-5)
    assert flows.source_mw == pytest.approx([p + r * (5 / voltage) ** 2], rel=1e-5)


def test_a_rating_limits_the_current():
    # At unity power factor behind a reactance, V^2 = 1 - (x I)^2, and the load is V I.
    grid = Grid((Branch("T", "s", "b", 0.008j, limit_mva=12.5),), GRID, (Load("a", "b", 16),))
    assert served_mw(AcLimits, grid) == paper(12.5 * np.sqrt(1 - 0.1**2))


@pytest.mark.parametrize(("mw", "kind"), [(12, "low_voltage"), (40, "no_convergence")])
def test_load_is_shed_until_the_drop_is_ten_percent(mw, kind):
    # Through a resistance P = V (1 - V) / r: 9 MW at 0.9, and no solution above 25 MW.
    grid = Grid((Branch("line", "s", "b", 0.01),), GRID, (Load("a", "b", 5, priority=1), Load("c", "b", mw - 5)))
    found = supply(AcLimits, grid)
    assert found.violation.kind == kind
    assert found.served * grid.load_mw == paper(5, 4)


def test_a_load_that_cannot_be_split_is_not_supplied_where_the_load_flow_fails():
    found = supply(AcLimits, Grid((Branch("line", "s", "b", 0.01),), GRID, (Load("a", "b", 40, steps=1),)))
    assert (found.violation.kind, found.served[0]) == ("no_convergence", 0)


def test_a_voltage_that_is_too_high_is_not_supply():
    found = supply(AcLimits, Grid((), (Source("G", "s", voltage_pu=1.15),), (Load("a", "s", 1),)))
    assert (found.violation.kind, found.served[0]) == ("high_voltage", 0)


def random_grid(seed, loops):
    rng = np.random.default_rng(seed)
    ends = [(int(rng.integers(n)), n) for n in range(1, 8)] + [rng.choice(8, 2, replace=False) for _ in range(loops)]
    branches = [Branch(f"b{n}", f"n{a}", f"n{b}", limit_mw=rng.uniform(1, 9)) for n, (a, b) in enumerate(ends)]
    loads = [Load(f"l{n}", f"n{n}", rng.uniform(1, 4), priority=int(rng.integers(1, 4))) for n in range(1, 8)]
    return Grid(tuple(branches), (Source("G", "n0", rng.uniform(6, 20)),), tuple(loads))


def most_mw(grid, wanted):
    """The most of the wanted loads that any flow can serve. The variables are flows, the source's output and loads."""
    unit = np.eye(len(grid.nodes))
    balance = np.vstack([unit[grid.ends[1]] - unit[grid.ends[0]], unit[grid.source_nodes], -unit[grid.load_nodes]]).T
    bounds = [(-mw, mw) for mw in grid.branch_limits_mw] + [(0, mw) for mw in (*grid.source_limits_mw, *grid.load_mw)]
    worth = np.concatenate([np.zeros(len(grid.positions)), wanted])
    return -linprog(-worth, A_eq=balance, b_eq=np.zeros(len(unit)), bounds=bounds).fun


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("method", "loops"), [(FlowBound, 3), (AcLimits, 0)])
def test_each_priority_gets_all_that_a_linear_programme_can_give_it(method, loops, seed):
    grid = random_grid(seed, loops)
    served = served_mw(method, grid)
    for rank in range(3):
        assert served[grid.ranks <= rank].sum() == pytest.approx(most_mw(grid, grid.ranks <= rank), abs=5e-3)


def gauss_voltages(grid, served):
    """Another load flow, by fixed-point iteration on the impedance matrix. The source is on the first node."""
    unit = np.eye(len(grid.nodes))
    incidence = (unit[grid.ends[0]] - unit[grid.ends[1]])[:, 1:]
    impedance = np.linalg.inv(incidence.T @ np.diag([1 / b.impedance_pu for b in grid.branches]) @ incidence)
    power = served * grid.load_mw * (0.8 + 0.6j) / 0.8
    voltage = np.ones(len(power), complex)
    for _ in range(60):
        voltage = 1 - impedance @ np.conj(power / voltage)
    return np.append(1, voltage)


@pytest.mark.parametrize("seed", range(12))
def test_what_is_served_in_a_mesh_just_meets_the_limits_of_another_load_flow(seed):
    grid, rng = random_grid(seed, 2), np.random.default_rng(seed)
    branches = tuple(
        replace(b, impedance_pu=complex(*rng.uniform(0.002, 0.015, 2)), limit_mva=b.limit_mw, limit_mw=np.inf)
        for b in grid.branches
    )
    grid = Grid(branches, (Source("G", "n0"),), tuple(replace(load, power_factor=0.8) for load in grid.loads))
    served = supply(AcLimits, grid).served
    voltage = gauss_voltages(grid, served)
    drops = abs(voltage[grid.ends[0]] - voltage[grid.ends[1]])
    loading = [drop / abs(b.impedance_pu) / b.limit_mva for drop, b in zip(drops, branches, strict=True)]
    tightest = max(*loading, *(0.9 / abs(voltage[1:][served > 0])))
    assert tightest == pytest.approx(1, abs=1e-4)
