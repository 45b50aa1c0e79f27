"""Published systems, and small networks worked on paper, through a whole run."""

import random

import pytest
from pytest import approx

STEPS = ["networks", "scenarios"]
SETTINGS = "[economics]\ninterruption_cost_per_mwh = 1000\nenergy_price_per_mwh = 100"


def rows(network, header, text):
    lines = [line.split() for line in text.strip().splitlines()]
    return [
        {"network": network} | dict(zip(header.split(), (c.strip("_") for c in line), strict=True)) for line in lines
    ]


def textbook_feeder():
    """The four-lateral feeder of the distribution textbooks: fused laterals and a sectioned main."""
    lines = ["S source n0 _ _ _ _"]
    for k, (main, lateral) in enumerate([(0.2, 0.2), (0.1, 0.6), (0.3, 0.4), (0.2, 0.2)], 1):
        lines += [
            f"X{k} {'breaker' if k == 1 else 'disconnector'} n{k - 1} x{k} _ _ _",
            f"M{k} line x{k} n{k} {main} 4 0.5",
            f"F{k} fuse n{k} f{k} _ _ _",
            f"L{k} line f{k} load{k} {lateral} 2 0.5",
        ]
    return rows("feeder", "component_id kind from_node to_node active_per_year repair_h switching_h", "\n".join(lines))


COMPONENTS = [
    *textbook_feeder(),
    *rows(
        "bridge",
        "component_id kind from_node to_node availability",
        """S source in _ 1
           A other in top 0.1
           B other in bottom 0.2
           C other top out 0.44
           D other bottom out 0.98
           E other top bottom 0.71""",
    ),
    *rows(
        "plant",
        "component_id kind from_node to_node family passive_per_year repair_h"
        " maintenance_per_year maintenance_h maintenance_group",
        """G source grid _ grid 0.5 2 _ _ _
           T1 transformer grid bus transformer 0.1 100 1 20 _
           T2 transformer grid bus transformer 0.2 50 _ _ _
           C1 cable bus joint cable 0.3 10 2 4 mill
           C2 cable joint mill cable 0 _ 2 4 mill
           C3 cable bus kiln cable 0.4 5 _ _ _""",
    ),
]
LOAD_POINTS = [
    *rows(
        "feeder", "load_point node customers average_mw", "A load1 1000 5\nB load2 800 4\nC load3 700 3\nD load4 500 2"
    ),
    *rows("bridge", "load_point node customers", "out out 1"),
    *rows(
        "plant",
        "load_point node average_mw output_per_h operating_h value_per_unit interruption_cost_per_mwh",
        "mill mill 2 100 6000 30 4000\nkiln kiln 1 50 8000 10 _",
    ),
]
COMMON_MODES = "network,common_mode,component_id,failures_per_year,repair_h\nplant,fire,T1,0.01,200\nplant,fire,T2,,"
SCENARIOS = "scenario,target,field,value\n" + "\n".join(
    [
        *(f"fuses,F{k},stuck_probability,0.1" for k in (1, 2, 3, 4)),
        "wall,fire,failures_per_year,0",
        "cables,cable,repair_h,1",
        "cables,plant/C3,repair_h,2",
        "growth,A,customers,3000",
    ]
)


def studied(site, components, load_points):
    site.settings(SETTINGS)
    for name, content in zip("clms", (components, load_points, COMMON_MODES, SCENARIOS), strict=True):
        site.put(f"{name}.csv", content)
    site.run(steps=STEPS)
    assert site.rows("FROM refusals") == []
    return site


@pytest.fixture(scope="module")
def solved(new_site):
    return studied(new_site(), COMPONENTS, LOAD_POINTS)


def base(site, columns, view, network, rest=""):
    return site.rows(f"SELECT {columns} FROM {view} WHERE network = '{network}' AND scenario = 'base' {rest}")


def test_the_textbook_feeder_has_the_indices_worked_on_paper(solved):
    each = base(
        solved, "interruptions_per_year, unavailability_h", "load_point_indices", "feeder", "ORDER BY load_point"
    )
    assert each == [approx(pair) for pair in [(1.0, 1.5), (1.4, 2.65), (1.2, 3.3), (1.0, 3.6)]]
    [system] = base(solved, "saifi, saidi, caidi, caifi, asui, ens_mwh, aens_mwh, lolc", "system_indices", "feeder")
    assert system == approx((1.15, 2.58, 2.23, 1.15, 0.000294, 35.2, 0.0117, 35_200), rel=0.004)


def test_fuses_that_may_not_clear_spread_the_faults_of_other_laterals(solved):
    each = solved.rows(
        "SELECT interruptions_per_year, unavailability_h FROM load_point_indices WHERE scenario = 'fuses'"
        " ORDER BY load_point"
    )
    assert each == [approx(pair) for pair in [(1.12, 1.56), (1.48, 2.69), (1.3, 3.35), (1.12, 3.66)]]
    assert solved.rows(
        "SELECT components, modes FROM cut_sets WHERE load_point = 'A' AND cause = 'stuck_breaker' ORDER BY 1"
    ) == [(f"L{k} + F{k}", "active + stuck_breaker") for k in (2, 3, 4)]


def test_parts_with_only_an_availability_give_an_exact_one_and_no_frequency(solved):
    [(availability, rate, note)] = base(
        solved, "availability, interruptions_per_year, note", "load_point_indices", "bridge"
    )
    assert (availability, rate) == (approx(0.2637, abs=1e-4), None)
    assert "only the hours are known" in note
    assert base(solved, "saifi, caidi, ens_mwh", "system_indices", "bridge") == [(None, None, None)]


def test_cut_sets_name_their_cause_and_a_group_is_maintained_once(solved):
    found = base(
        solved,
        "cause, components, in_maintenance, interruptions_per_year, duration_h",
        "cut_sets",
        "plant",
        "AND load_point = 'mill' ORDER BY 1, 2, 3",
    )
    assert found == [
        ("common_mode", "fire", None, approx(0.01), approx(200)),
        ("maintenance", "C1", "C1", approx(2), approx(4)),
        ("overlap", "T1 + T2", "T1", approx(20 * 0.2 / 8760), approx(20 * 50 / 70)),
        ("overlap", "T1 + T2", None, approx(0.1 * 0.2 * 150 / 8760), approx(100 * 50 / 150)),
        ("passive", "C1", None, approx(0.3), approx(10)),
        ("passive", "G", None, approx(0.5), approx(2)),
    ]


def test_cut_sets_add_up_to_each_load_point_in_this_run_and_in_the_history(solved):
    for schema in ("main", "history"):
        sums = f"SELECT network, scenario, load_point, round(sum(unavailability_h), 8) FROM {schema}.{{}} GROUP BY ALL"
        assert sorted(solved.rows(sums.format("cut_sets"))) == sorted(solved.rows(sums.format("load_point_indices")))


def test_lost_output_and_energy_are_priced(solved):
    (kiln, kiln_h), (mill, mill_h) = base(
        solved, "1 - availability, unavailability_h", "load_point_indices", "plant", "ORDER BY load_point"
    )
    assert (kiln * 8760, mill * 8760) == approx((5.018, 14.018), rel=1e-3)
    output, cost = mill * 600_000 * 30 + kiln * 400_000 * 10, mill_h * 2 * 4000 + kiln_h * 1000
    assert base(solved, "lost_output_value, lolc", "system_indices", "plant") == [approx((output, cost))]
    losses = solved.rows("SELECT subject, loss_per_year, draws FROM scenario_losses WHERE scenario = 'base' ORDER BY 1")
    assert losses == [
        ("bridge", None, None),
        ("feeder", approx(35.2 * 1100), None),
        ("plant", approx(output + cost + 100 * (2 * mill_h + kiln_h)), None),
    ]


def test_an_event_that_stops_two_producers_is_one_loss_of_production(solved):
    [whole] = base(solved, "fie, die_h, fpp, ppp * 8760, icp + idp", "production_indices", "plant", "AND family ISNULL")
    assert whole == approx((4.52, 58, 3.2108, 16.018, 1), rel=2e-3)
    classes = base(solved, "family, fpp", "production_indices", "plant", "AND family NOTNULL ORDER BY 1")
    assert classes == [("cable", approx(2.7)), ("grid", approx(0.5)), ("transformer", approx(0.0108, rel=1e-3))]


def test_weak_points_are_ranked_over_all_load_points_and_add_up(solved):
    worst = base(solved, "component_id, saidi", "weak_components", "feeder", "ORDER BY rank LIMIT 2")
    assert worst == [("M1", approx(0.8)), ("M3", approx(0.3 * (4 * 1200 + 0.5 * 1800) / 3000))]
    for view in ("weak_components", "weak_families", "worst_cut_sets"):
        assert base(solved, "sum(saifi), sum(saidi_share)", view, "feeder") == [approx((3460 / 3000, 1))]
        lost = base(solved, "lost_output", "system_indices", "plant")[0][0]
        assert base(solved, "sum(lost_output), sum(share), sum(saidi)", view, "plant") == [
            (approx(lost), approx(1), None)
        ]
    assert base(solved, "components, load_points", "worst_cut_sets", "feeder", "AND rank = 1") == [("M1", 4)]


def test_a_scenario_reruns_only_the_networks_that_it_touches_and_the_narrowest_target_stands(solved):
    assert solved.rows("SELECT scenario, network FROM system_indices WHERE scenario <> 'base' ORDER BY 1") == [
        ("cables", "plant"),
        ("fuses", "feeder"),
        ("growth", "feeder"),
        ("wall", "plant"),
    ]
    assert solved.rows(
        "SELECT repair_h FROM network_components WHERE scenario = 'cables' AND kind = 'cable' ORDER BY component_id"
    ) == [(1,), (1,), (2,)]
    assert solved.value("SELECT saifi FROM system_indices WHERE scenario = 'growth'") == approx(5460 / 5000)
    assert solved.value("SELECT count(*) FROM cut_sets WHERE scenario = 'wall' AND cause = 'common_mode'") == 0


def test_shuffled_and_reversed_rows_give_the_same_figures_to_the_last_digit(solved, site):
    rng = random.Random(0)
    turned = [
        row | {"from_node": row["to_node"], "to_node": row["from_node"]} if row["to_node"] else row
        for row in COMPONENTS
    ]
    studied(site, rng.sample(turned, len(turned)), LOAD_POINTS[::-1])
    for view in ("cut_sets", "load_point_indices", "system_indices", "weak_components", "worst_cut_sets"):
        assert site.rows(f"FROM {view} ORDER BY ALL") == solved.rows(f"FROM {view} ORDER BY ALL")
