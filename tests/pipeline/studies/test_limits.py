"""A small overloaded network from the inbox to the indices, worked on paper."""

import pytest

COMPONENTS = """\
network,component_id,kind,from_node,to_node,passive_per_year,repair_h,capacity_mw,rating_mva,impedance_percent,\
voltage_kv,resistance_ohm
plant,G,source,hv,,0,,,,,,
plant,T1,transformer,hv,lv,0.1,100,8,,,,
plant,T2,transformer,hv,lv,0,,8,,,,
rated,G,source,hv,,0,,,,,,
rated,A,transformer,hv,lv,0.1,100,,10,8,,
rated,B,transformer,hv,lv,0,,,10,8,,
rural,G,source,a,,0,,,,,10,
rural,near,line,a,b,1,5,,,,,0.1
rural,far,line,a,b,0,,,,,,1
small,G,source,a,,0,,3,,,,
plain,G,source,a,,1,2,,,,,
no-kv,G,source,a,,0,,,,,,
no-kv,L,line,a,b,0,,,,,,1
two-kv,G,source,a,,0,,,,,10,
two-kv,L,line,a,b,0,,,,,20,1
no-ohm,G,source,a,,0,,,,,10,
no-ohm,L,line,a,b,0,,,,,,1
no-ohm,M,line,a,b,0,,,,,,
no-z,G,source,a,,0,,,,,10,
no-z,L,line,a,b,0,,,,,,1
no-z,T,transformer,b,c,0,,,10,,,
no-mw,G,source,a,,0,,3,,,,
bus,G,source,a,,0,,,,,,
bus,BAR,bus,a,,0,,3,,,,
"""
LOAD_POINTS = """\
network,load_point,node,customers,average_mw,priority,power_factor
plant,pumps,lv,1,6,1,
plant,mill,lv,1,7,2,
plant,office,lv,2,3,,
rated,all,lv,1,16,,1
rural,town,b,1,40,,1
small,all,a,1,4,,
plain,all,a,1,4,,
no-kv,all,b,1,1,,
two-kv,all,b,1,1,,
no-ohm,all,b,1,1,,
no-z,all,c,1,1,,
no-mw,all,a,1,,,
bus,all,a,1,1,,
"""
SETTINGS = """
[economics]
interruption_cost_per_mwh = 1000
[limits]
enabled = true
transformer_loading = 1.25
x_over_r = 1e6
"""


def filled(site, settings):
    site.settings(settings).put("components.csv", COMPONENTS)
    site.put("loads.csv", LOAD_POINTS)
    site.put("scenarios.csv", "scenario,target,field,value\nlarger,T2,capacity_mw,12\nworn,T1,repair_h,5000\n")
    site.run(steps=["networks"])
    return site


@pytest.fixture(scope="module")
def limited(new_site):
    return filled(new_site(), SETTINGS)


def near(*figures):
    return pytest.approx(figures, rel=1e-3, abs=1e-9)


def base(site, view, columns, network, order="ALL"):
    return site.rows(f"SELECT {columns} FROM {view} WHERE scenario = 'base' AND network = '{network}' ORDER BY {order}")


def test_load_shed_for_a_part_that_is_often_down_has_an_availability_marked_as_approximate(limited):
    marked = "SELECT scenario, load_point FROM load_point_indices WHERE note LIKE '%even the availability%' ORDER BY 2"
    assert limited.rows(marked) == [("worn", "mill"), ("worn", "office")]


def test_one_transformer_at_125_percent_keeps_the_pumps_and_four_sevenths_of_the_mill(limited):
    rows = base(
        limited, "load_point_indices", "interruptions_per_year, unavailability_h, ens_mwh", "plant", "load_point"
    )
    assert rows == [near(0.1 * 3 / 7, 10 * 3 / 7, 30), near(0.1, 10, 30), near(0, 0, 0)]
    assert base(limited, "system_indices", "saidi, ens_mwh", "plant") == [near((30 / 7 + 20) / 4, 60)]


def test_the_violation_names_the_outage_the_limit_and_the_load_shed(limited):
    assert base(limited, "limit_violations", "method, components, violation, element", "plant") == [
        ("flow", "T1", "loading", "T2")
    ]
    assert base(limited, "limit_violations", "loading, shed_mw, ens_mwh", "plant") == [near(1.6, 6, 60)]


def test_the_outage_is_one_cut_set_and_takes_the_blame(limited):
    assert base(limited, "worst_cut_sets", "cause, components, load_points", "plant") == [("limit", "T1", 2)]
    assert base(limited, "worst_cut_sets", "interruptions_per_year, duration_h", "plant") == [near(0.1, 100)]
    assert base(limited, "weak_components", "component_id, share", "plant") == [("T1", pytest.approx(1))]


def test_a_larger_transformer_saves_the_load_that_it_carries(limited):
    losses = limited.rows("SELECT loss_per_year FROM scenario_losses WHERE subject = 'plant' ORDER BY scenario")
    assert losses == [near(60_000), near(10_000), near(3_000_000)]


def test_a_load_flow_holds_a_transformer_to_125_percent_of_its_rated_current(limited):
    # 1.25 per unit of current through 8 % of reactance leaves a voltage of sqrt(1 - 0.1^2).
    assert base(limited, "limit_violations", "shed_mw", "rated") == [near(16 - 12.5 * 0.99**0.5)]


def test_a_load_flow_that_does_not_converge_is_reported_and_not_counted_as_supply(limited):
    # 1 ohm at 10 kV carries 9 MW at a drop of 10 %, and has no solution above 25 MW.
    assert base(limited, "limit_violations", "method, violation", "rural") == [("ac", "no_convergence")]
    assert base(limited, "system_indices", "ens_mwh", "rural") == [near(31 * 5)]
    assert "does not converge: 1." in limited.value("SELECT message FROM warnings WHERE subject = 'rural'")


def test_an_overload_with_nothing_out_counts_all_year_and_is_warned_of(limited):
    assert base(limited, "system_indices", "ens_mwh", "small") == [near(8760)]
    assert "1 MW must be shed" in limited.value("SELECT message FROM warnings WHERE subject = 'small'")


def test_a_network_with_nothing_to_check_says_so(limited):
    assert "no limit was checked" in limited.value("SELECT message FROM warnings WHERE subject = 'plain'")


@pytest.mark.parametrize(
    ("network", "reason"),
    [
        ("no-kv", "components.csv:14: the load flow needs the voltage of L"),
        ("two-kv", "components.csv:16: L is at 20 kV and G at 10 kV"),
        ("no-ohm", "components.csv:19: the load flow needs resistance_ohm"),
        ("no-z", "components.csv:22: the load flow needs rating_mva and impedance_percent for T"),
        ("no-mw", "loads.csv:13: limits need the load of all"),
        ("bus", "components.csv:25: the flow along the bus BAR is not known"),
    ],
)
def test_a_network_whose_limits_cannot_be_checked_is_refused_with_its_row(limited, network, reason):
    assert limited.value(f"SELECT reason FROM refusals WHERE subject = '{network}'").startswith(reason)
    assert base(limited, "system_indices", "saidi", network) == []


def test_limits_are_off_unless_asked_for(site):
    filled(site, "")
    assert base(site, "system_indices", "ens_mwh", "plant") == [near(0)]
    assert site.rows("FROM limit_violations") == site.rows("FROM refusals") == []
