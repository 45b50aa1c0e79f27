"""Renewals, task changes and undecided actions, in the ranking, the budget and the first page."""

import json

import numpy as np
import pytest
from pytest import approx

from pipeline.engines.economics import break_even
from pipeline.scenarios.changes import RateChange
from pipeline.studies.actions import step
from pipeline.studies.actions.action import Action, Amount, Assumption
from pipeline.studies.actions.improvements import improvements
from pipeline.studies.actions.rate_changes import rate_change_savings

# The line is out 20 h a year, and each hour costs 1,000.
FEEDER = """
    network,component_id,kind,from_node,to_node,family,passive_per_year,repair_h
    feeder,grid,source,A,,,0,
    feeder,L1,line,A,B,line,2,10
"""


def with_other_kinds(run):
    yield from improvements(run)
    change = RateChange("line", 0.5)
    savings = rate_change_savings(run, change)
    yield Action("renewal", "Renew.", None, "line", 1, 100.0, 10.0, savings, rate_change=change)
    yield Action("task", "Overhaul.", None, "fan", None, 0.0, 0.0, {("tasks", "fan"): Amount(700.0)})
    unknown = Assumption("Nothing shows it.", True, 0.04, "It pays above 4%.", "Count them.")
    savings = {("tasks", "pump"): Amount(1e6, np.array([5e5, 2e6]))}
    yield Action("renewal", "Renew the pump.", None, "pump", 1, 50.0, 5.0, savings, assumption=unknown)


@pytest.fixture(scope="module")
def decided(new_site):
    site = new_site().settings("[economics]\ninterruption_cost_per_mwh = 1000\nbudget = 1000")
    site.put("parts.csv", FEEDER)
    site.put("loads.csv", "network,load_point,node,average_mw\nfeeder,plant,B,1")
    site.put("scenarios.csv", "scenario,target,field,value,cost,life_years\nquick,L1,repair_h,4,0,")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(step, "improvements", with_other_kinds)
        site.month = site.run(report=True, steps=["budget"], own_sentences=True).month
    return site


def test_a_renewal_and_a_scenario_on_one_network_are_valued_together(decided):
    assert decided.value("SELECT benefit_per_year FROM actions WHERE family = 'line'") == approx(10_000)
    joint = decided.rows("SELECT actions, benefit_per_year FROM budget_curve WHERE is_set")
    assert joint == [(3, approx(20_000 - 4_000 + 700))]


def test_an_undecided_action_comes_last_with_no_chance_and_no_place_in_the_budget(decided):
    found = decided.rows(
        """SELECT rank, chance_pays, benefit_lower, payback_years, break_even, chosen
           FROM actions JOIN budget_choice USING (rank, family) WHERE family = 'pump'"""
    )
    assert found == [(4, None, None, None, 0.04, False)]


def test_the_first_page_asks_about_an_undecided_action_and_does_not_advise_it(decided):
    mail = json.loads((decided.site.reports / decided.month / "mail.json").read_text(encoding="utf-8"))
    advice, questions = " ".join(mail["text"].split()).split("Worth finding out")
    assert "cannot yet decide 1 action" in mail["subject"]
    assert "Overhaul. With no investment, it saves about 700" in advice and "pump" not in advice
    assert (
        "Are units of “pump” due for renewal? The price is 50. Nothing shows it. It pays above 4%. Count them."
        in questions
    )


def test_the_break_even_is_where_the_net_benefit_changes_sign():
    assert break_even(lambda share: share**2 - 0.25, 0, 1) == approx(0.5, rel=1e-3)
    assert break_even(lambda share: share + 1, 0, 1) is None
