"""The opening advises only what is worth doing."""

import json

import pytest

# Quicker delivery and more spares save the same shortages of pumps. Quicker fans save less than they cost.
STOCKS = """family,units,failures_per_year,lead_time_years,unit_cost,life_years,outage_cost_per_h,in_stock
pump,10,0.1,1,1000000,20,2000,0
fan,10,0.01,0.1,1000,20,1,5
"""
SCENARIOS = """scenario,target,field,value,cost,life_years
Quick pumps,pump,lead_time_years,0.9,5000000,20
Quick fans,fan,lead_time_years,0.05,900000,20
"""


@pytest.fixture(scope="module")
def opening(new_site):
    site = new_site()
    site.put("stocks.csv", STOCKS)
    site.put("scenarios.csv", SCENARIOS)

    def run(settings):
        month = site.settings(f'[economics]\ncurrency = "USD"\n{settings}').run(report=True).month
        mail = json.loads((site.site.reports / month / "mail.json").read_text(encoding="utf-8"))
        return site, mail["subject"], mail["text"].partition("In brief")[0]

    return run


def test_with_no_budget_all_that_pays_is_advised_and_no_benefits_are_added_up(opening):
    site, subject, text = opening("")
    n = site.value("SELECT to_buy FROM spare_recommendations WHERE scenario = 'base' AND family = 'pump'")
    assert f": Buy {n} spares, for ${n} million. The best improvement, “Quick pumps”, gains" in subject
    assert f"1. Buy {n} spares for pump. For ${n} million, it avoids" in text
    assert "Quick fans" not in text
    assert "valued alone" in text


def test_with_a_budget_only_what_it_takes_is_advised_and_the_shortfall_is_named(opening):
    site, subject, text = opening("budget = 2000000")
    n = site.value("SELECT to_buy FROM spare_recommendations WHERE scenario = 'base' AND family = 'pump'")
    # Two spares cut the mean shortage from 10/11 of a pump to 0.097, at 2,000 an hour.
    assert subject.endswith(": Spend $2 million on 2 spares, to avoid losses of about $14 million a year.")
    assert "1. Buy 2 spares for pump." in text and "Quick" not in text
    assert f"The stocks still lack {n - 2} spares, for pump." in text


def test_no_purchase_is_called_for_outright_where_the_stock_was_never_counted(site):
    site.put("stocks.csv", "family,units,failures_per_year,lead_time_years\npump,10,0.1,1\n")
    month = site.run(report=True, steps=["spares", "actions"]).month
    mail = json.loads((site.site.reports / month / "mail.json").read_text(encoding="utf-8"))
    assert "Count the spares in hand first" in mail["subject"]
