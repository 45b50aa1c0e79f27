"""The opening advises only what is worth doing."""

import json

import openpyxl
import pypdf
import pytest

from flows.commands.run import summarise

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
    assert f"1. Buy {n} spares for “pump”. For ${n} million, it avoids" in text
    assert "Quick fans" not in text
    assert "valued alone" in text


def test_with_a_budget_only_what_it_takes_is_advised_and_the_shortfall_is_named(opening):
    site, subject, text = opening("budget = 2000000")
    n = site.value("SELECT to_buy FROM spare_recommendations WHERE scenario = 'base' AND family = 'pump'")
    # Two spares cut the mean shortage from 10/11 of a pump to 0.097, at 2,000 an hour.
    assert subject.endswith(": Spend $2 million on 2 spares, to avoid losses of about $14 million a year.")
    assert "1. Buy 2 spares for “pump”." in text and "Quick" not in text
    assert f"The stocks still lack {n - 2} spares, for “pump”." in text


def test_no_purchase_is_called_for_outright_where_the_stock_was_never_counted(site):
    site.put("stocks.csv", "family,units,failures_per_year,lead_time_years\npump,10,0.1,1\n")
    month = site.run(report=True, steps=["spares", "actions"]).month
    mail = json.loads((site.site.reports / month / "mail.json").read_text(encoding="utf-8"))
    assert "Count the spares in hand first" in mail["subject"]


@pytest.mark.parametrize("marks", ["", "repairable_on_site"])
def test_advice_says_so_where_it_takes_every_failure_to_need_a_spare(site, marks):
    site.put("stocks.csv", "family,lead_time_years,in_stock\npump,1,0\n")
    rows = [f"A,pump,failure,{2020 + n}-03-14,1,{mark}\n" for n, mark in enumerate(["yes", "", "yes"])]
    site.put("log.csv", f"asset_id,family,event_type,start,duration_h,{marks or 'notes'}\n" + "".join(rows))
    outcome = site.run(report=True, steps=["spares", "actions"])
    mail = json.loads((site.site.reports / outcome.month / "mail.json").read_text(encoding="utf-8"))
    assert outcome.presumed == ("cannot yet decide 1 action" in mail["subject"]) == (not marks)
    assert ("which failures of “pump” took a spare" in mail["text"]) == (not marks)
    assert ("cannot yet tell whether there are enough spares for “pump”" in mail["text"]) == (not marks)
    assert ("stock is short by" in mail["text"]) == bool(marks)


def test_a_load_past_all_capacity_is_doubted_and_unpriced_improvements_get_no_rank(site):
    site.put("units.csv", "system,asset_id,capacity_mw,forced_outage_rate\nS,G1,2,0.05\n")
    site.put("load.csv", "system,load_mw\nS,1500\n")
    site.put("scenarios.csv", "scenario,target,field,value,cost\nBigger,G1,capacity_mw,3,1000\n")
    folder = site.site.reports / site.settings("[adequacy]\nsimulations = []").run(report=True).month
    assert "more than the 2 MW installed" in (folder / "mail.json").read_text(encoding="utf-8")
    assert 1 not in next(
        openpyxl.load_workbook(folder / "report.xlsx")["Purchases and improvements"].iter_rows(2, values_only=True)
    )


def test_a_portuguese_pdf_names_kinds_in_portuguese_and_its_settings_can_be_copied(site):
    site.put("parts.csv", "network,component_id,kind,from_node,active_per_year,repair_h\nN,G,source,a,1,2\n")
    site.put("loads.csv", "network,load_point,node,average_mw\nN,L,a,1\n")
    site.put("scenarios.csv", "scenario,target,field,value,cost\nS,G,repair_h,1,1000\n")
    month = site.settings('language = "pt-BR"').run(report=True, steps=["networks", "actions"]).month
    text = "".join(page.extract_text() for page in pypdf.PdfReader(site.site.reports / month / "report.pdf").pages)
    assert "G fonte" in text and "source" not in text
    assert "interruption_cost_per_mwh" in text


def test_the_terminal_names_the_purchases_of_the_first_page_and_what_the_budget_leaves_out(opening, capsys):
    site, _, text = opening("budget = 2000000")
    outcome = site.run()
    [(_, lacking)] = outcome.to_buy
    summarise(outcome)
    said = capsys.readouterr().out
    assert "Buy 2 spares for “pump”." in text and lacking > 2
    assert f"Spares to buy:\n  2 for pump\nSpares lacking that the budget leaves out: {lacking - 2}." in said


@pytest.mark.parametrize("budget", ["", "budget = 5000000"])
def test_a_purchase_that_barely_pays_is_only_in_the_full_list(site, budget):
    # Two spare fans meet the target. A third saves 1,090 a year, and costs 1,057.
    site.put("stocks.csv", STOCKS.replace("fan,10,0.01,0.1,1000,20,1,5", "fan,10,0.01,1,9000,20,805,2"))
    outcome = site.settings(f'[economics]\ncurrency = "USD"\ninterest_rate = 0.1\n{budget}').run(report=True)
    assert 0 < site.value("SELECT net_per_year / cost_per_year FROM actions WHERE family = 'fan'") < 0.1
    bought = {one.family: one.buy for one in outcome.purchases}
    assert dict(outcome.to_buy)["fan"] == 1 and bought["fan"] == 0
    folder = site.site.reports / outcome.month
    mail = json.loads((folder / "mail.json").read_text(encoding="utf-8"))
    assert f" {bought['pump']} spares" in mail["subject"] and f"${bought['pump']} million" in mail["subject"]
    assert "“fan”" not in mail["text"] and "1 action that barely pays" in mail["text"]
    assert "Buy 1 spare for “fan”." in (folder / "report.html").read_text(encoding="utf-8")


def test_an_action_that_barely_pays_is_not_among_the_results_that_moved(site):
    fans = "fan,10,0.01,1,9000,20,{},2"
    for cost_per_h, pumps in ((100, "pump,10,0.1,"), (805, "pump,10,0.3,")):
        stocks = STOCKS.replace("fan,10,0.01,0.1,1000,20,1,5", fans.format(cost_per_h))
        site.put("stocks.csv", stocks.replace("pump,10,0.1,", pumps))
        month = site.settings("[economics]\ninterest_rate = 0.1").run(report=True).month
    assert site.rows("SELECT DISTINCT subject FROM changed_results ORDER BY 1") == [("fan",), ("pump",)]
    sheet = openpyxl.load_workbook(site.site.reports / month / "report.xlsx")["Advice and results that moved"]
    assert {row[0] for row in sheet.iter_rows(2, values_only=True)} == {"pump"}


def test_a_test_interval_that_a_target_calls_for_is_advised_though_it_does_not_pay(site):
    site.put(
        "tasks.csv",
        "family,task,task_cost,failure_cost,failures_per_year,demands_per_year,interval_years,"
        "target_failure_on_demand,units\nvalve,test,800,3000,0.05,0.1,3,0.01,10\n",
    )
    month = site.run(report=True).month
    assert site.value("SELECT net_per_year FROM actions") < 0
    mail = json.loads((site.site.reports / month / "mail.json").read_text(encoding="utf-8"))
    assert "1. Test each “valve” unit every" in mail["text"] and "It is needed to meet the target" in mail["text"]
    assert mail["subject"].endswith("Test each “valve” unit every 4.8 months.")


@pytest.mark.parametrize(("screens", "named"), [(12, True), (2, False)])
def test_the_opening_names_a_smaller_family_whose_rate_is_clearly_higher(site, screens, named):
    rows = [(f"P{n}", "pump", n % 12) for n in range(20)] + [("S", "screen", n) for n in range(screens)]
    log = "".join(f"{asset},{family},failure,2023-{month + 1:02}-14,1\n" for asset, family, month in rows)
    site.put("log.csv", "asset_id,family,event_type,start,duration_h\n" + log)
    month = site.settings("[exposure]\ninfer = false").run(report=True, steps=["rates"]).month
    text = json.loads((site.site.reports / month / "mail.json").read_text(encoding="utf-8"))["text"]
    assert "fell on “pump”" in text and ("The rate of “screen” is higher" in text) == named
