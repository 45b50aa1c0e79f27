"""The ranking and the budget, against sums done by hand and against rerunning the site with the actions taken."""

import math
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipeline.studies.budget import combinations as joint_sets

STEPS = ["spares", "networks", "scenarios", "actions", "budget"]
PRICE = "[economics]\ninterruption_cost_per_mwh = 1000\n"
# One MW at 1,000 a MWh: each hour without supply costs 1,000. Base loses 20 h in the line and 12 h in the cable.
FEEDER = """
    network,component_id,kind,from_node,to_node,passive_per_year,repair_h
    feeder,grid,source,A,,0,
    feeder,line,line,A,B,2,10
    feeder,cable,cable,B,C,3,4
"""
LOAD = "network,load_point,node,average_mw\nfeeder,plant,C,1"
HEADER = "scenario,target,field,value,cost,life_years\n"


def annuity(cost, years, interest=0.10):
    return cost / sum((1 + interest) ** -year for year in range(1, years + 1))


def shortage(demand, spares):
    counts = np.arange(200)
    return float(stats.poisson.pmf(counts, demand) @ np.maximum(counts - spares, 0))


def stock(family, **others):
    typed = {"lead_time_years": 1, "units": 50, "failures_per_year": 0.04, "in_stock": 0}
    return {"family": family} | typed | {"unit_cost": 1000, "life_years": 10, "outage_cost_per_h": 1} | others


def by_name(site, view="actions"):
    rows = site.frame(f"SELECT coalesce(scenario, family) AS name, * FROM {view} ORDER BY rank")
    return {row.name: row for row in rows.itertuples()}


def run(site, settings="", **files):
    site.settings(settings)
    for name, content in files.items():
        site.put(f"{name}.csv", content)
    site.run(steps=STEPS)
    return site


@pytest.fixture(scope="module")
def listed(new_site):
    scenarios = """\
        trim,line,passive_per_year,1,10000,5
        dear,cable,repair_h,3,90000,10
        free,cable,repair_h,3.5,0,
        ageless,cable,repair_h,2,500,
        what if,cable,repair_h,40,,
        priceless,cable,repair_h,2,,8
        typo,lime,repair_h,1,10,5
        torn,line,repair_h,1,10,5
        torn,cable,repair_h,1,much,5
        copied,line,repair_h,9,700,5
        copied,cable,repair_h,3,700,5
        itemised,line,repair_h,9,700,5
        itemised,cable,repair_h,3,300,10
        quicker,pumps,lead_time_years,0.5,2000,4
    """
    spares = [
        stock("pumps"),
        stock("valves", unit_cost=None),
        stock("motors", in_stock=20),
        stock("drives", in_stock=1, in_repair=6),
        stock("fans", in_stock=6, in_repair=1),
        stock("gold", unit_cost=1e6),
    ]
    lines = "\n".join(line.strip() for line in scenarios.splitlines())
    settings = PRICE + '[spares]\nmodel = "poisson"'
    return run(new_site(), settings, network=FEEDER, load=LOAD, scenarios=HEADER + lines, spares=spares)


def test_an_improvement_is_worth_the_loss_that_it_saves_less_its_annuity(listed):
    trim = by_name(listed)["trim"]
    assert (trim.benefit_per_year, trim.cost_per_year) == approx((10_000, annuity(10_000, 5)), rel=5e-3)
    assert trim.net_per_year == approx(trim.benefit_per_year - trim.cost_per_year)
    assert trim.payback_years == approx(1, rel=5e-3)
    assert math.isnan(trim.chance_pays) and math.isnan(trim.benefit_lower)  # typed rates have no known uncertainty


def test_a_purchase_is_worth_the_shortages_that_it_avoids(listed):
    pumps = by_name(listed)["pumps"]
    assert pumps.quantity == stats.poisson.ppf(0.995, 2) == 6 and pumps.investment == 6000
    assert pumps.benefit_per_year == approx(8760 * (2 - shortage(2, 6)))
    assert pumps.cost_per_year == approx(annuity(6000, 10))
    assert by_name(listed)["quicker"].benefit_per_year == approx(8760)


def test_the_list_goes_by_net_benefit_and_those_without_figures_come_last_with_what_is_missing(listed):
    actions = by_name(listed)
    nets = [action.net_per_year for action in actions.values()]
    known = [net for net in nets if not math.isnan(net)]
    assert nets[: len(known)] == sorted(known, reverse=True) and known[0] > 0 > known[-1]
    assert [action.rank for action in actions.values()] == list(range(1, len(actions) + 1))
    for name, missing in {"ageless": "life_years", "priceless": "cost", "valves": "unit_cost"}.items():
        assert math.isnan(actions[name].net_per_year) and missing in actions[name].note
    assert actions["free"].cost_per_year == 0 and "target" in actions["gold"].note
    assert not {"what if", "typo", "torn"} & actions.keys()


def test_a_cost_copied_down_a_scenario_counts_once_and_different_costs_add(listed):
    copied, itemised = by_name(listed)["copied"], by_name(listed)["itemised"]
    assert (copied.investment, itemised.investment) == (700, 1000) and "counted once" in copied.note
    assert itemised.cost_per_year == approx(annuity(700, 5) + annuity(300, 10))


def test_surplus_is_listed_and_so_are_the_repairs_that_matter(listed):
    actions = by_name(listed)
    assert (actions["motors"].kind, actions["motors"].quantity) == ("surplus", 14)
    assert actions["motors"].holding_cost_per_year == approx(annuity(14_000, 10))
    assert listed.rows("SELECT family, quantity FROM actions WHERE kind = 'repair'") == [("drives", 6)]
    # Simulated: six repairs due at any time in a year, and failures at two a year against seven units held.
    random = np.random.default_rng(1)
    moment = random.random(400_000)
    failed, away = random.poisson(2 * moment), random.binomial(6, 1 - moment)
    unit_years = np.mean(np.maximum(failed + away - 7, 0) - np.maximum(failed - 7, 0))
    per_month = listed.value("SELECT benefit_per_month_sooner FROM actions WHERE kind = 'repair'")
    assert per_month == approx(8760 * unit_years / (6 * 6), rel=0.05)


def test_the_chance_that_a_purchase_pays_follows_the_posterior_of_the_rate(site):
    assets = [{"asset_id": f"P{n}", "family": "pumps"} for n in range(50)]
    log = [
        {"asset_id": f"P{n}", "event_type": "failure", "start": f"2023-0{n + 1}-01", "duration_h": 1} for n in (1, 2)
    ]
    log = [row | {"repairable_on_site": "no"} for row in log]
    spares = [stock("pumps", units=None, failures_per_year=None, unit_cost=8000)]
    run(site, "[period]\nstart = 2023-01-01\nend = 2023-12-31", assets=assets, log=log, spares=spares)
    pumps = by_name(site)["pumps"]
    demands = stats.gamma.ppf((np.arange(2000) + 0.5) / 2000, 2.5)
    saved = np.array([8760 * (demand - shortage(demand, int(pumps.quantity))) for demand in demands])
    assert 0.1 < pumps.chance_pays < 0.9 and pumps.chance_pays == approx(np.mean(saved > pumps.cost_per_year), abs=0.01)
    assert (pumps.benefit_lower, pumps.benefit_upper) == approx(np.quantile(saved, [0.05, 0.95]), rel=0.02)
    assert pumps.benefit_per_year == approx(saved.mean(), rel=0.01)


STOCKED = """
    network,component_id,kind,from_node,to_node,family,passive_per_year,repair_h
    feeder,grid,source,A,,,0,
    feeder,line,line,A,B,,2,10
    feeder,T1,transformer,B,C,transformers,0.04,24
"""


def base_loss(site):
    return site.value("SELECT loss_per_year FROM scenario_losses WHERE scenario = 'base' AND study = 'networks'")


@pytest.mark.parametrize("units", [1, 4])
def test_a_spare_for_a_network_is_counted_once(site, units):
    spares = stock("transformers", units=units, outage_cost_per_h=700, swap_h=24)
    run(site, PRICE, network=STOCKED, load=LOAD, spares=[spares])
    purchase, before = by_name(site)["transformers"], base_loss(site)
    own = site.value("SELECT outage_cost_now - outage_cost FROM spare_recommendations")
    run(site, PRICE, spares=[spares | {"in_stock": int(purchase.quantity)}])
    assert own > 1e5 and before - base_loss(site) > 1e5
    assert purchase.benefit_per_year == approx(before - base_loss(site) + own * (units - 1) / units)


IDEAS = {
    "trim": ("line,passive_per_year,1", 9_000),
    "crew": ("line,repair_h,4", 12_000),
    "bury": ("line,passive_per_year,0.1", 30_000),
    "splice": ("cable,repair_h,1", 7_000),
}


@pytest.fixture(scope="module")
def budgeted(new_site):
    """Every set of the ideas is also a scenario with no cost, whose loss the network study works out in full."""
    rows = [f"{name},{change},{cost},10" for name, (change, cost) in IDEAS.items()]
    sets = [one for size in (2, 3) for one in combinations(IDEAS, size) if not {"trim", "bury"} <= set(one)]
    rows += [f"{'+'.join(one)},{IDEAS[name][0]},," for one in sets for name in one]
    return run(new_site(), PRICE + "budget = 20000", network=FEEDER, load=LOAD, scenarios=HEADER + "\n".join(rows))


def test_at_each_budget_the_choice_is_the_best_of_all_sets_studied_in_full(budgeted):
    losses = dict(budgeted.rows("SELECT scenario, loss_per_year FROM scenario_losses"))
    costs = {name: sum(IDEAS[part][1] for part in name.split("+")) for name in losses if name != "base"}
    nets = {name: losses["base"] - losses[name] - annuity(cost, 10) for name, cost in costs.items()}
    curve = budgeted.rows("SELECT budget, net_per_year FROM budget_curve")
    assert len(curve) > 4
    for budget, net in curve:
        assert net == approx(max([0] + [nets[name] for name in nets if costs[name] <= budget]), rel=1e-3)
    assert {name for name, row in by_name(budgeted, "budget_choice").items() if row.chosen} == {"crew", "splice"}


def test_overlaps_and_exclusions_are_listed(budgeted):
    pairs = {
        frozenset((first, second)): (exclusive, overlap)
        for first, second, exclusive, overlap in budgeted.rows(
            "SELECT scenario, other_scenario, exclusive, overlap_per_year FROM budget_overlaps"
        )
    }
    assert pairs[frozenset(("trim", "bury"))] == (True, None)
    assert pairs[frozenset(("trim", "crew"))] == (False, approx(10_000 + 12_000 - 16_000, rel=0.01))


RIVALS = {
    "second": ("spare,out_of_service,false", 10_000),
    "tie": ("tie,out_of_service,false", 2_000),
    "trim": ("line,passive_per_year,0.1", 3_000),
    "slow": ("cable,repair_h,20", 100),
}


@pytest.mark.parametrize("tried_in_full", [6, 0])
def test_three_or_more_improvements_to_one_network_are_valued_together(site, monkeypatch, tried_in_full):
    """By their pairs, slower repairs would seem to pay, since each of two other ways round makes up for them."""
    monkeypatch.setattr(joint_sets, "MOST_TRIED_IN_FULL", tried_in_full)
    network = FEEDER.replace("repair_h", "repair_h,normally_open,switching_h,out_of_service").rstrip()
    network += "\n    feeder,spare,line,A,C,1,10,,,true\n    feeder,tie,disconnector,A,C,0,,true,1,true"
    sets = [one for size in range(1, 5) for one in combinations(RIVALS, size)]
    rows = [f"{name},{change},{cost},10" for name, (change, cost) in RIVALS.items()]
    rows += [f"{'+'.join(one)},{RIVALS[name][0]},," for one in sets[4:] for name in one]
    run(site, PRICE + "budget = 20000", network=network, load=LOAD, scenarios=HEADER + "\n".join(rows))
    losses = dict(site.rows("SELECT scenario, loss_per_year FROM scenario_losses"))
    costs = {"+".join(one): sum(RIVALS[name][1] for name in one) for one in sets}
    nets = {name: losses["base"] - losses[name] - annuity(cost, 10) for name, cost in costs.items()}
    for budget, net, note in site.rows("SELECT budget, net_per_year, note FROM budget_curve"):
        assert net == approx(max([0] + [nets[name] for name in nets if costs[name] <= budget]), rel=1e-3)
        assert note is None


def test_alternatives_named_in_the_settings_are_not_both_taken(site):
    rows = "\n".join(f"{name},{IDEAS[name][0]},{IDEAS[name][1]},10" for name in ("crew", "splice"))
    settings = PRICE + 'budget = 1e6\nalternatives = [["Crew", "splice", "splise"]]'
    choice = by_name(run(site, settings, network=FEEDER, load=LOAD, scenarios=HEADER + rows), "budget_choice")
    assert choice["crew"].chosen and not choice["splice"].chosen and "crew" in choice["splice"].note
    assert site.rows("SELECT subject FROM warnings WHERE topic = 'budget'") == [("splise",)]


def test_a_budget_buys_part_of_a_purchase_and_allows_for_a_shorter_lead_time(site):
    spares = [stock("pumps"), stock("fans", outage_cost_per_h=3, unit_cost=1500), stock("gold", unit_cost=1e6)]
    settings = '[economics]\nbudget = 7000\n[spares]\nmodel = "poisson"'
    run(site, settings, spares=spares, scenarios=HEADER + "quicker,pumps,lead_time_years,0.5,900,10")

    def net(pumps, fans, quicker):
        spent = 1000 * pumps + 1500 * fans + 900 * quicker
        saved = 8760 * (2 - shortage(2 - quicker, pumps)) + 3 * 8760 * (2 - shortage(2, fans))
        return saved - annuity(spent, 10) if spent <= 7000 else -math.inf

    best = max(np.ndindex(7, 7, 2), key=lambda plan: net(*plan))
    choice = by_name(site, "budget_choice")
    assert (choice["pumps"].quantity, choice["fans"].quantity, choice["quicker"].chosen) == best and all(best)
    assert site.value("SELECT net_per_year FROM budget_curve WHERE is_set") == approx(net(*best))
    assert "part of the 6" in choice["pumps"].note and "below the advised level" in choice["gold"].note


def test_a_spare_and_improvements_to_its_network_are_worth_what_the_site_saves_with_all(site):
    spares = stock("transformers", units=1, swap_h=24)
    scenarios = HEADER + "shield,T1,passive_per_year,0.02,10,10\nsooner,transformers,lead_time_years,0.5,10,10"
    run(site, PRICE + "budget = 1e6", network=STOCKED, load=LOAD, spares=[spares], scenarios=scenarios)
    choice, before = by_name(site, "budget_choice"), base_loss(site)
    together, overlap = site.rows("SELECT benefit_per_year, overlap_per_year FROM budget_curve WHERE is_set")[0]
    assert all(row.chosen for row in choice.values()) and overlap > 1e5
    bought = spares | {"in_stock": int(choice["transformers"].quantity), "lead_time_years": 0.5}
    run(site, PRICE, network=STOCKED.replace("0.04", "0.02"), spares=[bought])
    assert together == approx(before - base_loss(site))


def test_the_report_gives_the_ranking_and_the_budget_in_portuguese(budgeted):
    budgeted.settings('language = "pt-BR"\n' + PRICE + 'budget = 20000\ncurrency = "BRL"')
    page = next(path for path in budgeted.run(report=True, steps=STEPS).report if path.suffix == ".html")
    text = page.read_text(encoding="utf-8")
    assert "Execute a melhoria “bury”" in text and "orçamento de R$\u00a020.000 são 2 ações, por R$\u00a019.000" in text
    assert "não cabe no orçamento" in text and "Carry out" not in text
