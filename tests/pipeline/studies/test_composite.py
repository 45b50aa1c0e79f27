"""The composite study from files to views and actions, on systems small enough to work by hand."""

import numpy as np
import pytest

from tests.pipeline.studies.test_adequacy import pair, series

YEAR_H, PRICE = 8760, 100
UNITS_UP = np.array([0.01, 0.18, 0.81])  # of two units of 10 MW: none, one and both
LINE = {"passive_per_year": 10, "repair_h": 876 / 19}  # down 5 % of the time


def short(load_mw, supply_mw=(0, 10, 20), chance=UNITS_UP):
    return chance @ np.clip(load_mw - np.array(supply_mw), 0, None)


def sources(network, node, *names, **figures):
    return [{"network": network, "component_id": n, "kind": "source", "from_node": node} | figures for n in names]


def line(network, name, start="a", end="b", **figures):
    return [{"network": network, "component_id": name, "kind": "line", "from_node": start, "to_node": end} | figures]


def point(network, node, mw, **more):
    return [{"network": network, "load_point": node, "node": node, "average_mw": mw, "customers": 1} | more]


@pytest.fixture(scope="module")
def site(new_site):
    site = new_site().settings(
        f"""
        language = "pt-BR"
        [adequacy]
        simulations = []
        composite_precision = 0.0001
        [economics]
        interruption_cost_per_mwh = {PRICE}
        budget = 1000
        """
    )
    units = [row for name in ("plant", "north", "south", "stray", "idle", "peaks") for row in pair(name)]
    units += pair("worn", forced_outage_rate=0.1, derated_mw=4, derated_probability=0.2)[:1]
    units += [pair("plant")[0] | {"asset_id": "plant3", "out_of_service": True}]
    site.put("units.csv", units + pair("logged", mttr_h=None))
    site.put(
        "totals.csv",
        """
        asset_id,starts,start_failures,running_failures,service_h,available_h,forced_outage_h
        logged1,1,0,10,900,900,100
        logged2,1,0,10,900,900,100
        """,
    )
    site.put("curves.csv", "system,load_mw\nplant,15\nstray,15")
    site.put("load.csv", series("north", [5, 25]) + series("south", [25, 5]) + series("peaks", [15, 5], "D"))
    site.put("wind.csv", "system,plant,time,output_mw\nnorth,farm,2025-01-01 00:00,40\nnorth,farm,2025-01-01 01:00,0")
    site.put("plan.csv", "asset_id,start,end\nsouth1,2025-01-01 01:00,2025-01-01 02:00")
    site.put(
        "components.csv",
        sources("Plant", "a", "plant1", "plant2", passive_per_year=YEAR_H / 90, repair_h=10)
        + line("Plant", "feeder", capacity_mw=12, **LINE)
        + sources("Areas", "a", "north1", "north2", "farm")
        + sources("Areas", "b", "south1", "south2")
        + line("Areas", "tie", capacity_mw=8, passive_per_year=0)
        + sources("Stray", "a", "stray1")
        + sources("Idle", "a", "idle1", "idle2")
        + sources("Peaks", "a", "peaks1", "peaks2")
        + sources("Logged", "a", "logged1", "logged2")
        + sources("Worn", "a", "worn1")
        + line("Worn", "near", capacity_mw=6, reactance_ohm=1, passive_per_year=0)
        + line("Worn", "far", capacity_mw=6, reactance_ohm=3, passive_per_year=0),
    )
    points = point("Plant", "b", 15) + point("Areas", "a", 1) + point("Areas", "b", 1) + point("Worn", "b", 9)
    points += [row for network in ("Stray", "Idle", "Peaks", "Logged") for row in point(network, "a", 15)]
    site.put("points.csv", points)
    site.put(
        "scenarios.csv",
        """
        scenario,target,field,value,cost,life_years
        overhaul,plant1,mttf_h,190,1,1
        uprate,feeder,capacity_mw,20,1,1
        third unit,plant3,out_of_service,no,5000,1
        growth,idle,load_scale,1.2,,
        quicker,logged1,mttr_h,5,5000,1
        """,
    )
    site.run(report=True)
    return site


def whole(site, network, scenario="base"):
    where = f"network = '{network}' AND scenario = '{scenario}' AND load_point ISNULL"
    return site.frame(f"FROM composite_indices WHERE {where}").iloc[0]


def plant_mwh(rating_mw=12, chance=UNITS_UP):
    """The energy that the plant sheds while its feeder works."""
    return YEAR_H * 0.95 * short(15, np.minimum([0, 10, 20], rating_mw), chance)


def test_units_overloads_and_the_networks_outages_all_count(site):
    found = whole(site, "Plant")
    assert found[["eens_mwh", "added_mwh"]].tolist() == pytest.approx([plant_mwh() + 0.05 * 15 * YEAR_H, plant_mwh()])
    assert found[["lolp", "eens_mwh_error", "method"]].tolist() == [pytest.approx(1), 0, "enumerated"]


def test_a_derated_unit_feeds_parallel_lines_by_their_reactances(site):
    found = whole(site, "Worn")
    assert (found["edns_mw"], found["flow"]) == (pytest.approx(short(9, [0, 6, 8], np.array([0.1, 0.2, 0.7]))), "dc")


def test_areas_help_each_other_over_a_tie_with_wind_and_through_maintenance(site):
    first_hour = short(25 - 8)
    north, south = np.array([[0], [10], [20]]), np.array([0, 10])
    served = np.minimum(np.minimum(north + south, 30), np.minimum(north + 8, 25) + np.minimum(south + 8, 5))
    assert whole(site, "Areas")["eens_mwh"] == pytest.approx(first_hour + UNITS_UP @ (30 - served) @ [0.1, 0.9])


def test_a_system_with_no_load_draws_that_of_its_load_points(site):
    assert [whole(site, "Idle", name)["edns_mw"] for name in ("base", "growth")] == pytest.approx(
        [short(15), short(18)]
    )


def test_daily_peaks_give_no_energy(site):
    found = whole(site, "Peaks")
    assert found["edns_mw"] == pytest.approx((short(15) + short(5)) / 2)
    assert np.isnan(found["eens_mwh"])


def test_a_unit_that_is_not_in_the_network_withholds_the_study(site):
    found = whole(site, "Stray")
    assert np.isnan(found["lolp"]) and "stray2 is not in the network" in found["note"]
    assert site.rows("FROM refusals") == []


def test_each_loss_counts_once_in_the_actions(site):
    benefits = dict(site.rows("SELECT scenario, benefit_per_year FROM actions"))
    overhauled = np.convolve([0.05, 0.95], [0.1, 0.9])
    assert benefits["overhaul"] == pytest.approx(PRICE * (plant_mwh() - plant_mwh(chance=overhauled)))
    assert benefits["uprate"] == pytest.approx(PRICE * (plant_mwh() - plant_mwh(20)))
    [(network_loss,)] = site.rows(
        "SELECT loss_per_year FROM scenario_losses WHERE (study, subject, scenario) = ('networks', 'Plant', 'base')"
    )
    assert network_loss == pytest.approx(PRICE * 15 * LINE["passive_per_year"] * LINE["repair_h"])
    [(together,)] = site.rows("SELECT max(benefit_per_year) FROM budget_curve WHERE investment <= 2")
    assert together == pytest.approx(PRICE * (plant_mwh() - plant_mwh(20, overhauled)))


def test_a_new_unit_with_no_place_in_the_network_is_priced_by_adequacy_and_says_so(site):
    [(benefit, note)] = site.rows("SELECT benefit_per_year, note FROM actions WHERE scenario = 'third unit'")
    three = short(15, [0, 10, 20, 30], np.convolve(UNITS_UP, [0.1, 0.9]))
    assert benefit == pytest.approx(PRICE * YEAR_H * (short(15) - three))
    assert "plant3 is not in the network" in note


def test_uncertain_units_give_intervals(site):
    found = whole(site, "Logged")
    assert 0.3 * found["eens_mwh"] < found["eens_mwh_lower"] < 0.8 * found["eens_mwh"] < found["eens_mwh_upper"] / 1.5
    [(lower, benefit, upper)] = site.rows(
        "SELECT benefit_lower, benefit_per_year, benefit_upper FROM actions WHERE scenario = 'quicker'"
    )
    assert lower < 0.5 * benefit < upper / 3


def test_the_report_shows_the_study(site):
    [page] = site.root.glob("reports/*/report.html")
    assert "Com os seus geradores, espera-se que a rede “Plant” corte carga" in page.read_text("utf-8")
