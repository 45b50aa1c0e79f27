"""Task advice from typed figures, with its refusals, scenarios, actions and report."""

import numpy as np
import pytest
from pytest import approx

TASKS = """
family,task,task_cost,failure_cost,shape,scale_years,failures_per_year,demands_per_year,interval_years,devices,\
target_failure_on_demand,units,scale_meter,use_per_year,meter_unit
bearing,replace,1,5,2.5,10,,,,,,20,,,
engine,overhaul,1,5,2.5,10,,,8,,,10,,,
card,replace,1,5,1,10,,,4,,,,,,
relay,test,800,300000,,,0.05,0.1,3,,,50,,,
pair,test,800,300000,,,0.05,0.1,3,2,0.002,50,,,
valve,test,,,,,0.05,,3,,0.01,,,,
switch,test,800,3000,,,0.05,50,3,,,,,,
belt,replace,9,5,3,10,,,,,,,,,
tyre,replace,1,5,2.5,,,,,,,,50000,5000,km
negative,replace,-1,5,2,10,,,,,,,,,
nobody,replace,1,5,,,,,,,,,,,
shapeless,replace,1,5,,10,0.1,,,,,,,,
priceless,replace,1,,2,10,,,,,,,,,
"""
SCENARIOS = """
scenario,target,field,value,cost,life_years
yearly tests,relay test,interval_years,1,0,
better seals,bearing,scale_years,20,10,10
"""


@pytest.fixture(scope="module")
def studied(new_site):
    site = new_site().settings("[economics]\ninterest_rate = 0\nbudget = 100")
    site.put("tasks.csv", TASKS)
    site.put("scenarios.csv", SCENARIOS)
    site.month = site.run(steps=["budget"], report=True).month
    return site, site.frame("FROM task_advice WHERE scenario = 'base'").set_index("family")


@pytest.mark.parametrize(
    ("family", "verdict", "interval", "cost"),
    [
        ("bearing", "start", 4.930469545, 0.3462042739),
        ("engine", "shorten", 4.466583884, 0.373141),
        ("card", "stop", np.nan, 0.5),
        ("relay", "shorten", 1.051005657, 1535.801823),
        ("belt", "run_to_failure", np.nan, 0.5599),
    ],
)
def test_textbook_tasks_get_their_known_intervals_and_costs(studied, family, verdict, interval, cost):
    row = studied[1].loc[family]
    assert row["verdict"] == verdict
    assert [row["best_interval_years"], row["cost_per_year"]] == approx([interval, cost], rel=1e-4, nan_ok=True)


def test_typed_figures_have_no_chance_of_paying(studied):
    assert studied[1]["chance_pays"].isna().all()


def test_a_life_by_the_meter_gives_an_interval_by_the_meter(studied):
    assert studied[1].loc["tyre", "advised_meter"] == approx(24_652, rel=1e-4)


def test_a_target_shortens_the_interval_of_a_redundant_pair(studied):
    """For rare failures, P = b L T / 2 + ((1 - b) L T)^2 / 3, with the default common-cause share b of 0.1."""
    pair = studied[1].loc["pair"]
    exposure = 0.05 * pair["target_interval_years"]
    assert 0.05 * exposure + 0.27 * exposure**2 == approx(0.002, rel=0.01)
    assert pair["advised_interval_years"] == pair["target_interval_years"] < pair["best_interval_years"]
    assert pair["saving_per_year"] < pair["cost_now_per_year"] - pair["cost_per_year"]


def test_a_target_needs_no_prices(studied):
    valve = studied[1].loc["valve"]
    assert (valve["verdict"], valve["target_interval_years"]) == ("shorten", approx(0.4027, rel=1e-3))
    assert valve[["best_interval_years", "cost_per_year", "saving_per_year"]].isna().all()


def test_a_device_that_is_called_on_weekly_needs_no_test_and_fails_no_oftener_than_it_breaks(studied):
    switch = studied[1].loc["switch"]
    assert (switch["verdict"], switch["failures_now_per_year"]) == ("stop", approx(0.05, rel=0.01))


def test_impossible_rows_are_named_and_the_rest_go_on(studied):
    assert studied[0].rows("SELECT subject, source_row FROM rejected_rows") == [("negative", 11)]
    refused = studied[0].rows("SELECT subject, split_part(reason, ': ', 1) FROM refusals ORDER BY 1")
    assert refused == [("nobody", "tasks.csv:12"), ("priceless", "tasks.csv:14"), ("shapeless", "tasks.csv:13")]


def test_a_scenario_can_name_a_task_or_its_family(studied):
    changed = studied[0].rows(
        "SELECT scenario, best_interval_years FROM task_advice WHERE scenario <> 'base' ORDER BY 1"
    )
    assert changed == [("better seals", approx(9.860939, rel=1e-4)), ("yearly tests", approx(1.051006, rel=1e-4))]
    # Twice the life halves the cost of running the twenty bearings to failure.
    benefit = studied[0].value("SELECT benefit_per_year FROM actions WHERE scenario = 'better seals'")
    assert benefit == approx(20 * 5 / 8.872638 / 2, rel=1e-4)


def test_a_change_of_interval_and_a_scenario_that_makes_it_are_counted_once(studied):
    relay = studied[1].loc["relay"]
    saving = 50 * (relay["cost_now_per_year"] - relay["cost_per_year"])
    found = studied[0].rows("SELECT action, net_per_year FROM actions WHERE family = 'relay'")
    assert found == [("Test each “relay” unit every 12 months.", approx(saving))]
    joint = studied[0].value("SELECT benefit_per_year FROM budget_curve WHERE is_set")
    assert saving <= joint < 1.2 * saving


def test_the_report_gives_the_advice_and_the_cost_curve(studied):
    page = (studied[0].site.reports / studied[0].month / "report.html").read_text(encoding="utf-8")
    assert "Test each “relay” unit every 12 months." in page and "Cost by test interval: relay" in page
