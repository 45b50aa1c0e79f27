"""Improvements that rest on what the records do not show, and scenarios that can be read in two ways."""

import json

import pytest
from pytest import approx

# Each network is a line of sections in series to a load of 1 MW, so that an hour without supply costs 1,000.
# Nothing is discounted, so a cost of 10,000 over ten years is 1,000 a year.
SETTINGS = """
    [period]
    start = 2015-01-01
    end = 2024-12-28
    [exposure]
    infer = false
    [adequacy]
    simulations = []
    [economics]
    interruption_cost_per_mwh = 1000
    interest_rate = 0
    budget = 5_000_000
"""
SECTIONS = {
    "silent": [("U1", "unseen", None, None)],
    "book": [("B1", "listed", None, None)],
    "ten": [(f"T{n}", None, 1, None) for n in range(10)],
    "long": [("K1", "overhead", 1.0, 10), ("K2", "overhead", 2.0, 20)],
    "copied": [(f"C{km}", None, 0.1, km) for km in (2, 5, 9)],
}
SCENARIOS = "scenario,target,field,value,cost,life_years\n" + "\n".join(
    [
        "halve unseen,U1,repair_h,5,1000,10",
        "far too dear,U1,repair_h,5,1000000,10",
        "halve listed,B1,repair_h,5,1000,10",
        "backup,G1,mttr_h,50,10000,10",
        *(f"dear each,T{n},passive_per_year,0.5,100000,10" for n in range(10)),
        *(f"cheap each,T{n},repair_h,9,1000,10" for n in range(10)),
        "which km,overhead,failures_per_year,0.08,100000,10",
        "each km,overhead,failures_per_km_year,0.08,100000,10",
        "each section,overhead,failures_per_unit_year,0.08,100000,10",
        "plainly whole,K2,failures_per_year,1,1000,10",
        "open,K1,normally_open,no,,",
    ]
)


@pytest.fixture(scope="module")
def plant(new_site):
    site, parts = new_site().settings(SETTINGS), []
    for network, sections in SECTIONS.items():
        parts.append({"network": network, "component_id": "grid", "kind": "source", "from_node": 0, "availability": 1})
        parts += [
            {"network": network, "component_id": name, "kind": "line", "from_node": at, "to_node": at + 1}
            | {"family": family, "passive_per_year": rate, "length_km": km, "repair_h": 10}
            for at, (name, family, rate, km) in enumerate(sections)
        ]
    site.put("parts.csv", parts)
    loads = [
        {"network": name, "load_point": "P", "node": len(rows), "average_mw": 1} for name, rows in SECTIONS.items()
    ]
    site.put("loads.csv", loads)
    site.put("assets.csv", "asset_id,family\nU1,unseen\nX,other")
    site.put("log.csv", "asset_id,event_type,start,duration_h\nX,failure,2020-01-01,1")
    site.put("rates.csv", "family,failures_per_year\nlisted,0.1")
    site.put("units.csv", "system,asset_id,capacity_mw,mttr_h\nS,G1,2,100")
    site.put(
        "totals.csv",
        "asset_id,starts,start_failures,running_failures,service_h,available_h,forced_outage_h\nG1,1,0,0,87600,87600,0",
    )
    site.put("demand.csv", "system,load_mw\nS,1")
    site.put("scenarios.csv", SCENARIOS)
    site.month = site.run(report=True, steps=["budget", "scenario_figures"]).month
    return site


def action(site, scenario):
    sql = f"FROM actions JOIN (SELECT rank, chosen FROM budget_choice) USING (rank) WHERE scenario = '{scenario}'"
    rows = site.frame(sql).astype(object)
    return rows.where(rows.notna(), None).iloc[0]


def test_a_rate_with_no_failure_and_no_reference_gives_a_break_even_in_place_of_a_chance(plant):
    found = action(plant, "halve unseen")
    assert (found.undecided, found.chance_pays, found.chosen) == (True, None, False)
    assert found.break_even == approx(100 / 5000, rel=1e-3) and "No failure of “unseen”" in found.rests_on


def test_an_action_that_cannot_pay_at_any_rate_that_the_records_allow_is_decided(plant):
    found = action(plant, "far too dear")
    assert (found.undecided, found.chance_pays) == (False, 0)


def test_a_generator_that_never_failed_leaves_its_improvement_undecided(plant):
    found = action(plant, "backup")
    assert found.undecided and found.break_even == approx(1000 / 50_000, rel=0.01)


def test_a_reference_rate_is_named_and_keeps_its_chance(plant):
    found = action(plant, "halve listed")
    assert found.chosen and 0.5 < found.chance_pays < 1
    assert found.rests_on == "It rests on a reference rate for “listed”." and found.break_even == approx(0.02, rel=1e-3)


def test_a_copied_cost_wins_no_budget_unless_it_pays_for_each_target_too(plant):
    dear, cheap = action(plant, "dear each"), action(plant, "cheap each")
    assert (dear.investment, dear.undecided, dear.chosen, dear.break_even) == (100_000, True, False, approx(500_000))
    assert (cheap.investment, cheap.undecided, cheap.chosen) == (1000, False, True)


def test_a_rate_that_may_be_for_each_km_is_undecided_until_the_field_says_which(plant):
    names = ("which km", "each km", "each section", "plainly whole")
    which, km, section, whole = (action(plant, name) for name in names)
    assert [one.undecided for one in (which, km, section, whole)] == [True, False, False, False]
    assert (km.benefit_per_year, section.benefit_per_year) == approx((10_000 * (3 - 2.4), 10_000 * (3 - 0.16)))


def test_two_rates_for_one_family_exclude_each_other_whichever_field_sets_them(plant):
    pair = "SELECT exclusive FROM budget_overlaps WHERE (scenario, other_scenario) = ('each section', 'each km')"
    assert plant.value(pair)


def test_each_scenario_is_shown_before_and_after(plant):
    found = plant.rows(
        """SELECT scenario, items, unit, before, after, before_text, after_text, investment FROM scenario_figures
           WHERE scenario IN ('each km', 'which km', 'backup', 'open') ORDER BY scenario"""
    )
    assert found == [
        ("backup", 1, "h", 100, 50, None, None, 10_000),
        ("each km", 2, "1/year", 1.5, approx(1.2), None, None, 100_000),
        ("open", 1, None, None, None, "false", "false", None),
        ("which km", 2, "1/year", 1.5, 0.08, None, None, 100_000),
    ]


def test_the_first_page_warns_of_two_readings_and_names_the_reference(plant):
    subjects = plant.rows("SELECT subject FROM warnings WHERE topic = 'two_readings' ORDER BY ALL")
    assert subjects == [("cheap each",), ("copied",), ("dear each",), ("long / which km",)]
    text = json.loads((plant.site.reports / plant.month / "mail.json").read_text(encoding="utf-8"))["text"]
    text = " ".join(text.split())
    assert "“which km” is read for each whole section" in text and "2 more costs or rates" in text
    page = (plant.site.reports / plant.month / "report.html").read_text(encoding="utf-8")
    assert "T0, T1, T2, …" in page and "normally_open: No → No" in page
    assert "It rests on a reference rate for “listed”." in text
    assert "Does “dear each” pay?" in text and "It pays if the total cost is below 500,000." in text
